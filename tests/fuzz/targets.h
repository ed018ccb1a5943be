// What the fuzzers do with their bytes. The tests replay the cases in this folder through the same functions.
#pragma once

#include <string>
#include <string_view>

namespace wobble::test {

// `target` is scene, snapshot, formula, mesh or data. Returns the message if the input is refused, and else nothing.
// Any exception is a fault.
std::string try_input(std::string_view target, std::string_view bytes);

}  // namespace wobble::test
