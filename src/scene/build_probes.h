// From a scene's tables to its probes.
#pragma once

#include "scene/scene.h"
#include "sim/model/model.h"

namespace wobble {

// The model has all else. Null if there are none. Throws InputError.
std::shared_ptr<const std::vector<Probe>> build_probes(const Scene& scene, const Model& model);

// The tables that a probe can name.
inline constexpr std::array probed_sections{Section::body, Section::emitter, Section::collider, Section::joint,
                                            Section::tie};

// Whether its target or its other body is a name that none of those has.
bool lacks_target(const Scene& scene, const Table& probe);

}  // namespace wobble
