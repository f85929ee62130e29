#pragma once

#include "core/scene/examples.h"
#include "core/solution/load.h"

namespace ifelab {

/// Reads a scene from a file or a built-in example.
inline Scene loadScene(const std::string& fileOrExample, const std::vector<Setting>& settings = {}) {
    return sceneFromText(fileOrBuiltIn(fileOrExample, "examples"), settings);
}

} // namespace ifelab
