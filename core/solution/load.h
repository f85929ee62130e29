#pragma once

#include "core/scene/scene_file.h"

namespace ifelab {

/// Like readScene, but a setting that changes the method keeps the nearest degree that the new one has, and only those
/// of the file's options that it knows.
Scene sceneFromText(std::string_view toml, const std::vector<Setting>& settings = {});

} // namespace ifelab
