#pragma once

#include "core/solution/evolution.h"

#include <map>
#include <mutex>

namespace ifelab {

/// Gives any moment of a scene with time, for a viewer who goes back and forth. It keeps as many checkpoints as fit in
/// a fixed amount of memory, and steps on from the nearest. Any number of threads may use one.
class Timeline {
public:
    explicit Timeline(Scene scene, RunPlan plan = {}) : scene_(std::move(scene)), plan_(std::move(plan)) {}

    /// If this is stopped, the moments that it has reached are kept.
    Evolution at(int step, const Control& control = {});
    /// Offers a moment of the same run that was reached elsewhere.
    void keep(const Evolution& evolution);
    std::size_t checkpointCount() const;

private:
    std::optional<Evolution> latestUpTo(int step) const;

    Scene scene_;
    RunPlan plan_;
    mutable std::mutex mutex_;
    std::map<int, Evolution> checkpoints_;
    std::optional<Evolution> latest_;
};

/// The scene that ends with this step of it, which must be 1 or more.
Scene untilStep(Scene scene, int step);

} // namespace ifelab
