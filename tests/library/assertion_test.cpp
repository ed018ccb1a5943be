#include <gtest/gtest.h>

#include "sim/core/assertion.h"
#include "support/run.h"

namespace wobble::test {
namespace {

TEST(AssertionDeathTest, StopsAStepFromAStateThatCannotBe) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  Simulation run(oscillator(100, 0.1));
  run.state.particles.mass[1] *= 2;
  EXPECT_DEATH((assertions_are_on = true, run.step()), "this should hold, and does not");
}

}  // namespace
}  // namespace wobble::test
