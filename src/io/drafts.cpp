#include "io/drafts.h"

#include <fmt/format.h>

#include <atomic>
#include <vector>

#include "io/platform/system.h"

namespace wobble {

namespace fs = std::filesystem;

fs::path draft_path(const fs::path& path) {
  static std::atomic<int> drafts = 0;
  return path.parent_path() / fmt::format(".wobble-{}-{}", process_id(), drafts++);
}

void replace_together(std::span<const Replacement> replacements) {
  std::vector<std::pair<fs::path, fs::path>> moves;
  std::vector<fs::path> set_aside;
  std::error_code error;
  const auto move = [&](const fs::path& from, const fs::path& to) {
    fs::rename(from, to, error);
    if (!error) moves.emplace_back(from, to);
  };
  std::error_code ignored;
  for (const auto& [draft, target] : replacements) {
    // Nothing can fail after the last, so that one, and so a lone file, is replaced in one step.
    const bool in_one_step = !draft.empty() && &draft == &replacements.back().draft;
    if (!in_one_step && fs::is_regular_file(target, ignored)) move(target, set_aside.emplace_back(draft_path(target)));
    if (!error && !draft.empty()) move(draft, target);
    if (!error) continue;
    for (; !moves.empty(); moves.pop_back()) fs::rename(moves.back().second, moves.back().first, ignored);
    throw std::system_error(error, "cannot write " + target.string());
  }
  for (const fs::path& old : set_aside) fs::remove(old, ignored);
}

}  // namespace wobble
