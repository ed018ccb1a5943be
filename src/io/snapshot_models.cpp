// The layout is: the textures, each once; the scene's own, by name; and the models, by name.
#include "io/snapshot_models.h"

#include "io/meshes/readers.h"

namespace wobble {
namespace {

using Textures = std::vector<std::shared_ptr<const Texture>>;

void transfer_flag(ArchiveWriter& write, bool flag) { write(static_cast<std::uint8_t>(flag)); }

void transfer_flag(ArchiveReader& read, bool& flag) {
  std::uint8_t byte = 0;
  read(byte);
  flag = byte != 0;
}

// A number from 1, or 0 for none.
void transfer_texture(ArchiveWriter& write, Textures& known, const std::shared_ptr<const Texture>& texture) {
  if (texture && std::ranges::count(known, texture) == 0) known.push_back(texture);
  write(static_cast<Index>(texture ? std::ranges::find(known, texture) - known.begin() + 1 : 0));
}

void transfer_texture(ArchiveReader& read, Textures& known, std::shared_ptr<const Texture>& texture) {
  Index number = 0;
  read(number);
  read.require(number <= known.size());
  if (number > 0) texture = known[number - 1];
}

void transfer_rig(auto& archive, auto& rig) {
  transfer_plain(archive, rig.vertices);
  archive.list(rig.nodes,
               [&](auto& node) { archive(node.parent, node.matrix, node.translation, node.rotation, node.scale); });
  archive.list(rig.joints, [&](auto& joint) { archive(joint.node, joint.inverse_bind); });
  transfer_plain(archive, rig.influences);
  transfer_plain(archive, rig.weights);
  archive.list(rig.targets, [&](auto& target) {
    archive(target.weight, target.first_vertex);
    transfer_plain(archive, target.shifts);
  });
  archive.list(rig.clips, [&](auto& clip) {
    transfer_plain(archive, clip.name);
    archive.list(clip.channels, [&](auto& channel) {
      archive(channel.property, channel.interpolation, channel.target);
      transfer_plain(archive, channel.times);
      transfer_plain(archive, channel.values);
    });
  });
}

void transfer_maps(auto& archive, Textures& textures, auto& material) {
  for (auto* flag : {&material.blends, &material.coloured}) transfer_flag(archive, *flag);
  for (auto& map : material.maps) {
    transfer_texture(archive, textures, map.texture);
    archive(map.wrap, map.transform, map.strength);
  }
}

// In a MODL chunk, one flag says whether all the textures repeat.
void read_plain_maps(ArchiveReader& read, Textures& textures, SurfaceMaterial& material) {
  bool repeats = false;
  for (bool* flag : {&material.blends, &repeats, &material.coloured}) transfer_flag(read, *flag);
  for (TextureMap& map : material.maps) {
    transfer_texture(read, textures, map.texture);
    if (!repeats) map.wrap = {Wrap::clamp, Wrap::clamp};
  }
}

void transfer_soup(auto& archive, Textures& textures, auto& soup, const auto& transfer_rest) {
  [&](auto&... lists) { (transfer_plain(archive, lists), ...); }(soup.vertices, soup.colours, soup.uvs, soup.normals,
                                                                 soup.corners, soup.faces, soup.lines);
  archive.list(soup.materials, [&](auto& material) {
    transfer_plain(archive, material.name);
    archive(material.colour, material.metallic, material.roughness, material.cutoff, material.emission);
    transfer_rest(archive, textures, material);
  });
}

bool is_sound_soup(const PolygonSoup& soup) {
  const std::size_t vertices = soup.vertices.size();
  std::size_t corners = 0;
  for (const PolygonSoup::Face& face : soup.faces) {
    corners += face.corners;
    if (face.material >= soup.materials.size() && face.material != no_index) return false;
  }
  const auto sound_material = [](const SurfaceMaterial& m) {
    return std::isfinite(glm::length(m.colour) + glm::length(m.emission) + m.metallic + m.roughness + m.cutoff) &&
           std::ranges::all_of(m.maps, &TextureMap::is_sound);
  };
  return corners == soup.corners.size() && std::ranges::all_of(soup.materials, sound_material) &&
         std::ranges::all_of(soup.vertices, [](const glm::dvec3& vertex) { return glm::length(vertex) < 1e16; }) &&
         std::ranges::all_of(soup.corners,
                             [&](const PolygonSoup::Corner& corner) { return corner.vertex < vertices; }) &&
         std::ranges::all_of(soup.lines, [&](const auto& ends) { return std::ranges::max(ends) < vertices; }) &&
         (!soup.rig || (soup.rig->vertices.size() == vertices && soup.rig->is_sound()));
}

}  // namespace

void write_models(ArchiveWriter& write, const Scene& scene) {
  if (scene.meshes.empty() && scene.textures.empty()) return;
  Textures textures;
  ArchiveWriter rest;
  rest.list(scene.textures, [&](const auto& entry) {
    transfer_plain(rest, entry.first);
    transfer_texture(rest, textures, entry.second);
  });
  auto meshes = scene.meshes;
  std::erase_if(meshes, [](const auto& entry) { return !entry.second->from_file; });
  rest.list(meshes, [&](const auto& entry) {
    const PolygonSoup& soup = *entry.second->soup;
    transfer_plain(rest, entry.first);
    transfer_soup(rest, textures, soup, transfer_maps<ArchiveWriter, const SurfaceMaterial>);
    transfer_flag(rest, soup.rig != nullptr);
    if (soup.rig) transfer_rig(rest, *soup.rig);
  });
  write.list(textures, [&](const auto& texture) { transfer_plain(write, texture->bytes); });
  write.bytes += rest.bytes;
}

void read_models(ArchiveReader& read, Scene& scene, bool plain_maps) {
  Textures textures;
  read.list(textures, [&](auto& texture) {
    std::string bytes;
    transfer_plain(read, bytes);
    texture = texture_from(std::move(bytes), read.label);
  });
  std::vector<std::string> names;
  read.list(names, [&](std::string& name) {
    transfer_plain(read, name);
    transfer_texture(read, textures, scene.textures[name]);
    read.require(scene.textures[name] != nullptr);
  });
  read.list(names, [&](std::string& name) {
    PolygonSoup soup;
    bool rigged = false;
    transfer_plain(read, name);
    transfer_soup(read, textures, soup, plain_maps ? read_plain_maps : transfer_maps<ArchiveReader, SurfaceMaterial>);
    transfer_flag(read, rigged);
    if (Rig rig; rigged) {
      transfer_rig(read, rig);
      soup.rig = std::make_shared<const Rig>(std::move(rig));
    }
    read.require(is_sound_soup(soup));
    settle_attributes(soup);
    scene.meshes[name] = std::make_shared<const SurfaceMesh>(clean_mesh(std::move(soup)));
    read.require(!scene.meshes[name]->triangles.empty());
  });
}

}  // namespace wobble
