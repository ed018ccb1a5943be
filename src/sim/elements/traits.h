// The elements' traits structs, for code outside the vector kernels.
#pragma once

#include "sim/elements/all-inl.h"  // CMake writes it, with an #include for each element's file.

namespace wobble {

#define WOBBLE_USING(kind, Traits) using HWY_NAMESPACE::Traits;
WOBBLE_ELEMENTS(WOBBLE_USING)

}  // namespace wobble
