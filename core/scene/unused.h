#pragma once

#include "core/base/notice.h"
#include "core/scene/scene.h"

namespace ifelab {

/// A warning for each reason why some of the scene's data have no effect: an exact solution overrides them, they need
/// [time], or their wall is of a kind that has no use for them.
std::vector<Notice> unusedDataWarnings(const Scene& scene);

/// Without any of those data.
Scene withoutUnusedData(Scene scene);
/// Without those that an exact solution overrides.
Scene withoutDerivedData(const Scene& scene);

} // namespace ifelab
