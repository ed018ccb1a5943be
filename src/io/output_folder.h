// Numbered files that appear together or not at all.
#pragma once

#include <filesystem>
#include <set>
#include <string>

namespace wobble {

// Whether an output's name asks for a folder: it ends in a slash, or is one.
bool names_a_folder(const std::filesystem::path& path);

// The files are frame_0000 onward. On commit they replace all the frames of an earlier sequence, and nothing else. A
// folder that holds frames of anyone else's is refused with InputError.
class OutputFolder {
 public:
  OutputFolder(const std::filesystem::path& folder, std::string extension);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  void add_frame(std::string_view bytes);
  // A file that the frames need.
  void add(const std::string& name, std::string_view bytes);
  void commit();

 private:
  std::string name_of(std::size_t frame) const;
  std::set<std::string> earlier_frames() const;

  std::filesystem::path folder_;
  std::filesystem::path draft_;
  std::string extension_;
  std::set<std::string> names_;
  std::size_t frames_ = 0;
};

}  // namespace wobble
