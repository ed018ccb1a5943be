#include "io/meshes/readers.h"
#include <fmt/core.h>
#include <algorithm>
#include <charconv>
#include <cmath>
#include "scene/words.h"
#include "wobble/errors.h"

namespace wobble {

std::string_view take_word(std::string_view& text) {
  const auto blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  const auto* const begin = std::ranges::find_if_not(text, blank);
  const std::string_view word(begin, std::find_if(begin, text.end(), blank));
  text = {word.end(), text.end()};
  return word;
}

double coordinate_from(std::string_view word, const std::string& label, std::size_t line) {
  double value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
  if (error == std::errc() && stop == end && std::abs(value) < 1e15) return value;
  const std::string origin = fmt::format("{}:{}", label, line);
  if (word.empty()) throw InputError(origin, "a vertex needs three numbers");
  throw InputError(origin,
                   fmt::format("\"{}\" is not a coordinate{}", abridged(word),
                               word.find(',') != std::string_view::npos ? "; decimals are written with a point" : ""));
}

void refuse_mesh_size(const std::string& label) {
  throw InputError(label, fmt::format("the mesh passes the limit of {} triangles", most_triangles));
}

}  // namespace wobble
