// Checks of invariants. The tests run the same build as users do, so these are switched on at run time, by setting
// WOBBLE_ASSERT in the environment. A value that is not a number must pass them, since a run may blow up.
#pragma once

namespace wobble {

extern bool assertions_are_on;

[[noreturn]] void fail_assertion(const char* text, const char* file, int line);

}  // namespace wobble

#define WOBBLE_ASSERT(...) \
  (!wobble::assertions_are_on || (__VA_ARGS__) ? void() : wobble::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))
