#pragma once

#include "core/problem/problem.h"

namespace ifelab {

/// Where the Dirichlet data jump: between two walls that meet, inside one wall, or where the interface meets a wall
/// whose values do not jump as u does. The flux grows as 1/r towards such a place, so the energy is infinite.
struct WallJumps {
    /// In 3D these are samples of lines, about one for each cell.
    std::vector<Point> places;
    /// The walls that end at a jump, in ascending order. Their flows are infinite.
    std::vector<int> infiniteWalls;
    /// Whether the interface ends at one, which makes its flow infinite too.
    bool isInterfaceInfinite = false;
    /// Says which flows are infinite and why, if any is.
    std::optional<Notice> warning;
};

WallJumps wallJumpsOf(const Problem& problem, const Mesh& mesh);

} // namespace ifelab
