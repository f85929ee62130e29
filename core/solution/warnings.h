#pragma once

// What may be amiss with a model.

#include "core/solution/estimate.h"

namespace ifelab {

/// Gives a model the warnings of its problem, and those about how the mesh meets the interface. Sets `underResolved`
/// and `wallJumps` too.
void setWarnings(Model& model);

/// A solution's warnings and marked cells, once its estimate has shown which of the doubts about the mesh matter.
struct Doubts {
    std::vector<Notice> warnings;
    std::vector<Id> underResolved;
};
Doubts remainingDoubts(const Solution& solution, const Estimate& estimate);
/// Gives a solution its estimate, and leaves it only those doubts.
void setEstimate(Solution& solution, Estimate estimate);
/// The doubts that hold whatever the estimate will show. A window shows these until the estimate is there.
Doubts certainDoubts(const Solution& solution);

} // namespace ifelab
