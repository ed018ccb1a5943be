// Text as editors really save it.
#pragma once

#include <string>

namespace wobble {

// UTF-8 with \n at the end of each line, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or from
// Windows-1252, which is assumed for bytes that are not UTF-8. Throws InputError, naming `label`, if it is not text.
std::string decode_text(std::string bytes, const std::string& label);

}  // namespace wobble
