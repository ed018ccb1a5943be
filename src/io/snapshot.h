// The exact state of a run, with its scene and meshes, in one file. docs/files.md gives the layout.
#pragma once

#include "scene/scene.h"
#include "sim/model/model.h"
#include "sim/state/state.h"

namespace wobble {

inline constexpr std::uint32_t snapshot_version = 2;
inline constexpr std::string_view snapshot_extension = ".wobble";
inline constexpr std::size_t largest_snapshot = std::size_t{2} << 30U;  // bytes

// Where a run begins.
struct Start {
  Scene scene;
  Model model;
  State state;
};

// At time 0. Throws InputError.
Start start_of(const Scene& scene);

// By the first bytes, whatever the name.
bool is_snapshot(std::string_view bytes);
bool is_snapshot_file(const std::filesystem::path& path);
bool has_snapshot_ending(const std::filesystem::path& path);

std::string encode_snapshot(const Scene& scene, const State& state);
void write_snapshot(const std::filesystem::path& path, const Scene& scene, const State& state);

// These throw InputError.
Start decode_snapshot(std::string_view bytes, const std::string& label);
// Only its scene, which need not be one that can be built.
Scene decode_scene(std::string_view bytes, const std::string& label);
Start read_snapshot(const std::filesystem::path& path);

// Gives the contents their header and checksum.
std::string seal_snapshot(std::string_view contents, std::uint32_t version);

}  // namespace wobble
