// Debian's only reader of PLY is Assimp's, which can abort or hang on a file that is cut short.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/input_file.h"
#include "io/meshes/readers.h"
#include "scene/words.h"

namespace wobble {
namespace {

struct PlyType {
  std::string_view name, other_name;
  std::size_t size;
  double (*decode)(const char*);
  double white;  // What a colour at its brightest is written as.
};

template <class T>
constexpr PlyType ply_type(std::string_view name, std::string_view other_name) {
  // Programs that write a colour as an int give it the range of a byte.
  const double white = std::is_floating_point_v<T> ? 1
                       : sizeof(T) == 2            ? static_cast<double>(std::numeric_limits<T>::max())
                                                   : 255;
  return {name, other_name, sizeof(T), [](const char* bytes) { return static_cast<double>(read_as<T>(bytes)); }, white};
}

constexpr std::array ply_types{ply_type<std::int8_t>("char", "int8"),    ply_type<std::uint8_t>("uchar", "uint8"),
                               ply_type<std::int16_t>("short", "int16"), ply_type<std::uint16_t>("ushort", "uint16"),
                               ply_type<std::int32_t>("int", "int32"),   ply_type<std::uint32_t>("uint", "uint32"),
                               ply_type<float>("float", "float32"),      ply_type<double>("double", "float64")};

// What a vertex may have, with the other names that are in use.
constexpr std::array<std::array<std::string_view, 3>, 11> ply_slots{{{"x"},
                                                                     {"y"},
                                                                     {"z"},
                                                                     {"nx"},
                                                                     {"ny"},
                                                                     {"nz"},
                                                                     {"red", "diffuse_red", "r"},
                                                                     {"green", "diffuse_green", "g"},
                                                                     {"blue", "diffuse_blue", "b"},
                                                                     {"s", "u", "texture_u"},
                                                                     {"t", "v", "texture_v"}}};
constexpr std::size_t normal_slot = 3;
constexpr std::size_t colour_slot = 6;
constexpr std::size_t uv_slot = 9;

struct PlyProperty {
  const PlyType* length = nullptr;  // Null unless it is a list.
  const PlyType* type = nullptr;
  std::optional<std::size_t> slot;  // Among ply_slots.
  bool is_corners = false;
  bool is_uvs = false;
};

struct PlyElement {
  std::string name;
  std::size_t count = 0;
  std::vector<PlyProperty> properties;

  bool has(std::size_t slot) const { return std::ranges::count(properties, slot, &PlyProperty::slot) > 0; }
};

class PlyReader {
 public:
  PlyReader(std::string_view bytes, const std::filesystem::path& path)
      : rest_(bytes), path_(path), label_(path.string()) {}

  PolygonSoup read() {
    read_header();
    for (const PlyElement& element : elements_) {
      const std::array given{element.has(normal_slot), element.has(colour_slot), element.has(uv_slot)};
      for (std::size_t k = 0; k < element.count && !element.properties.empty(); ++k) read_item(element, given);
    }
    for (PolygonSoup::Corner& corner : soup_.corners) {
      corner.normal = corner.vertex;
      if (!uvs_by_corner_) corner.uv = corner.vertex;
    }
    for (PolygonSoup::Face& face : soup_.faces) face.material = soup_.materials.empty() ? no_index : 0;
    return std::move(soup_);
  }

 private:
  enum class Format : std::uint8_t { unknown, ascii, little_endian, big_endian };

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(in_binary_ ? label_ : fmt::format("{}:{}", label_, line_number_), cause);
  }

  void next_line() {
    if (rest_.empty()) refuse("the file is cut short");
    line_ = rest_.substr(0, rest_.find_first_of("\r\n"));
    rest_.remove_prefix(line_.size());
    // Binary data may begin with a line feed, so the first line decides what ends one.
    if (line_number_++ == 0) two_byte_ends_ = rest_.starts_with("\r\n");
    const bool both = rest_.starts_with("\r\n") && (two_byte_ends_ || !line_.starts_with("end_header"));
    rest_.remove_prefix(std::min<std::size_t>(both ? 2 : 1, rest_.size()));
  }

  std::string next_word() { return lower_case(take_word(line_)); }

  const PlyType* type_named(std::string_view word) const {
    const auto* const type = std::ranges::find_if(
        ply_types, [&](const PlyType& known) { return word == known.name || word == known.other_name; });
    if (type == ply_types.end()) refuse(fmt::format("\"{}\" is not a type of PLY", abridged(word)));
    return type;
  }

  void read_format() {
    const std::string word = next_word();
    if (word == "ascii") format_ = Format::ascii;
    if (word == "binary_little_endian") format_ = Format::little_endian;
    if (word == "binary_big_endian") format_ = Format::big_endian;
  }

  void read_element() {
    PlyElement& element = elements_.emplace_back(PlyElement{next_word()});
    const std::string count = next_word();
    const auto [stop, error] = std::from_chars(count.data(), count.data() + count.size(), element.count);
    if (error != std::errc() || stop != count.data() + count.size())
      refuse(fmt::format("\"{}\" is not a count", abridged(count)));
    if (element.name == "vertex") vertices_ += std::min(element.count, 4 * most_triangles);
    if (vertices_ > 3 * most_triangles || (element.name == "face" && element.count > most_triangles))
      refuse_mesh_size(label_);
  }

  void read_property() {
    if (elements_.empty()) refuse("a property comes before any element");
    PlyElement& element = elements_.back();
    PlyProperty& property = element.properties.emplace_back();
    const std::string first = next_word();
    if (first == "list") property.length = type_named(next_word());
    property.type = type_named(first == "list" ? next_word() : first);
    const std::string name = next_word();
    if (property.length != nullptr) {
      property.is_corners = (element.name == "face" || element.name == "tristrips") &&
                            (name == "vertex_indices" || name == "vertex_index");
      property.is_uvs = element.name == "face" && name == "texcoord";
    } else if (element.name == "vertex" && !name.empty()) {
      for (std::size_t slot = 0; slot < ply_slots.size(); ++slot) {
        if (std::ranges::count(ply_slots[slot], name) > 0) property.slot = slot;
      }
    }
  }

  // MeshLab names a texture so.
  void read_comment() {
    if (next_word() != "texturefile" || !soup_.materials.empty()) return;
    const auto texture = TextureLoader(soup_).load_file(find_beside(path_, std::string(trimmed_line(line_))));
    if (texture) soup_.materials.push_back({.name = "texture", .coloured = true, .maps = {TextureMap{texture}}});
  }

  void read_header() {
    next_line();
    if (next_word() != "ply") refuse("it does not begin with \"ply\"");
    for (std::string keyword; keyword != "end_header";) {
      next_line();
      keyword = next_word();
      if (keyword == "format") read_format();
      if (keyword == "element") read_element();
      if (keyword == "property") read_property();
      if (keyword == "comment") read_comment();
    }
    if (format_ == Format::unknown) refuse("its format must be ascii, binary_little_endian or binary_big_endian");
    for (const PlyElement& element : elements_) {
      if (element.name == "vertex" && !(element.has(0) && element.has(1) && element.has(2)))
        refuse("a vertex needs x, y and z");
    }
    in_binary_ = format_ != Format::ascii;
  }

  // What is not needed may be any word, such as the nan of a missing normal.
  double next_value(const PlyType& type, bool needed) {
    if (format_ == Format::ascii) {
      std::string_view word = take_word(line_);
      for (; word.empty(); word = take_word(line_)) next_line();
      return needed ? coordinate_from(word, label_, line_number_) : number_from(word).value_or(0);
    }
    if (rest_.size() < type.size) refuse("the file is cut short");
    std::array<char, sizeof(double)> bytes{};
    rest_.remove_prefix(rest_.copy(bytes.data(), type.size));
    if (format_ == Format::big_endian) std::reverse(bytes.begin(), bytes.begin() + type.size);
    return type.decode(bytes.data());
  }

  Index corner_from(double number) const {
    if (!(number >= 0 && number < static_cast<double>(vertices_) && number == std::floor(number)))
      refuse(fmt::format("a face uses vertex {}, but there are only {}, counted from 0", number, vertices_));
    return static_cast<Index>(number);
  }

  void add_face(std::span<const Index> corners) {
    triangles_ += std::max<std::size_t>(corners.size(), 3) - 2;
    if (triangles_ > most_triangles) refuse_mesh_size(label_);
    soup_.add_face(corners);
  }

  void read_list(const PlyProperty& property, bool is_strip) {
    const double length = next_value(*property.length, true);
    if (!(length >= 0 && length <= 4.0 * most_triangles && length == std::floor(length)))
      refuse(fmt::format("{} is not the length of a list", length));
    corners_.clear();
    for (auto left = static_cast<std::size_t>(length); left > 0; --left) {
      const double number = next_value(*property.type, property.is_corners);
      if (property.is_uvs) face_uvs_.push_back(narrowed(number));
      if (!property.is_corners) continue;
      is_strip&& number == -1 ? corners_.clear() : corners_.push_back(corner_from(number));
      const std::size_t end = corners_.size();
      // Every other triangle of a strip runs the other way.
      if (is_strip && end >= 3)
        add_face(std::array{corners_[end - 2 - end % 2], corners_[end - 3 + end % 2], corners_[end - 1]});
    }
    if (!is_strip && !corners_.empty()) add_face(corners_);
  }

  static float narrowed(double number) { return std::abs(number) < 1e15 ? static_cast<float>(number) : 0; }

  void add_face_uvs(std::size_t first_corner) {
    if (face_uvs_.empty() || face_uvs_.size() != 2 * (soup_.corners.size() - first_corner)) return;
    uvs_by_corner_ = true;
    for (std::size_t k = 0; k < face_uvs_.size(); k += 2) {
      soup_.corners[first_corner + k / 2].uv = static_cast<Index>(soup_.uvs.size());
      soup_.uvs.emplace_back(face_uvs_[k], face_uvs_[k + 1]);
    }
  }

  // `given` tells whether it has normals, colours and texture coordinates.
  void read_item(const PlyElement& element, const std::array<bool, 3>& given) {
    const std::size_t first_corner = soup_.corners.size();
    glm::dvec3 position(0);
    std::array<float, ply_slots.size()> values{};
    face_uvs_.clear();
    for (const PlyProperty& property : element.properties) {
      if (property.length != nullptr) {
        read_list(property, element.name == "tristrips");
        continue;
      }
      const std::size_t slot = property.slot.value_or(values.size());
      const double value = next_value(*property.type, slot < normal_slot);
      const bool is_colour = slot >= colour_slot && slot < uv_slot;
      if (slot < normal_slot) position[static_cast<int>(slot)] = value;
      if (slot < values.size()) values[slot] = narrowed(is_colour ? value / property.type->white : value);
    }
    add_face_uvs(first_corner);
    if (element.name != "vertex") return;
    soup_.vertices.push_back(position);
    if (given[0]) soup_.normals.emplace_back(values[normal_slot], values[normal_slot + 1], values[normal_slot + 2]);
    if (given[1]) soup_.colours.emplace_back(values[colour_slot], values[colour_slot + 1], values[colour_slot + 2]);
    if (given[2]) soup_.uvs.emplace_back(values[uv_slot], values[uv_slot + 1]);
  }

  std::string_view rest_;
  std::string_view line_;  // What is left of the line in hand.
  const std::filesystem::path& path_;
  std::string label_;
  std::size_t line_number_ = 0;
  bool two_byte_ends_ = false;
  bool in_binary_ = false;
  Format format_ = Format::unknown;
  std::vector<PlyElement> elements_;
  std::size_t vertices_ = 0;
  std::size_t triangles_ = 0;
  std::vector<Index> corners_;
  std::vector<float> face_uvs_;
  bool uvs_by_corner_ = false;
  PolygonSoup soup_;
};

}  // namespace

PolygonSoup read_ply(std::string bytes, const std::filesystem::path& path) {
  if (lower_case(bytes.substr(0, 3)) != "ply") bytes = decode_text(std::move(bytes), path.string());
  return PlyReader(bytes, path).read();
}

}  // namespace wobble
