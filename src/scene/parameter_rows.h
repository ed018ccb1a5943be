// How the rows of the parameter table are written. The rows are in the parameters_*.cpp files.
#pragma once

#include "scene/parameter.h"

namespace wobble {

struct ParameterRows {
  std::vector<Parameter> list;

  Parameter& operator()(std::string_view key, Kind kind, std::string_view fallback, std::string_view help) {
    return list.emplace_back(Parameter{key, kind, fallback, help});
  }
};

void describe_settings(Section section, ParameterRows& add);
void describe_body(ParameterRows& add);
void describe_emitter(ParameterRows& add);
void describe_collider(ParameterRows& add);
void describe_force(ParameterRows& add);
void describe_probe(ParameterRows& add);
void describe_step(ParameterRows& add);
void describe_tie(ParameterRows& add);
void describe_joint(ParameterRows& add);
void describe_rigid(ParameterRows& add);
void describe_rigid_mass(ParameterRows& add);
void describe_twist(ParameterRows& add);
void describe_liquid_block(ParameterRows& add);
void describe_pouring(ParameterRows& add);

// ParameterRows that several sections have.
void describe_identity(ParameterRows& add, std::string_view default_type, std::string_view types);
// `solid`, `soft` and `types` list those that have all of their keys. Empty means all.
void describe_contact(ParameterRows& add, std::string_view solid, std::string_view soft);
void describe_liquid(ParameterRows& add);
void describe_probe_plot(ParameterRows& add);
void describe_motion(ParameterRows& add, std::string_view types = {});
void describe_grains(ParameterRows& add, std::string_view types = {});
void describe_materials(ParameterRows& add, std::string_view types);
void describe_hollow(ParameterRows& add, std::string_view types);
void describe_mesh(ParameterRows& add, std::string_view types);

}  // namespace wobble
