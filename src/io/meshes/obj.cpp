// tinyobjloader reads a bad number as 0, takes any index and names no line, so only the materials are left to it.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "scene/words.h"

namespace wobble {
namespace {

// Files that were joined have a byte-order mark inside, and text from a web page has odd spaces. Either would hide a
// vertex, and so shift the numbers of all that follow.
std::string_view without_invisible_start(std::string_view line) {
  constexpr std::array<std::string_view, 7> blanks{" ", "\t", "\f", "\v", "\ufeff", "\u00a0", "\u200b"};
  while (true) {
    const auto* const blank =
        std::ranges::find_if(blanks, [&](std::string_view mark) { return line.starts_with(mark); });
    if (blank == blanks.end()) return line;
    line.remove_prefix(blank->size());
  }
}

// Old Windows programs print what is not a number as 1.#INF or 1.#QNAN, which is no comment.
std::string_view without_comment(std::string_view line) {
  const std::size_t mark = line.find('#');
  const bool in_number = mark != std::string_view::npos && line.substr(0, mark).ends_with("1.") &&
                         line.find_first_of("IQS", mark) == mark + 1;
  return in_number ? line : line.substr(0, mark);
}

// Counting takes a fraction of the time that reading does, so a mesh past the limit is refused at once.
void check_face_count(std::string_view text, const std::string& label) {
  std::size_t triangles = 0;
  for (std::size_t at = text.find('f', 1); at != std::string_view::npos; at = text.find('f', at + 1)) {
    if (text[at - 1] != '\n') continue;
    std::size_t corners = 0;
    for (++at; at < text.size() && text[at] != '\n' && text[at] != '#'; ++at)
      corners += text[at - 1] == ' ' && text[at] >= '-' && text[at] <= '9' ? 1 : 0;
    triangles += std::max<std::size_t>(corners, 2) - 2;
    if (triangles > most_triangles) refuse_mesh_size(label);
  }
}

class ObjReader {
 public:
  explicit ObjReader(const std::filesystem::path& path) : path_(path), label_(path.string()) {}

  PolygonSoup read(std::string_view text) {
    std::string joined;
    for (line_ = 1; !text.empty(); ++line_) {
      std::string_view line = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(line.size() + 1, text.size()));
      line = without_comment(without_invisible_start(line));
      const bool continued = line.ends_with('\\');
      joined.append(line.substr(0, line.size() - (continued ? 1 : 0))) += ' ';
      const bool geometry = joined.size() > 1 && std::string_view("vVfF").find(joined[0]) != std::string_view::npos;
      if (continued && geometry && !text.empty()) continue;
      statement(joined);
      joined.clear();
    }
    const std::size_t vertices = soup_.vertices.size();
    if (highest_ > vertices)
      refuse(highest_line_, fmt::format("a face uses vertex {}, but there are only {}", highest_, vertices));
    std::erase_if(soup_.lines,
                  [&](const auto& ends) { return std::ranges::max(ends) >= vertices || ends[0] == ends[1]; });
    // Some programs write colours from 0 to 255.
    if (std::ranges::any_of(soup_.colours,
                            [](const glm::vec3& colour) { return colour.r + colour.g + colour.b > 6; })) {
      for (glm::vec3& colour : soup_.colours) colour /= 255;
    }
    TextureLoader textures(soup_);
    for (const std::string& library : libraries_) read_mtl(path_, library, textures, soup_);
    apply_map_transforms(soup_);
    return std::move(soup_);
  }

 private:
  static constexpr std::size_t most_libraries = 64;

  [[noreturn]] void refuse(std::size_t line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}", label_, line), cause);
  }

  static glm::vec3 attribute_from(std::string_view rest) {
    glm::vec3 numbers(0);
    for (int k = 0; k < 3; ++k) numbers[k] = static_cast<float>(number_from(take_word(rest)).value_or(0));
    return numbers;
  }

  // From 1, or back from the last of `count`.
  static Index index_from(std::string_view word, std::size_t count) {
    const double number = number_from(word).value_or(0);
    const double index = number < 0 ? number + static_cast<double>(count) : number - 1;
    return index >= 0 && index < 1e9 ? static_cast<Index>(index) : no_index;
  }

  void statement(std::string_view rest) {
    const std::string keyword = lower_case(take_word(rest));
    if (keyword == "v") return vertex(rest);
    if (keyword == "f") return face(rest);
    if (keyword == "l") return polyline(rest);
    if (keyword == "vt") soup_.uvs.emplace_back(attribute_from(rest));
    if (keyword == "vn") soup_.normals.push_back(attribute_from(rest));
    if (keyword == "s") smoothing_ = smoothing_group(lower_case(take_word(rest)));
    if (keyword == "usemtl") use_material(std::string(trimmed_line(rest)));
    if (keyword == "mtllib" && libraries_.size() < most_libraries) libraries_.emplace(trimmed_line(rest));
    if (keyword.size() > 1 && (keyword[0] == 'v' || keyword[0] == 'f') &&
        std::string_view(",;\xc2").find(keyword[1]) != std::string_view::npos)
      refuse(line_, "part the values with plain spaces");
  }

  static Index smoothing_group(const std::string& word) { return word == "on" ? 1 : index_from(word, 0) + 1; }

  void use_material(const std::string& name) {
    const auto [known, fresh] = materials_.try_emplace(name, static_cast<Index>(soup_.materials.size()));
    if (fresh) soup_.materials.push_back({.name = name});
    material_ = known->second;
  }

  void vertex(std::string_view rest) {
    glm::dvec3& vertex = soup_.vertices.emplace_back();
    for (int axis = 0; axis < 3; ++axis) vertex[axis] = coordinate_from(take_word(rest), label_, line_);
    if (soup_.vertices.size() > 3 * most_triangles) refuse_mesh_size(label_);
    // One more number is a weight, and three are a colour.
    std::string_view third = rest;
    for (int k = 0; k < 2; ++k) take_word(third);
    if (take_word(third).empty()) return;
    soup_.colours.resize(soup_.vertices.size(), glm::vec3(1));
    soup_.colours.back() = attribute_from(rest);
  }

  static std::string_view take_field(std::string_view& word) {
    const std::string_view field = word.substr(0, word.find('/'));
    word.remove_prefix(std::min(field.size() + 1, word.size()));
    return field;
  }

  Index vertex_from(std::string_view digits, std::string_view word) {
    const double number = number_from(digits).value_or(0.5);
    if (!(std::abs(number) < 1e9) || number != std::floor(number))
      refuse(line_, fmt::format("\"{}\" is not a vertex's number", abridged(word)));
    if (number == 0) refuse(line_, "a face uses index 0, but OBJ counts from 1");
    const Index index = index_from(digits, soup_.vertices.size());
    if (index == no_index)
      refuse(line_, fmt::format("a face uses vertex {}, but there are only {} so far", number, soup_.vertices.size()));
    if (index >= highest_) highest_ = index + 1, highest_line_ = line_;
    return index;
  }

  void face(std::string_view rest) {
    Index corners = 0;
    for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest), ++corners) {
      std::string_view fields = word;
      soup_.corners.push_back({vertex_from(take_field(fields), word), index_from(take_field(fields), soup_.uvs.size()),
                               index_from(take_field(fields), soup_.normals.size())});
      if (corners >= 2 && ++triangles_ > most_triangles) refuse_mesh_size(label_);
    }
    if (corners == 0) refuse(line_, "a face has no vertices");
    soup_.faces.push_back({corners, material_, smoothing_});
  }

  void polyline(std::string_view rest) {
    Index last = no_index;
    for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
      const Index next = index_from(take_field(word), soup_.vertices.size());
      if (last != no_index) soup_.lines.push_back({last, next});
      last = next;
    }
  }

  const std::filesystem::path& path_;
  std::string label_;
  PolygonSoup soup_;
  std::set<std::string> libraries_;
  std::map<std::string, Index> materials_;
  Index material_ = no_index;
  Index smoothing_ = no_index;
  std::size_t line_ = 0;
  std::size_t highest_line_ = 0;
  std::size_t triangles_ = 0;
  std::size_t highest_ = 0;  // The highest vertex that a face uses, from 1.
};

}  // namespace

PolygonSoup read_obj(std::string bytes, const std::filesystem::path& path) {
  check_face_count(bytes, path.string());
  return ObjReader(path).read(decode_text(std::move(bytes), path.string()));
}

}  // namespace wobble
