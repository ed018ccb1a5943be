#include <gtest/gtest.h>

#include <sstream>

#include "io/input_file.h"
#include "validation/checks.h"

namespace wobble::test {
namespace {

class ClosedForm : public testing::TestWithParam<Check> {};

// The cells after the first, in the check's row of the docs.
std::vector<std::string> documented(const Check& check) {
  const std::string page = read_file(WOBBLE_SOURCE_DIR "/docs/validation.md", 1U << 20U);
  const std::string opening = "\n| " + check.what + " |";
  const std::size_t row = page.find(opening);
  if (row == std::string::npos) return {};
  std::istringstream line(page.substr(row + opening.size(), page.find('\n', row + 1) - row - opening.size()));
  std::vector<std::string> cells;
  for (std::string cell; std::getline(line, cell, '|');) cells.push_back(cell.substr(1, cell.size() - 2));
  return cells;
}

TEST_P(ClosedForm, HoldsAndIsWhatTheDocsSay) {
  const Check& check = GetParam();
  const double measured = check.measure();
  EXPECT_NEAR(measured, check.expected, check.tolerance) << check.what;

  SCOPED_TRACE("run scripts/update-docs");
  const std::vector<std::string> cells = documented(check);
  ASSERT_EQ(cells.size(), 4) << check.what;
  EXPECT_EQ(cells[0], fmt::format("{:.5g}", check.expected));
  // Five digits are printed, and the last of them differ between processors.
  EXPECT_NEAR(std::stod(cells[1]), measured, check.tolerance / 5 + 1e-4 * std::abs(measured));
  EXPECT_EQ(cells[2], fmt::format("± {:.2g}", check.tolerance));
  if (check.of_a_method) return;

  const double at_defaults = check.at_defaults();
  const double promised = std::max(check.tolerance, 0.01 * std::abs(check.expected));
  EXPECT_NEAR(at_defaults, check.expected, promised) << check.what;
  EXPECT_NEAR(std::stod(cells[3]), at_defaults, std::max(check.tolerance / 5, 0.01 * std::abs(check.expected)));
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
