#pragma once

// Finds and removes the data of a scene that have no effect on its solution.

#include "core/base/notice.h"
#include "core/scene/scene.h"

namespace ifelab {

/// A warning for each reason why some of the scene's data have no effect: an exact solution overrides them, they need
/// [time], or their wall is of a kind that has no use for them.
std::vector<Notice> unusedDataWarnings(const Scene& scene);

/// Removes all the data that `unusedDataWarnings` warns of.
Scene withoutUnusedData(Scene scene);
/// Removes only the data that an exact solution overrides.
Scene withoutDerivedData(const Scene& scene);

} // namespace ifelab
