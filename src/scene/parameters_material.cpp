// The keys of what a soft body is made of.
#include "scene/materials.h"
#include "scene/parameter_rows.h"

namespace wobble {
namespace {

using enum Kind;

struct SlotKeys {
  std::string_view stiffness, damping, strength;
};
constexpr SlotKeys stretch{"stretch.stiffness", "stretch.damping", "stretch.strength"};
constexpr SlotKeys stretch_v{"stretch_v.stiffness", "stretch_v.damping", "stretch_v.strength"};
constexpr SlotKeys shear{"shear.stiffness", "shear.damping", "shear.strength"};
constexpr SlotKeys bend{"bend.stiffness", "bend.damping", "bend.strength"};

struct SlotUnits {
  std::string_view stiffness, damping;
  Interval usual;
};
constexpr SlotUnits per_metre{"N/m", "N s/m", {0.1, 1e6}};

void describe_slot(ParameterRows& add, SlotKeys keys, std::string_view types, std::string_view fallback,
                   SlotUnits units, std::string_view help) {
  add(keys.stiffness, number, fallback, help)
      .of(types)
      .in(units.stiffness)
      .within(0, 1e12)
      .log(units.usual.low, units.usual.high);
  add(keys.damping, number, fallback.empty() ? "" : "0",
      "Resists the rate of that deformation, and so slows neither a fall nor a spin.")
      .of(types)
      .in(units.damping)
      .within(0, 1e9)
      .log(units.usual.low / 1e3, units.usual.high / 1e4);
  add(keys.strength, number, "",
      "The share of the error that pbd and relaxation remove. The default follows the stiffness.")
      .of(types)
      .within(0, 1);
}

void describe_rope_material(ParameterRows& add) {
  add("youngs_modulus", number, "3e8",
      "The stress that would double its length. The material sets this and the next three.")
      .of("rope/material")
      .in("Pa")
      .within(1e-3, 1e12)
      .log(1e5, 3e11);
  add("bending_modulus", number, "5e5", "Young's modulus of a solid bar that would bend as it does.")
      .of("rope/material")
      .in("Pa")
      .within(0, 1e12)
      .log(1e4, 3e11);
  add("damping", number, "0.002", "The viscosity, as a time to multiply the stiffness by.")
      .of("rope/material")
      .in("s")
      .within(0, 100)
      .log(1e-5, 0.2);
  add("density", number, "700", "Sets the mass from the radius, unless the mass is given.")
      .of("rope/material")
      .in("kg/m³")
      .within(1e-3, 1e6)
      .log(100, 10000);
  describe_slot(add, stretch, "rope/material", "", per_metre, "Of each segment, in place of the material's.");
  describe_slot(add, bend, "rope/material", "", {"N m²", "N m² s", {1e-7, 1}},
                "The rod's bending stiffness EI, in place of the material's.");
}

}  // namespace

void describe_materials(ParameterRows& add, std::string_view types) {
  describe_rope_material(add);
  describe_slot(add, stretch, "particles rope cloth/springs jelly/springs", "500", per_metre,
                "Of each spring between neighbours; 0 means none.");
  describe_slot(add, stretch, "cloth/triangles", "500", per_metre,
                "Of the membrane along its threads, at any resolution.");
  describe_slot(add, stretch_v, "cloth/triangles", "", per_metre,
                "Of the membrane along v, if it differs from stretch.");
  describe_slot(add, shear, "cloth/springs jelly/springs", "100", per_metre, "Of each diagonal spring; 0 means none.");
  describe_slot(add, shear, "cloth/triangles", "20", per_metre, "Of the membrane against skewing, at any resolution.");
  describe_slot(add, bend, "rope/springs cloth/springs jelly/springs", "1", per_metre,
                "Of each spring that skips one particle; 0 means none.");
  describe_slot(add, bend, "cloth/triangles", "1e-5", {"N m", "N m s", {1e-7, 0.1}},
                "Of the sheet against bending, at any resolution.");
  describe_slot(add, bend, "rope/rod", "0.001", {"N m²", "N m² s", {1e-7, 1}}, "The rod's bending stiffness EI.");
  add("youngs_modulus", number, "20000", "The stress that would double its length.")
      .of("jelly/neo_hookean")
      .in("Pa")
      .within(1e-3, 1e12)
      .log(100, 3e11);
  add("poisson_ratio", number, "0.4", "How well it keeps its volume; 0.5 would be perfectly.")
      .of("jelly/neo_hookean")
      .within(0, 0.49);
  add("damping", number, "0", "The viscosity, as a time to multiply the stiffness by.")
      .of("jelly/neo_hookean")
      .in("s")
      .within(0, 100)
      .log(1e-5, 0.2);
  add("pressure", number, "0", "Of the gas inside a closed mesh, at its rest volume.")
      .of("cloth/mesh")
      .in("Pa")
      .within(0, 1e8)
      .log(1, 5000);
  add("bu", number, "1", "The rest length along u, as a share of the length as placed.")
      .of("cloth/triangles")
      .within(0.05, 20)
      .linear(0.5, 1.5);
  add("bv", number, "1", "The rest length along v, as a share of the length as placed.")
      .of("cloth/triangles")
      .within(0.05, 20)
      .linear(0.5, 1.5);
  add("max_stretch", number, "", "The strain limit: 0.1 lets an edge grow by 10%.")
      .of(types)
      .within(0, 100)
      .linear(0, 0.5);
  add("tear_at", number, "", "The strain at which an edge tears.").of(types).within(1e-4, 1000).log(0.02, 3);
  add("yield", number, "", "The strain beyond which it keeps its new shape, as clay does.")
      .of("jelly")
      .within(1e-4, 10)
      .log(0.005, 0.5);
  add("tethers", flag, "false", "Keeps each particle within its rest distance of the nearest pin.")
      .of(types)
      .rebuilds();
}

}  // namespace wobble
