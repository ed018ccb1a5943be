// Asks for a file: through zenity or kdialog if there is one, and else in a dialog of its own.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/platform/process.h"

namespace wobble {

struct FileRequest {
  std::string title;
  bool saving = false;
  std::vector<std::string> extensions;  // With their dots. A saved name without one of them gets the first.
  std::string suggested_name;
  std::function<void(const std::filesystem::path&)> then;
};

class FileChooser {
 public:
  void ask(FileRequest request);
  void cancel();
  bool asking() const { return open_ || helper_; }

  // Once a frame. Calls the request's `then` when there is an answer.
  void draw();

 private:
  void start_helper();
  void enter(const std::filesystem::path& folder);
  // Returns the entry that was clicked.
  std::optional<std::string> draw_folder() const;
  void draw_dialog();
  bool has_ending(const std::filesystem::path& path) const;
  void accept();
  void finish(const std::filesystem::path& path);

  FileRequest request_;
  std::unique_ptr<Process> helper_;
  bool open_ = false;
  std::filesystem::path folder_;
  std::vector<std::string> entries_;  // Folders end in a slash.
  std::string name_;
  std::string replacing_;  // The name that the user has been warned about.
};

}  // namespace wobble
