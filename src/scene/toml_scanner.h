// A light pass over TOML text, for what the parser does not tell: comments, depth, and likely causes of an error.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace wobble {

struct TomlLine {
  std::string_view code;
  std::string_view comment;  // With its #.
  bool continues = false;    // It begins inside a list or a text.
  std::size_t depth = 0;     // The deepest nesting on it, by brackets and by dotted keys.
};

std::vector<TomlLine> scan_toml(std::string_view text);

// Advice for a line that the parser has refused, or empty.
std::string_view likely_cause(std::string_view code);

}  // namespace wobble
