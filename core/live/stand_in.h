#pragma once

#include "core/scene/scene.h"

namespace ifelab {

/// A stand-in is a coarser version of a scene, which is solved in its place while the scene changes too quickly for the
/// true solve to keep up. This class sizes it from the times that earlier solves took on this machine.
class StandInChooser {
public:
    /// Empty if the scene itself is quick enough, or cannot be solved as it stands.
    std::optional<Scene> standInFor(const Scene& scene) const;
    void recordTime(const Scene& scene, double seconds, bool isStandIn);

private:
    /// For true solves, and for stand-ins, which spend a larger share of their time on the interface.
    std::array<double, 2> secondsPerWork_{2e-6, 3e-6};
};

} // namespace ifelab
