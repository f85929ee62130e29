#pragma once

#include "core/base/notice.h"
#include "core/scene/scene.h"

namespace ifelab {

/// The scene with the remedy applied, unless that would change nothing, or pass a limit.
std::optional<Scene> remedied(const Scene& scene, const Remedy& remedy);

} // namespace ifelab
