#pragma once

#include "core/scene/scene.h"

namespace ifelab {

/// Learns how long solves take here, to tell when a coarser scene must stand in for one that changes under the pointer.
class Pace {
public:
    /// Nothing if the scene itself is quick enough, or cannot be solved as it stands.
    std::optional<Scene> standInFor(const Scene& scene) const;
    void learn(const Scene& scene, double seconds, bool isStandIn);

private:
    /// Seconds for a unit of work, in true solves and in stand-ins, which spend a larger share on the interface.
    std::array<double, 2> rates_{2e-6, 3e-6};
};

} // namespace ifelab
