// Random values and commands, for property tests.
#pragma once

#include "lab/laboratory.h"
#include "sim/core/random.h"

namespace wobble::test {

std::size_t pick(Random& random, std::size_t count);

// Within the slider's range, and small where size costs time. Empty for keys that only make sense together.
std::optional<Value> random_value(Random& random, const Parameter& parameter);

Table random_table(Random& random, Section section);
Command random_command(Random& random, const Laboratory& lab);

}  // namespace wobble::test
