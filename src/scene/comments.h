// The comments of a scene file, which the TOML parser drops, each with the key or table that it stood by.
#pragma once

#include "scene/table.h"

namespace wobble {

class Comments {
 public:
  // Takes any text. If it is not a valid scene, the comments are still found.
  explicit Comments(std::string_view text);

  static std::string place_of(const Table& table);

  // The line with the comments above and after it. An empty key means the table's header.
  std::string around(const std::string& place, const std::string& key, const std::string& line);

  // Those that `around` has not given out.
  std::string leftovers() const;

 private:
  struct Comment {
    std::string place;
    std::string key;
    std::string text;
    bool trailing = false;
  };

  std::vector<Comment> comments_;
};

}  // namespace wobble
