// The part of system.h and process.h that a page links. It shares its files with nobody, and can start no program.
#include "io/platform/system.h"

#include <array>
#include <system_error>

#include "io/platform/process.h"

namespace wobble {

FolderLock::FolderLock(const std::filesystem::path& /*folder*/) : held_(true) {}
FolderLock::~FolderLock() = default;

std::optional<std::string> environment(const char* /*name*/) { return std::nullopt; }

std::FILE* open_file(const std::filesystem::path& path, Access access) {
  return std::fopen(path.c_str(), std::array{"rb", "ab", "wbx"}[static_cast<std::size_t>(access)]);
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0; }
bool may_write(const std::filesystem::path& /*file*/) { return true; }

std::filesystem::file_time_type modified_time(const std::filesystem::path& file) {
  std::error_code ignored;
  return std::filesystem::last_write_time(file, ignored);
}

long process_id() { return 0; }

bool program_exists(std::string_view /*name*/) { return false; }

struct Process::Child {};

Process::Process(const std::vector<std::string>& arguments) {
  throw std::system_error(ENOSYS, std::generic_category(), "a browser cannot start " + arguments[0]);
}
Process::~Process() = default;
bool Process::write(std::string_view /*bytes*/) const { return false; }
bool Process::finished() { return true; }
ProcessResult Process::wait() { return {-1}; }

}  // namespace wobble
