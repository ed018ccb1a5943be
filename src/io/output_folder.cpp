#include "io/output_folder.h"

#include <fmt/format.h>

#include <charconv>
#include <fstream>
#include <vector>

#include "io/drafts.h"
#include "io/platform/system.h"
#include "io/signature.h"
#include "scene/words.h"

namespace wobble {

namespace fs = std::filesystem;

bool names_a_folder(const fs::path& path) {
  std::error_code ignored;
  return !path.has_filename() || fs::is_directory(path, ignored);
}

OutputFolder::OutputFolder(const fs::path& folder, std::string extension)
    : folder_(folder.has_filename() ? folder : folder.parent_path()), extension_(std::move(extension)) {
  // Inside the folder if it exists, since its parent may be read-only or on another disk.
  std::error_code error;
  draft_ = draft_path(fs::is_directory(folder_, error) ? folder_ / "frames" : folder_);
  if (fs::exists(folder_, error) && !fs::is_directory(folder_, error))
    throw std::system_error(ENOTDIR, std::generic_category(), "cannot write " + folder_.string());
  earlier_frames();
  fs::create_directories(draft_, error);
  if (error) throw std::system_error(error, "cannot write " + folder_.string());
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  fs::remove_all(draft_, ignored);
}

std::string OutputFolder::name_of(std::size_t frame) const { return fmt::format("frame_{:04}{}", frame, extension_); }

// Some disks ignore letter case.
std::set<std::string> OutputFolder::earlier_frames() const {
  std::set<std::string> names;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, absent)) {
    const std::string name = entry.path().filename().string();
    std::size_t frame = 0;
    std::from_chars(name.data() + name.find('_') + 1, name.data() + name.size(), frame);
    if (lower_case(name) == name_of(frame) && fs::exists(fs::symlink_status(folder_ / name_of(frame))))
      names.insert(name_of(frame));
  }
  for (const std::string& name : names) {
    refuse_foreign_file(folder_, folder_ / name);
    if (!may_write(folder_ / name))
      throw std::system_error(EACCES, std::generic_category(), "cannot write " + (folder_ / name).string());
  }
  return names;
}

void OutputFolder::add_frame(std::string_view bytes) { add(name_of(frames_++), signed_contents(bytes)); }

void OutputFolder::add(const std::string& name, std::string_view bytes) {
  std::ofstream file(draft_ / name, std::ios::binary);
  file.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  file.close();
  if (const int cause = errno; !file)
    throw std::system_error(cause, std::generic_category(), "cannot write " + (folder_ / name).string());
  names_.insert(name);
}

void OutputFolder::commit() {
  if (!fs::exists(folder_)) return fs::rename(draft_, folder_);
  std::vector<Replacement> replacements;
  for (const std::string& name : earlier_frames()) {
    if (!names_.contains(name)) replacements.push_back({.target = folder_ / name});
  }
  for (const std::string& name : names_) replacements.push_back({draft_ / name, folder_ / name});
  replace_together(replacements);
}

}  // namespace wobble
