#include "scene/toml_scanner.h"

#include <algorithm>
#include <array>

#include "scene/words.h"

namespace wobble {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

class Scanner {
 public:
  TomlLine scan(std::string_view text) {
    TomlLine line{.code = text, .continues = brackets_ > 0 || !quote_.empty()};
    std::size_t dots = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (!quote_.empty() || text[at] == '"' || text[at] == '\'') {
        at += step_in_text(text.substr(at)) - 1;
        continue;
      }
      if (text[at] == '#')
        return {text.substr(0, at), text.substr(at, text.find('\r', at) - at), line.continues, line.depth};
      if (text[at] == '[' || text[at] == '{') ++brackets_;
      if ((text[at] == ']' || text[at] == '}') && brackets_ > 0) --brackets_;
      dots = text[at] == ',' || text[at] == '=' ? 0 : dots + (text[at] == '.' ? 1 : 0);
      line.depth = std::max(line.depth, brackets_ + dots);
    }
    if (quote_.size() == 1) quote_ = {};
    return line;
  }

 private:
  // Returns how many letters it has taken.
  std::size_t step_in_text(std::string_view rest) {
    if (quote_.empty()) {
      quote_ = rest.substr(0, rest.starts_with(R"(""")") || rest.starts_with("'''") ? 3 : 1);
      return quote_.size();
    }
    if (rest[0] == '\\' && quote_[0] == '"') return 2;
    if (!rest.starts_with(quote_)) return 1;
    const std::size_t length = quote_.size() == 1 ? 1 : std::min(rest.find_first_not_of(quote_[0]), rest.size());
    quote_ = {};
    return length;
  }

  std::string_view quote_;
  std::size_t brackets_ = 0;
};

}  // namespace

std::vector<TomlLine> scan_toml(std::string_view text) {
  std::vector<TomlLine> lines;
  for (Scanner scanner; !text.empty();) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    lines.push_back(scanner.scan(text.substr(0, length)));
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return lines;
}

std::string_view likely_cause(std::string_view code) {
  const auto has = [&](std::string_view piece) { return code.find(piece) != std::string_view::npos; };
  if (std::ranges::any_of(std::array{"“", "”", "„", "‘", "’", "«"}, has))
    return "it has curly quotes; type straight ones";
  if (has("−") || has("–")) return "it has a dash for a minus sign; type a hyphen";
  if (has("\u00a0")) return "it has a non-breaking space; type a plain one";
  if (has("\\")) return "in double quotes a backslash starts an escape; use / or single quotes for a path";
  const std::size_t start = std::min(code.find_first_not_of(" \t"), code.size());
  if (code.substr(start).starts_with("```")) return "it is a Markdown fence; keep only the lines between the fences";
  if (code.substr(start).starts_with("//") || code.substr(start).starts_with(';')) return "a comment starts with #";
  if (code.substr(start).starts_with('[') && !has("="))
    return "a table that repeats is written [[body]], and one that does not [world], once";
  const std::size_t sign = code.find('=');
  if (sign == std::string_view::npos) return has(":") ? "write key = value, with an equals sign" : "";
  const std::string value = lower_case(code.substr(std::min(code.find_first_not_of(" \t", sign + 1), code.size())));
  for (std::size_t at = 0; at < value.size(); ++at) {
    const bool after_digit = at > 0 && is_digit(value[at - 1]);
    const bool before_digit = at + 1 < value.size() && is_digit(value[at + 1]);
    if (value[at] == ',' && after_digit && before_digit && value[0] != '[')
      return "it has a decimal comma; write a point, and no separator for thousands";
    if (value[at] == '.' && after_digit != before_digit && !has("\""))
      return "a decimal point needs a digit on each side, as in 0.5";
  }
  if (value.starts_with("true") || value.starts_with("false")) return "true and false are written in lower case";
  if (value.starts_with('(') || (value.starts_with('[') && has(";"))) return "a list is written [x, y, z]";
  if (!value.empty() && value[0] >= 'a' && value[0] <= 'z') return "text needs quotes";
  return !value.empty() && (is_digit(value[0]) || value[0] == '-')
             ? "a number stands alone, in SI units and without the unit"
             : "";
}

}  // namespace wobble
