// Model files that are written in a test.
#pragma once

#include <functional>

#include "io/meshes/mesh_file.h"
#include "support/box_obj.h"
#include "support/run.h"

namespace wobble::test {

template <class T>
std::string raw(const std::vector<T>& items) {
  std::string bytes(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
  return bytes;
}

// A GLB of one mesh. Each view added is the next in the buffer.
struct Glb {
  std::string data, views, accessors;
  std::string primitive = R"("attributes": {"POSITION": 0}, "indices": 1)";
  std::string nodes = R"({"mesh": 0})";
  std::string more, mesh_more, more_buffers;

  // Returns where it lies, as JSON.
  std::string store(const std::string& bytes) {
    const std::string place =
        fmt::format(R"("buffer": 0, "byteOffset": {}, "byteLength": {})", data.size(), bytes.size());
    data += bytes + std::string(-bytes.size() % 4, '\0');
    return place;
  }
  void add_view(const std::string& keys) { views += (views.empty() ? "{" : ", {") + keys + '}'; }
  void add_accessor(int component, std::string_view type, int count, const std::string& keys) {
    accessors += fmt::format(R"({}{{"componentType": {}, "type": "{}", "count": {}{}}})", accessors.empty() ? "" : ", ",
                             component, type, count, keys);
  }
  void add_plain(const std::string& bytes, int component, std::string_view type, int count) {
    add_accessor(component, type, count, fmt::format(R"(, "bufferView": {})", std::ranges::count(views, '{')));
    add_view(store(bytes));
  }

  std::string bytes() const {
    std::string json = fmt::format(
        R"({{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0]}}], "nodes": [{}], "meshes": [{{"primitives": [{{{}}}]{}}}],
      "accessors": [{}], "bufferViews": [{}], "buffers": [{{"byteLength": {}}}{}]{}}})",
        nodes, primitive, mesh_more, accessors, views, data.size(), more_buffers, more);
    json.resize((json.size() + 3) / 4 * 4, ' ');
    const auto word = [](std::size_t value) { return raw(std::vector{static_cast<std::uint32_t>(value)}); };
    return "glTF" + word(2) + word(28 + json.size() + data.size()) + word(json.size()) + "JSON" + json +
           word(data.size()) + std::string("BIN\0", 4) + data;
  }
  SurfaceMesh mesh() const { return parse_mesh(bytes(), "a.glb"); }
};

inline constexpr int byte_code = 5121;
inline constexpr int short_code = 5122;
inline constexpr int int_code = 5125;
inline constexpr int float_code = 5126;

// A level square plate, 2 m wide, whose node plays these key frames over 2 s. Its one morph target lifts it by 1 m.
Glb animated_plate(std::string_view path, std::string_view interpolation, const std::vector<float>& values);

// An OBJ file of quads, with texture coordinates. place(u, v) takes both from 0 to 1.
std::string surface_obj(int columns, int rows, const std::function<glm::dvec3(double, double)>& place);

// About the origin, and closed.
std::string ball_obj(double radius, int rings = 16);

// Of side 1 about the origin, with 8 vertices and 6 quads.
std::string cube_obj();

// A torus round the y axis, with `sides` quads along it and half as many round its tube.
std::string torus_obj(double radius, double tube, int sides);

// Two by two: red and green above, blue and white below.
std::string four_colours_png();

}  // namespace wobble::test
