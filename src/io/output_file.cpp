#include "io/output_file.h"

#include <system_error>
#include <utility>
#include <vector>

#include "io/platform/system.h"

namespace wobble {

namespace fs = std::filesystem;

namespace {

// /dev/stdout leads to such a name. It is a link too, but to a file that whoever started the process has opened.
bool names_open_stream(const fs::path& path) {
  std::error_code ignored;
  return fs::equivalent(path.parent_path(), "/dev/fd", ignored);
}

}  // namespace

// Link by link, since the last may point to a file that is yet to be written.
fs::path output_target(fs::path path) {
  constexpr int most_links = 40;  // as in Linux
  std::error_code ignored;
  for (int links = 0; links < most_links && fs::is_symlink(path, ignored) && !names_open_stream(path); ++links)
    path = path.parent_path() / fs::read_symlink(path, ignored);
  return path.filename() == "1" && names_open_stream(path) ? "-" : path;
}

OutputFile::OutputFile(fs::path path) : path_(std::move(path)), replacement_{.target = output_target(path_)} {
  auto& [draft, target] = replacement_;
  if (target == "-") {
    file_ = stdout;
    return;
  }
  std::error_code error;
  const fs::file_status status = fs::status(target, error);
  if (!fs::status_known(status)) throw std::system_error(error, "cannot write " + path_.string());
  const bool replaces = fs::is_regular_file(status);
  if (replaces && !may_write(target)) fail();  // A rename would pass over its protection.
  if ((replaces || !fs::exists(status)) && !names_open_stream(target)) draft = draft_path(target);
  file_ = draft.empty() ? open_file(target, Access::append) : open_file(draft, Access::create);
  if (file_ == nullptr) fail();
  if (replaces && !draft.empty()) fs::permissions(draft, status.permissions(), error);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr && file_ != stdout) std::fclose(file_);
  std::error_code ignored;
  if (!replacement_.draft.empty()) fs::remove(replacement_.draft, ignored);
}

std::FILE* OutputFile::stream() {
  if (file_ == nullptr) file_ = open_file(replacement_.draft, Access::append);
  if (file_ == nullptr) fail();
  return file_;
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream()) != bytes.size()) fail();
}

void OutputFile::close() {
  if (file_ != nullptr && !replacement_.draft.empty() && std::fclose(std::exchange(file_, nullptr)) != 0) fail();
}

bool OutputFile::finish() {
  const bool drafted = !replacement_.draft.empty();
  if (drafted ? !flush_to_disk(stream()) : std::fflush(file_) != 0) fail();
  close();
  return drafted;
}

void OutputFile::commit() {
  if (finish()) replace_together({&replacement_, 1});
}

void OutputFile::fail() const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(), "cannot write " + path_.string());
}

void OutputFiles::add(const fs::path& path, std::string_view bytes) {
  OutputFile& file = open(path);
  file.write(bytes);
  file.close();
}

void OutputFiles::commit() {
  std::vector<Replacement> replacements;
  for (OutputFile& file : files_) {
    if (file.finish()) replacements.push_back(file.replacement_);
  }
  replace_together(replacements);
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace wobble
