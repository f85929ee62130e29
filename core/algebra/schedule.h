#pragma once

#include "core/base/lists.h"
#include "core/runtime/parallel.h"

namespace ifelab {

/// Runs a few tasks in parallel, of which some pairs must not overlap. Each such pair always comes in the same order,
/// so the result does not depend on the threads, and a task waits for no others.
class Schedule {
public:
    Schedule() = default;
    Schedule(Id count, const std::function<bool(Id, Id)>& clash);

    /// Backwards, each pair comes in the opposite order.
    void run(bool forwards, const Control& control, const std::function<void(Id)>& task) const;

private:
    Lists earlier_; ///< of those that each clashes with
    Lists later_;
};

} // namespace ifelab
