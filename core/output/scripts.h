#pragma once

// Python and shell scripts that reproduce what the window shows. A script holds the whole scene, and so needs no file.

#include "core/base/types.h"
#include "core/scene/scene.h"

namespace ifelab {

/// What the window shows.
struct Reproduction {
    Scene scene;
    /// The step in time or the mesh of the refinement, if it is not the last.
    std::optional<int> step;
    std::optional<MethodChoice> comparison;
    std::optional<int> comparisonStep;
    /// A point of the inspected cell.
    std::optional<Point> inspected;
    /// Whether the scene was changed while its time ran. A script cannot repeat that, and says so.
    bool isSteered = false;
};

std::string pythonFor(const Reproduction& shown);
/// For a POSIX shell.
std::string commandsFor(const Reproduction& shown);

} // namespace ifelab
