#pragma once

#include "core/base/notice.h"
#include "core/scene/scene_file.h"

namespace ifelab {

/// Warns of each setting that gives a value to a parameter which no formula uses. That is probably a misspelling,
/// provided that the scene does use other parameters.
std::vector<Notice> unusedSettingWarnings(const Scene& scene, const std::vector<Setting>& settings);

} // namespace ifelab
