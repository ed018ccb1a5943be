#pragma once

namespace wobble {

// Throws std::runtime_error if the kernels were built for another machine's processor alone.
void require_instruction_set();

}  // namespace wobble
