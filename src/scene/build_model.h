// From a scene to the model that runs it.
#pragma once

#include "scene/scene.h"
#include "sim/model/model.h"

namespace wobble {

// Throws InputError.
Model build_model(const Scene& scene);

// The same result, reusing what `previous_model` built from `previous_scene` wherever the two scenes agree.
Model rebuild_model(const Scene& scene, const Scene& previous_scene, const Model& previous_model);

}  // namespace wobble
