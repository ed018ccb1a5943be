#include "io/platform/system.h"

#include <fcntl.h>
#include <io.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>

#include "io/platform/windows/wide.h"

namespace wobble {
namespace {

namespace fs = std::filesystem;

std::atomic<bool> interrupt_seen = false;

bool has_own_console() {
  static const bool alone = [] {
    std::array<DWORD, 2> processes{};
    return GetConsoleProcessList(processes.data(), processes.size()) == 1;
  }();
  return alone;
}

}  // namespace

// A named object lasts as long as a process holds it, and unlike an open file it lets the folder be removed.
FolderLock::FolderLock(const fs::path& folder)
    : handle_(reinterpret_cast<std::intptr_t>(
          CreateMutexW(nullptr, FALSE, (L"wobble-" + folder.filename().native()).c_str()))),
      held_(handle_ != 0 && GetLastError() != ERROR_ALREADY_EXISTS) {}

FolderLock::~FolderLock() {
  if (handle_ != 0) CloseHandle(reinterpret_cast<HANDLE>(handle_));
}

// Those that main gets have lost every letter outside the system's code page.
std::vector<std::string> begin_program(int count, char** /*arguments*/) {
  _setmode(_fileno(stdout), _O_BINARY);
  static const UINT code_page = GetConsoleOutputCP();
  SetConsoleOutputCP(CP_UTF8);
  std::atexit([] { SetConsoleOutputCP(code_page); });

  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (int k = 0; wide != nullptr && k < count; ++k) words.push_back(narrowed(wide[k]));
  LocalFree(static_cast<void*>(wide));
  return words;
}

void close_own_console() {
  if (has_own_console()) FreeConsole();
}

void show_if_started_from_desktop(const std::string& error) {
  if (has_own_console()) MessageBoxW(nullptr, widened(error).c_str(), L"Wobble", MB_ICONERROR);
}

// Only a console that reads escape codes counts.
bool error_stream_is_terminal() {
  HANDLE stream = GetStdHandle(STD_ERROR_HANDLE);
  DWORD mode = 0;
  return GetConsoleMode(stream, &mode) != 0 && SetConsoleMode(stream, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING) != 0;
}

// A second Ctrl+C ends the program at once.
void catch_interrupts() {
  SetConsoleCtrlHandler([](DWORD) -> BOOL { return interrupt_seen.exchange(true) ? FALSE : TRUE; }, TRUE);
}

bool interrupted() { return interrupt_seen; }

std::optional<std::string> environment(const char* name) {
  const wchar_t* value = _wgetenv(widened(name).c_str());
  return value != nullptr ? std::optional(narrowed(value)) : std::nullopt;
}

// Windows makes control codes of those bytes.
std::string from_windows_1252(std::string_view bytes) {
  std::wstring wide = widened(bytes, 1252);
  std::ranges::replace_if(wide, [](wchar_t letter) { return letter >= 0x80 && letter < 0xa0; }, L'?');
  return narrowed(wide);
}

std::FILE* open_file(const fs::path& path, Access access) {
  constexpr std::array<int, 3> flags{_O_RDONLY, _O_WRONLY | _O_CREAT | _O_APPEND, _O_WRONLY | _O_CREAT | _O_EXCL};
  const int descriptor =
      _wopen(path.c_str(), flags[static_cast<std::size_t>(access)] | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
  return descriptor < 0 ? nullptr : _fdopen(descriptor, access == Access::read ? "rb" : "wb");
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && _commit(_fileno(file)) == 0; }

bool may_write(const fs::path& file) { return _waccess(file.c_str(), 2) == 0; }

fs::file_time_type modified_time(const fs::path& file) {
  WIN32_FILE_ATTRIBUTE_DATA facts{};
  if (GetFileAttributesExW(file.c_str(), GetFileExInfoStandard, &facts) == 0) return fs::file_time_type::min();
  using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, 10'000'000>>;
  constexpr std::chrono::seconds from_1601_to_1970(11'644'473'600);
  const Ticks ticks(std::int64_t{facts.ftLastWriteTime.dwHighDateTime} << 32U | facts.ftLastWriteTime.dwLowDateTime);
  return std::chrono::file_clock::from_sys(std::chrono::system_clock::time_point(ticks - from_1601_to_1970));
}

long process_id() { return static_cast<long>(GetCurrentProcessId()); }

}  // namespace wobble
