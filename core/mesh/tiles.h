#pragma once

#include "core/mesh/simplex.h"

#include <functional>

namespace ifelab {

/// Smaller simplices that fill `whole`. Each is divided while it `isRough`, within a budget of 200 tiles and 32 rounds.
/// Those that are not `isWanted` are dropped. The result is empty if the whole is not rough.
std::vector<Simplex> tilesOf(const Simplex& whole, const std::function<bool(const Box&)>& isRough,
                             const std::function<bool(const Simplex&)>& isWanted = {});

} // namespace ifelab
