// Runs the built program as a user would, with no display.
#pragma once

#include <gtest/gtest.h>

#include "io/platform/process.h"
#include "support/run.h"

namespace wobble::test {

class Program : public testing::Test {
 protected:
  std::vector<std::string> command(const std::vector<std::string>& words) const {
    std::vector<std::string> all{"env", "-u", "DISPLAY", "-u", "WAYLAND_DISPLAY", "-C", folder / "", WOBBLE_PROGRAM};
    all.insert(all.end(), words.begin(), words.end());
    return all;
  }

  ProcessResult wobble(const std::vector<std::string>& words) const { return Process(command(words)).wait(); }

  static bool has(const std::string& text, std::string_view words) { return text.find(words) != std::string::npos; }

  ScratchFolder folder;
};

}  // namespace wobble::test
