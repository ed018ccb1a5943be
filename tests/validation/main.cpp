#include "validation/checks.h"

int main() {
  fmt::print("| Check | Expected | Measured | Allowed |\n|---|---:|---:|---:|\n");
  for (const wobble::test::Check& check : wobble::test::all_checks()) {
    fmt::print("| {} | {:.5g} | {:.5g} | ± {:.2g} |\n", check.what, check.expected, check.measure(), check.tolerance);
  }
}
