// WOBBLE_INSTRUCTION_SET names the widest that these tests may use, for scripts/check-instruction-sets.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "io/platform/system.h"
#include "scene/words.h"
#include "support/run.h"

namespace wobble::test {
namespace {

const std::optional<std::string> wanted_instruction_set = environment("WOBBLE_INSTRUCTION_SET");

bool is_wanted(std::int64_t target) {
  return !wanted_instruction_set || lower_case(hwy::TargetName(target)) == lower_case(*wanted_instruction_set);
}

class InstructionSetChoice final : public testing::EmptyTestEventListener {
  // Before each, since some go through all the sets. Highway's DisableTargets does not outlast a call that lists them.
  void OnTestStart(const testing::TestInfo& /*test*/) override {
    hwy::SetSupportedTargetsForTest(0);
    const auto targets = hwy::SupportedAndGeneratedTargets();
    // The lower bits are the wider sets.
    if (const auto found = std::ranges::find_if(targets, is_wanted); found != targets.end() && wanted_instruction_set)
      hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & ~(*found - 1));
  }
};

const bool instruction_set_is_chosen = [] {
  testing::UnitTest::GetInstance()->listeners().Append(new InstructionSetChoice);
  return true;
}();

TEST(InstructionSet, IsTheOneAskedFor) {
  const auto targets = hwy::SupportedAndGeneratedTargets();
  EXPECT_TRUE(is_wanted(targets.at(0)));
  Simulation(sheet(3)).step();
  hwy::ChosenTarget expected;
  expected.Update(targets[0]);
  if (targets.size() > 1) {
    EXPECT_EQ(hwy::GetChosenTarget().GetIndex(), expected.GetIndex());
  }
  for (const auto target : targets) std::printf("This machine has %s\n", hwy::TargetName(target));
}

}  // namespace
}  // namespace wobble::test
