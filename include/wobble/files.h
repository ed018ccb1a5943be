// Public: telling and writing files as Wobble does.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "wobble/export.h"

namespace wobble {

// By its first bytes, whatever its name.
WOBBLE_PUBLIC bool holds_snapshot(const std::filesystem::path& file);

// Whole or not at all, and a link stays a link. Throws InputError if it would replace one of `inputs`, such as those of
// SceneBuilder::files().
WOBBLE_PUBLIC void save_file(const std::filesystem::path& file, std::string_view bytes,
                             std::span<const std::filesystem::path> inputs = {});

}  // namespace wobble
