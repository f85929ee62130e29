#pragma once

#include "core/analysis/errors.h"
#include "core/pictures/tessellation.h"

namespace ifelab {

/// A solution's values at the points of a tessellation. Each point is evaluated with the function of its own piece.
struct Fields {
    Vector solution;
    Eigen::MatrixX3d flux; ///< -beta grad u_h
    Vector error;          ///< u_h - u; empty without a reference
};

/// A tile whose cell is `none` may span several cells, which are then looked up point by point.
Fields sampleFields(const Tessellation& tiles, const Solution& solution, const ReferenceSolution& reference,
                    const Control& control = {});

} // namespace ifelab
