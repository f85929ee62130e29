#pragma once

#include "core/base/types.h"

namespace ifelab {

/// The sum of r^5 about some places in the plane, plus a quadratic, that takes given values there.
///
/// Summing every term at every point of a fine grid would take longer than a solve. So a box is divided into tiles. On
/// each, the terms that are smooth there are summed only at Chebyshev points and interpolated, each to about 1e-10.
class Polyharmonic {
public:
    Polyharmonic(Points places, const Vector& values, const Box& box);

    /// The values at (xs[i], ys[j]), which must ascend and lie in the box.
    Matrix onGrid(const Vector& xs, const Vector& ys) const;

private:
    struct Term {
        double x;
        double y;
        double weight;
    };
    struct Tile {
        std::vector<Term> rough;
        Matrix smoothSum; ///< of the other terms and the quadratic, at the Chebyshev points
    };

    static Matrix sumOnGrid(const std::vector<Term>& terms, const Vector& xs, const Vector& ys);
    Tile makeTile(int column, int row, Points places, const Vector& weights) const;

    Point corner_;
    double tileSide_;
    std::array<int, 2> tileCounts_;
    std::vector<Tile> tiles_;
};

} // namespace ifelab
