#include <fmt/format.h>

#include <bit>
#include <cstring>
#include <utility>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "scene/words.h"

namespace wobble {
namespace {

constexpr std::size_t header_bytes = 84;
constexpr std::size_t facet_bytes = 50;

std::size_t declared_facets(std::string_view bytes) {
  std::uint32_t count = 0;
  if (bytes.size() >= header_bytes) std::memcpy(&count, bytes.data() + header_bytes - sizeof count, sizeof count);
  return count;
}

PolygonSoup read_binary(std::string_view bytes, const std::string& label) {
  const std::size_t count = declared_facets(bytes);
  if (count > most_triangles) refuse_mesh_size(label);
  PolygonSoup soup{.faces = std::vector<PolygonSoup::Face>(count, {3})};
  for (std::size_t facet = 0; facet < count; ++facet) {
    std::array<float, 12> numbers{};  // The normal comes first.
    std::memcpy(numbers.data(), bytes.data() + header_bytes + facet * facet_bytes, sizeof numbers);
    for (std::size_t k = 3; k < numbers.size(); k += 3)
      soup.vertices.emplace_back(numbers[k], numbers[k + 1], numbers[k + 2]);
  }
  return soup;
}

PolygonSoup read_text(std::string_view text, const std::string& label) {
  PolygonSoup soup;
  Index corners = 0;
  std::size_t number = 0;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    ++number;
    const std::string keyword = lower_case(take_word(line));
    if (keyword == "endloop") soup.faces.push_back({std::exchange(corners, 0)});
    if (keyword != "vertex") continue;
    glm::dvec3& vertex = soup.vertices.emplace_back();
    for (int axis = 0; axis < 3; ++axis) vertex[axis] = coordinate_from(take_word(line), label, number);
    ++corners;
    if (soup.vertices.size() > 3 * most_triangles) refuse_mesh_size(label);
  }
  if (corners > 0) throw InputError(fmt::format("{}:{}", label, number), "the file ends inside a facet");
  return soup;
}

// The file lists each corner anew. Other programs number the vertices as they first appear, and so must an export.
void share_vertices(PolygonSoup& soup) {
  std::vector<std::array<std::uint64_t, 3>> keys;
  keys.reserve(soup.vertices.size());
  for (const glm::dvec3& vertex : soup.vertices)
    keys.push_back(std::bit_cast<std::array<std::uint64_t, 3>>(vertex + 0.0));
  const std::vector<Index> first = first_alike(keys);
  Index kept = 0;
  for (Index corner = 0; corner < first.size(); ++corner) {
    if (first[corner] == corner) soup.vertices[kept] = soup.vertices[corner];
    soup.corners.push_back({first[corner] == corner ? kept++ : soup.corners[first[corner]].vertex});
  }
  soup.vertices.resize(kept);
}

}  // namespace

PolygonSoup read_stl(std::string bytes, const std::string& label) {
  // A binary file may begin with "solid" too, so its length decides. Letters read as a count promise over 6 GB.
  const std::size_t promised = header_bytes + declared_facets(bytes) * facet_bytes;
  const bool binary = declared_facets(bytes) > 0 && promised <= bytes.size();
  const bool wide_text = bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ||
                         bytes.find(std::string_view("o\0l\0i\0d", 7)) < 8;
  if (!binary && !wide_text && bytes.find('\0') != std::string::npos) {
    throw InputError(label, fmt::format("the file is cut short: it promises {} triangles", declared_facets(bytes)));
  }
  PolygonSoup soup =
      binary && !wide_text ? read_binary(bytes, label) : read_text(decode_text(std::move(bytes), label), label);
  share_vertices(soup);
  return soup;
}

}  // namespace wobble
