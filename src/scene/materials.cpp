#include "scene/materials.h"

#include <algorithm>
#include <array>

namespace wobble {
namespace {

// kg/m², N/m, N/m and N m. Damping is a time that multiplies each stiffness.
NamedMaterial fabric(std::string_view name, double density, double stretch, double shear, double bend) {
  return {name,
          "cloth",
          {{"density", density},
           {"stretch.stiffness", stretch},
           {"stretch.damping", stretch / 20'000},
           {"shear.stiffness", shear},
           {"shear.damping", shear / 2000},
           {"bend.stiffness", bend},
           {"bend.damping", bend / 100}}};
}

// From the data of Wang, O'Brien and Ramamoorthi 2011 at the smallest strain; docs/fabrics.md has the conversion. The
// dampers are not measured.
NamedMaterial measured(std::string_view name, double density, double along_u, double along_v, double shear,
                       double bend) {
  NamedMaterial material = fabric(name, density, along_u, shear, bend);
  material.keys.insert(material.keys.end(),
                       {{"stretch_v.stiffness", along_v}, {"stretch_v.damping", along_v / 20'000}});
  material.source = "[measured](fabrics.md)";
  return material;
}

// kg/m³, Pa, a ratio and s.
NamedMaterial solid(std::string_view name, double density, double modulus, double ratio, double damping) {
  return {name,
          "jelly",
          {{"density", density}, {"youngs_modulus", modulus}, {"poisson_ratio", ratio}, {"damping", damping}}};
}

NamedMaterial yielding(NamedMaterial material, double strain) {
  material.keys.emplace_back("yield", strain);
  return material;
}

// kg/m³, Pa, Pa and s. A laid rope's fibres slide over each other, so it bends far more easily than a solid bar.
NamedMaterial cord(std::string_view name, double density, double modulus, double bending_modulus, double damping) {
  return {
      name,
      "rope",
      {{"density", density}, {"youngs_modulus", modulus}, {"bending_modulus", bending_modulus}, {"damping", damping}}};
}

// kg/m², Pa, m and s. The membrane does not narrow as it stretches, so its shear modulus is half of Young's.
NamedMaterial sheet(std::string_view name, double density, double modulus, double thickness, double damping) {
  const double membrane = modulus * thickness;
  const double bend = membrane * thickness * thickness / 12;
  return {name,
          "cloth",
          {{"density", density},
           {"stretch.stiffness", membrane},
           {"stretch.damping", membrane * damping},
           {"shear.stiffness", membrane / 2},
           {"shear.damping", membrane / 2 * damping},
           {"bend.stiffness", bend},
           {"bend.damping", bend * damping}}};
}

// Only the dampers of these are chosen by eye.
NamedMaterial cited(NamedMaterial material) {
  material.source = "[cited](materials.md)";
  return material;
}

// kg/m³, Pa s, N/m, and how it is drawn.
NamedMaterial liquid(std::string_view name, double density, double viscosity, double tension, const char* colour,
                     double depth) {
  return {name,
          "liquid",
          {{"density", density},
           {"viscosity", viscosity},
           {"surface_tension", tension},
           {"color", colour},
           {"color_depth", depth}}};
}

}  // namespace

// Except where it says so, the values are chosen by eye, at the usual order of magnitude for each material.
std::span<const NamedMaterial> materials() {
  static const std::array all{
      fabric("silk", 0.05, 100, 0.5, 1e-6),
      fabric("cotton", 0.15, 400, 6, 2e-5),
      fabric("wool", 0.3, 300, 10, 8e-5),
      fabric("denim", 0.45, 1500, 60, 4e-4),
      fabric("leather", 0.9, 3000, 800, 4e-3),
      fabric("latex", 0.2, 150, 50, 1e-6),
      fabric("paper", 0.08, 3000, 1500, 1e-3),
      measured("t_shirt", 0.187, 33.2, 69.0, 36.9, 5.18e-6),
      measured("swimsuit", 0.204, 95.9, 209, 60.8, 1.42e-5),
      measured("tablecloth", 0.128, 4004, 4055, 19.2, 1.03e-5),
      measured("jeans", 0.324, 411, 2028, 53.4, 1.95e-5),
      measured("trousers", 0.220, 4033, 4070, 105, 2.99e-5),
      cited(sheet("sheet_steel", 3.93, 2e11, 5e-4, 2e-5)),
      cited(sheet("card", 0.3, 5.32e9, 4e-4, 5e-4)),
      cited(solid("steel", 7860, 2e11, 0.29, 2e-5)),
      cited(solid("aluminium", 2710, 7e10, 0.33, 2e-5)),
      cited(solid("wood", 525, 1.3e10, 0.29, 3e-4)),
      cited(solid("plastic", 1050, 3e9, 0.4, 5e-4)),
      cited(cord("steel_wire", 7860, 2e11, 2e11, 2e-5)),
      cited(cord("wood", 525, 1.3e10, 1.3e10, 3e-4)),
      solid("gelatin", 1050, 2e4, 0.45, 0.002),
      solid("foam", 40, 8e3, 0.1, 0.01),
      solid("silicone", 1100, 2e5, 0.47, 0.002),
      solid("rubber", 1100, 1.5e6, 0.48, 0.0005),
      cord("nylon", 700, 3e8, 5e5, 0.002),
      cord("hemp", 900, 1.5e9, 1.5e6, 0.003),
      cord("steel", 5000, 6e10, 3e8, 0.0005),
      cord("bungee", 900, 2e6, 3e5, 0.002),
      cord("hair", 1300, 4e9, 4e9, 0.002),
      yielding(solid("clay", 1600, 2e5, 0.4, 0.002), 0.04),
      NamedMaterial{"sand", "particles", {{"friction", 0.5}, {"rolling_friction", 0.13}}, "[fitted](rigid.md#grains)"},
      liquid("water", 1000, 0.001, 0.072, "#3aa0d8", 0.6),
      liquid("oil", 915, 0.08, 0.032, "#d9c233", 0.1),
      liquid("honey", 1420, 10, 0.05, "#e08a12", 0.04)};
  return all;
}

std::string material_names(std::string_view type) {
  std::string names = "none";
  for (const NamedMaterial& material : materials()) {
    if (material.type == type) names.append(" ").append(material.name);
  }
  return names;
}

bool is_granular(std::string_view material) {
  return std::ranges::any_of(materials(),
                             [&](const NamedMaterial& own) { return own.name == material && own.type == "particles"; });
}

const Value* material_value(std::string_view type, std::string_view material, std::string_view model,
                            std::string_view key) {
  for (const NamedMaterial& candidate : materials()) {
    if (candidate.name != material ||
        (candidate.type != type && candidate.type != "liquid" && candidate.type != "particles"))
      continue;
    if (model == "springs" && type != "rope" && type != "particles" && key != "density") continue;
    for (const auto& [name, value] : candidate.keys) {
      if (name == key) return &value;
    }
  }
  return nullptr;
}

}  // namespace wobble
