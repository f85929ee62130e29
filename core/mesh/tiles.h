#pragma once

// Adaptive subdivision of a simplex, for integrating data that one Gauss rule would miss.

#include "core/mesh/simplex.h"

#include <functional>

namespace ifelab {

/// Smaller simplices that fill `whole`. Each is divided while it `isRough`, for up to 32 rounds and 200 tiles, or 1,500
/// in a tetrahedron. Those that are not `isWanted` are dropped. The result is empty if the whole is not rough.
std::vector<Simplex> tilesOf(const Simplex& whole, const std::function<bool(const Box&)>& isRough,
                             const std::function<bool(const Simplex&)>& isWanted = {});

} // namespace ifelab
