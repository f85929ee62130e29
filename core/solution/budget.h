#pragma once

#include "core/methods/method.h"

namespace ifelab {

/// What a solve will need, estimated before anything is allocated.
struct Budget {
    double cells = 0;
    double unknowns = 0;
    double bytes = 0;
};

Budget estimateBudget(const Scene& scene, const MethodSettings& settings);

/// Returns that estimate, but throws if the unknowns pass their limit, or the memory is not there.
Budget checkBudget(const Scene& scene, const MethodSettings& settings);

} // namespace ifelab
