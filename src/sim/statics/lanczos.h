// The largest eigenvalues of a symmetric map. Only the source file sees Spectra.
#pragma once

#include <functional>

#include "sim/core/field.h"

namespace wobble {

// `map` works in place on so many vectors. The results have unit length, and the largest comes first. Those that do not
// converge are left out.
std::vector<Vectors> largest_eigenvectors(const std::function<void(Vectors&)>& map, std::size_t size, std::size_t count,
                                          std::uint64_t seed);

}  // namespace wobble
