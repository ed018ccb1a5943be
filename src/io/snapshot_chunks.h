// The contents of a snapshot: chunks, each a tag of four letters, a 64-bit length and that many bytes.
#pragma once

#include "io/archive.h"
#include "io/snapshot.h"

namespace wobble {

std::string encode_chunks(const Scene& scene, const State& state);

// Fills in the scene and the state, but not the model. Throws InputError.
Start decode_chunks(ArchiveReader read, std::uint32_t version);

}  // namespace wobble
