#include "scene/coating.h"

#include "scene/colour.h"

namespace wobble {

Coating coating_of(const Scene& scene, const Table& table, const glm::vec3& fallback) {
  const auto mesh = table.gives("mesh") ? scene.meshes.find(table.text("mesh")) : scene.meshes.end();
  const auto texture = table.gives("texture") ? scene.textures.find(table.text("texture")) : scene.textures.end();
  const bool patterned = table.gives("pattern") && table.text("pattern") != "plain";
  const PolygonSoup* soup = mesh != scene.meshes.end() ? mesh->second->soup.get() : nullptr;
  Coating coating{.from_file = soup != nullptr && soup->is_coloured() && !table.gives("color") && !patterned &&
                               !table.gives("texture")};

  SurfaceMaterial own{.name = table.name()};
  if (soup == nullptr) own.maps[0].wrap = {Wrap::clamp, Wrap::clamp};
  if (texture != scene.textures.end()) own.maps[0].texture = texture->second;
  const bool white = !table.gives("color") && (own.maps[0].texture || (coating.from_file && !soup->colours.empty()));
  const Value* named = table.find("color");
  if (!white) own.colour = {to_linear(named != nullptr ? parse_colour(named->text()).value_or(fallback) : fallback), 1};

  for (const SurfaceMaterial& listed :
       soup != nullptr ? std::span(soup->materials) : std::span<const SurfaceMaterial>()) {
    coating.materials.push_back(coating.from_file && listed.coloured ? listed : own);
    if (!listed.name.empty()) coating.materials.back().name = listed.name;
  }
  coating.materials.push_back(std::move(own));
  return coating;
}

}  // namespace wobble
