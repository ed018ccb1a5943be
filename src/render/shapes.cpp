#include "render/shapes.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace wobble {
namespace {

constexpr float pi = std::numbers::pi_v<float>;

// The triangles face the way of (along a row) × (from row to row).
template <class MakeVertex>
void add_grid(Mesh& mesh, Index columns, Index rows, const MakeVertex& vertex) {
  const auto first = static_cast<Index>(mesh.vertices.size());
  for (Index row = 0; row < rows; ++row) {
    for (Index column = 0; column < columns; ++column) {
      mesh.vertices.push_back(vertex(column, row));
      if (row == 0 || column == 0) continue;
      const Index corner = first + row * columns + column;
      mesh.triangles.push_back({corner - columns - 1, corner - columns, corner});
      mesh.triangles.push_back({corner - columns - 1, corner, corner - 1});
    }
  }
}

struct ProfilePoint {
  glm::vec2 place;  // radius, height
  glm::vec2 normal;
};

void add_arc(std::vector<ProfilePoint>& profile, glm::vec2 centre, float radius, float from, float to, int steps) {
  for (int step = 0; step <= steps; ++step) {
    const float angle = std::lerp(from, to, static_cast<float>(step) / static_cast<float>(steps));
    const glm::vec2 outward(std::cos(angle), std::sin(angle));
    profile.push_back({centre + radius * outward, to > from ? outward : -outward});
  }
}

void add_lathe(Mesh& mesh, const std::vector<ProfilePoint>& profile) {
  constexpr Index sides = 48;
  add_grid(mesh, sides + 1, static_cast<Index>(profile.size()), [&](Index side, Index ring) {
    const float share = static_cast<float>(side) / sides;
    const auto spin = [&](glm::vec2 flat) {
      return glm::vec3(flat.x * std::sin(2 * pi * share), flat.y, flat.x * std::cos(2 * pi * share));
    };
    return MeshVertex{spin(profile[ring].place), spin(profile[ring].normal), {share, 0.5F}};
  });
}

// Each face is a grid whose outer rows wrap round a small bevel, which catches the light.
void add_box(Mesh& mesh, const glm::vec3& half) {
  const float bevel = std::min({0.008F, half.x / 2, half.y / 2, half.z / 2});
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const float sign = face % 2 == 0 ? 1 : -1;
    add_grid(mesh, 4, 4, [&](Index column, Index row) {
      constexpr std::array<float, 4> side{-1, -1, 1, 1};
      constexpr std::array<float, 4> lean{-1, 0, 0, 1};
      glm::vec3 corner(0);
      glm::vec3 normal(0);
      corner[axis] = normal[axis] = sign;
      corner[(axis + 1) % 3] = sign * side[column];
      normal[(axis + 1) % 3] = sign * lean[column];
      corner[(axis + 2) % 3] = side[row];
      normal[(axis + 2) % 3] = lean[row];
      return MeshVertex{corner * (half - bevel) + bevel * glm::normalize(normal), glm::normalize(normal)};
    });
  }
}

void add_terrain(Mesh& mesh, const HeightField& field, const glm::vec3& half) {
  const auto columns = static_cast<Index>(field.columns);
  const auto rows = static_cast<Index>(field.rows);
  const auto top = [&](Index row, Index column) {
    const glm::vec4& node = field.nodes[row * columns + column];
    const glm::vec2 share = 2.0F * glm::vec2(column, row) / glm::vec2(columns - 1, rows - 1) - 1.0F;
    return MeshVertex{{share.x * half.x, node.x, share.y * half.z}, glm::normalize(glm::vec3(-node.y, 1, -node.z))};
  };
  add_grid(mesh, rows, columns, top);
  const auto add_wall = [&](Index count, glm::vec3 normal, const auto& rim) {
    add_grid(mesh, count, 2, [&](Index along, Index level) {
      MeshVertex vertex{rim(along).position, normal};
      if (level == 0) vertex.position.y = field.lowest - 0.02F * (half.x + half.z);
      return vertex;
    });
  };
  add_wall(columns, {0, 0, 1}, [&](Index k) { return top(rows - 1, k); });
  add_wall(columns, {0, 0, -1}, [&](Index k) { return top(0, columns - 1 - k); });
  add_wall(rows, {-1, 0, 0}, [&](Index k) { return top(k, 0); });
  add_wall(rows, {1, 0, 0}, [&](Index k) { return top(rows - 1 - k, columns - 1); });
}

// Flat shaded, since a mesh says nothing of which edges are sharp.
void add_shell(Mesh& mesh, const TriangleMesh& shell) {
  for (const auto& [a, b, c] : shell.triangles()) {
    const auto first = static_cast<Index>(mesh.vertices.size());
    const glm::vec3 normal = glm::normalize(glm::cross(b - a, c - a));
    mesh.vertices.insert(mesh.vertices.end(), {{a, normal}, {b, normal}, {c, normal}});
    mesh.triangles.push_back({first, first + 1, first + 2});
  }
}

void add_upright(Mesh& mesh, const Collider& collider, float extent) {
  const float radius = collider.radius;
  std::vector<ProfilePoint> profile;
  switch (collider.shape) {
    case Shape::box:
      return add_box(mesh, collider.half_size);
    case Shape::terrain:
      return add_terrain(mesh, *collider.heights, collider.half_size);
    case Shape::mesh:
      return add_shell(mesh, *collider.mesh);
    case Shape::plane:
      return add_grid(mesh, 2, 2, [&](Index z, Index x) {
        return MeshVertex{extent * (2.0F * glm::vec3(x, 0.5F, z) - 1.0F), {0, 1, 0}};
      });
    case Shape::bowl: {
      const float wall = 0.015F * radius;  // Drawn on the outside, so that what lies inside touches it.
      add_arc(profile, {0, 0}, radius + 2 * wall, -pi / 2, 0, 16);
      add_arc(profile, {radius + wall, 0}, wall, 0, pi, 4);
      add_arc(profile, {0, 0}, radius, 0, -pi / 2, 16);
      break;
    }
    default:
      add_arc(profile, {0, -collider.half_size.y}, radius, -pi / 2, 0, 14);
      add_arc(profile, {0, collider.half_size.y}, radius, 0, pi / 2, 14);
  }
  add_lathe(mesh, profile);
}

glm::vec3 unit_or(const glm::vec3& vector, const glm::vec3& fallback) {
  const float squared = glm::dot(vector, vector);
  return squared > 1e-24F ? vector / std::sqrt(squared) : fallback;
}

}  // namespace

void add_collider(Mesh& mesh, const Collider& collider, const Placement& place, float extent, const glm::vec3& colour) {
  const std::size_t first = mesh.vertices.size();
  add_upright(mesh, collider, extent);
  const glm::mat3 rotation = place.rotation;
  for (MeshVertex& vertex : std::span(mesh.vertices).subspan(first)) {
    vertex = {rotation * vertex.position + glm::vec3(place.shift), rotation * vertex.normal, vertex.texture, colour};
  }
}

void add_tube(Mesh& mesh, std::span<const TubePoint> path, float radius, Index sides) {
  constexpr Index cap = 2;  // rings
  const auto last = static_cast<Index>(path.size() - 1);
  glm::vec3 tangent(0, 1, 0);
  glm::vec3 across(0.6F, 0.48F, 0.64F);
  float along = 0;
  add_grid(mesh, sides + 1, last + 1 + 2 * cap, [&](Index side, Index ring) {
    const Index k = std::clamp(ring, cap, last + cap) - cap;
    if (side == 0) {
      // Carrying the last ring's frame along keeps the tube from twisting.
      tangent = unit_or(path[std::min(k + 1, last)].position - path[std::max(k, 1U) - 1].position, tangent);
      across = unit_or(across - glm::dot(across, tangent) * tangent, glm::vec3(tangent.y, tangent.z, -tangent.x));
      if (k > 0 && ring == k + cap) along += glm::distance(path[k].position, path[k - 1].position) / radius;
    }
    const float share = static_cast<float>(side) / static_cast<float>(sides);
    const float rise = (static_cast<float>(ring) - static_cast<float>(k + cap)) / cap;
    const glm::vec3 round = std::cos(2 * pi * share) * across + std::sin(2 * pi * share) * glm::cross(tangent, across);
    const glm::vec3 normal = std::sqrt(1 - rise * rise) * round + rise * tangent;
    return MeshVertex{path[k].position + radius * normal, normal, {along, share}, path[k].colour};
  });
}

void add_coil(Mesh& mesh, const glm::vec3& from, const glm::vec3& to, float rest_length, float wire,
              const glm::vec3& colour) {
  constexpr int steps_a_turn = 14;
  const int steps = steps_a_turn * std::clamp(static_cast<int>(rest_length / (8 * wire)), 4, 24);
  const glm::mat3 axes = rotation_toward(unit_or(to - from, {0, 1, 0}));
  std::vector<TubePoint> path{{from, colour}};
  for (int step = 0; step <= steps; ++step) {
    const float angle = 2 * pi * static_cast<float>(step) / steps_a_turn;
    const float radius = 8 * wire * std::min(1.0F, static_cast<float>(std::min(step, steps - step)) / 5);
    const glm::vec3 centre = glm::mix(from, to, 0.08F + 0.76F * static_cast<float>(step) / static_cast<float>(steps));
    path.push_back({centre + radius * (std::cos(angle) * axes[0] + std::sin(angle) * axes[2]), colour});
  }
  path.push_back({to, colour});
  add_tube(mesh, path, wire, 6);
}

void smooth_normals(Mesh& mesh, std::size_t first_vertex, std::size_t first_triangle) {
  std::vector<MeshVertex>& vertices = mesh.vertices;
  for (MeshVertex& vertex : std::span(vertices).subspan(first_vertex)) vertex.normal = glm::vec3(0);
  for (const auto& [a, b, c] : std::span(mesh.triangles).subspan(first_triangle)) {
    const glm::vec3 weighted =
        glm::cross(vertices[b].position - vertices[a].position, vertices[c].position - vertices[a].position);
    for (const Index corner : {a, b, c}) vertices[corner].normal += weighted;
  }
  for (MeshVertex& vertex : std::span(vertices).subspan(first_vertex))
    vertex.normal = unit_or(vertex.normal, {0, 1, 0});
}

}  // namespace wobble
