#include "sim/core/assertion.h"

#include <fmt/format.h>

#include <cstdlib>

namespace wobble {

bool assertions_are_on = std::getenv("WOBBLE_ASSERT") != nullptr;

void fail_assertion(const char* text, const char* file, int line) {
  fmt::print(stderr, "{}:{}: this should hold, and does not: {}\n", file, line, text);
  std::abort();
}

}  // namespace wobble
