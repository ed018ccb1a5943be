// Before GCC 13, libstdc++ writes a path as UTF-8 but reads one through mbrtowc, which msvcrt cannot set to UTF-8. The
// linker puts this in its place, so that every string becomes the right path.
#include <utf8.h>

#include <cwchar>

// A letter of four bytes is two wide ones. The first three give the first, and `state` keeps their last four bits.
extern "C" std::size_t __wrap_mbrtowc(wchar_t* letter, const char* text, std::size_t size, std::mbstate_t* state) {
  constexpr auto incomplete = static_cast<std::size_t>(-2);
  static thread_local std::mbstate_t own_state{};
  if (state == nullptr) state = &own_state;
  const auto give = [&](unsigned code, std::size_t used, unsigned kept = 0) {
    if (letter != nullptr) *letter = static_cast<wchar_t>(code);
    *state = static_cast<std::mbstate_t>(kept);
    return code == 0 ? 0 : used;
  };
  if (text == nullptr) return give(0, 0);
  if (size == 0) return incomplete;

  const auto lead = static_cast<unsigned char>(text[0]);
  if (*state != 0) return give(static_cast<unsigned>(*state) | (lead & 0x3FU), 1);
  const char* end = text;
  char32_t code = 0;
  try {
    code = utf8::next(end, text + size);
  } catch (const utf8::exception&) {
    return give(0xFFFD, 1);
  }
  if (code < 0x10000) return give(code, static_cast<std::size_t>(end - text));
  return give(0xD800U | (code - 0x10000U) >> 10U, 3, 0xDC00U | (code & 0x3C0U));
}
