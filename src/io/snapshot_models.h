// The chunk of a snapshot that holds the scene's models as their files list them, and its textures.
#pragma once

#include "io/archive.h"
#include "scene/scene.h"

namespace wobble {

void write_models(ArchiveWriter& write, const Scene& scene);

// Throws InputError.
// `plain_maps` is for a MODL chunk, whose materials have no wrap, transform or strength for each texture.
void read_models(ArchiveReader& read, Scene& scene, bool plain_maps);

}  // namespace wobble
