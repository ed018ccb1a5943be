// Inputs that the fuzzers start from, and those that once broke a loader.
#include <gtest/gtest.h>

#include "fuzz/targets.h"
#include "io/input_file.h"

namespace wobble::test {
namespace {

// A case that is named "refused-…" must be, with a message. The others must load and run.
TEST(FuzzCases, EachRunsOrIsRefusedAsItsNameSays) {
  int cases = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(WOBBLE_SOURCE_DIR "/tests/fuzz/cases")) {
    if (!entry.is_regular_file()) continue;
    SCOPED_TRACE(entry.path().string());
    const std::string message =
        try_input(entry.path().parent_path().filename().string(), read_file(entry.path(), 1U << 20U));
    EXPECT_EQ(message.empty(), !entry.path().filename().string().starts_with("refused-")) << message;
    ++cases;
  }
  EXPECT_GE(cases, 4);
}

}  // namespace
}  // namespace wobble::test
