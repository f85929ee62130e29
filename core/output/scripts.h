#pragma once

// Text that does again, outside the window, what the window shows. It holds the whole scene, and so needs no file.

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

struct Reproduction {
    Scene scene;
    /// The step in time or the mesh of the refinement, if it is not the last.
    std::optional<int> step;
    std::optional<MethodChoice> comparison;
    std::optional<int> comparisonStep;
    /// A point of the inspected cell.
    std::optional<Point> inspected;
    /// Whether the scene was changed while its time ran, which no script does again.
    bool isSteered = false;
};

std::string pythonFor(const Reproduction& shown);
/// For a POSIX shell.
std::string commandsFor(const Reproduction& shown);

} // namespace ifelab
