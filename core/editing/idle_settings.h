#pragma once

#include "core/base/notice.h"
#include "core/scene/scene_file.h"

namespace ifelab {

/// A warning for each setting of a parameter that no formula uses, where the scene has others that may have been meant.
std::vector<Notice> idleSettingWarnings(const Scene& scene, const std::vector<Setting>& settings);

} // namespace ifelab
