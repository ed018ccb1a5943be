// The built-in scenes by topic, with a search box.
#pragma once

#include "app/thumbnails.h"
#include "app/workspace.h"

namespace wobble {

class Gallery {
 public:
  void draw(Workspace& workspace, Composer& composer);

 private:
  bool draw_card(const SceneEntry& entry, float width) const;
  const SceneEntry* draw_cards(std::span<const SceneEntry* const> shown) const;

  std::vector<SceneEntry> entries_;
  std::unique_ptr<Thumbnails> thumbnails_;
  std::string search_;
};

}  // namespace wobble
