#include <gtest/gtest.h>

#include "validation/checks.h"

namespace wobble::test {

// NOLINTNEXTLINE(readability-identifier-naming, misc-use-internal-linkage): GoogleTest finds it by this name
void PrintTo(const Check& check, std::ostream* out) { *out << check.what; }

namespace {

class ClosedForm : public testing::TestWithParam<Check> {};

TEST_P(ClosedForm, Holds) {
  EXPECT_NEAR(GetParam().measure(), GetParam().expected, GetParam().tolerance) << GetParam().what;
}

Checks those_that_are(bool quick) {
  Checks checks = all_checks();
  std::erase_if(checks, [&](const Check& check) { return check.quick != quick; });
  return checks;
}

INSTANTIATE_TEST_SUITE_P(Quick, ClosedForm, testing::ValuesIn(those_that_are(true)));
INSTANTIATE_TEST_SUITE_P(Long, ClosedForm, testing::ValuesIn(those_that_are(false)));

}  // namespace
}  // namespace wobble::test
