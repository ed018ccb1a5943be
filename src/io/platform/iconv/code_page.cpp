#include <iconv.h>

#include <system_error>

#include "io/platform/system.h"

namespace wobble {

std::string from_windows_1252(std::string_view bytes) {
  iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::system_error(errno, std::generic_category(), "cannot read Windows-1252");
  std::string text(3 * bytes.size(), '\0');
  char* from = const_cast<char*>(bytes.data());
  char* to = text.data();
  std::size_t left = bytes.size();
  std::size_t room = text.size();
  for (; iconv(converter, &from, &left, &to, &room), left > 0; ++from, --left, --room) *to++ = '?';
  iconv_close(converter);
  text.resize(text.size() - room);
  return text;
}

}  // namespace wobble
