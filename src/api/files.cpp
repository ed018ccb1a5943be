#include "wobble/files.h"

#include "io/inputs.h"
#include "io/output_file.h"
#include "io/snapshot.h"

namespace wobble {

bool holds_snapshot(const std::filesystem::path& file) { return is_snapshot_file(file); }

void save_file(const std::filesystem::path& file, std::string_view bytes,
               std::span<const std::filesystem::path> inputs) {
  for (const std::filesystem::path& input : inputs) refuse_to_replace(file, input);
  write_file(file, bytes);
}

}  // namespace wobble
