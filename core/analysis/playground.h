#pragma once

#include "core/analysis/inspection.h"

namespace ifelab {

/// One cell, cut by a circular arc, with nothing to solve. The cell is set in a lattice of copies of itself, so
/// that every method builds its shape functions there just as it does on a mesh.
struct Playground {
    std::array<Point, 3> corners; ///< counter-clockwise
    /// Places on the boundary: k + t lies the fraction t along the edge from corner k. Minus is on the left of the way
    /// from the first to the second.
    std::array<double, 2> ends{0.6, 2.4};
    /// How far the middle of the arc lies to the right of the chord, in lengths of the chord.
    double bend = 0.1;
    PerSide<double> betas{1, 10};
    /// The side of a square, in which methods measure lengths.
    double h = 1;
    /// 3, or 4 for the parallelogram that the triangle is half of. The places of the ends go round the outline.
    int sides = 3;
    /// Whether the problem has these, for which some methods add functions. Time adds those of a reaction.
    bool hasResistance = false;
    bool hasReaction = false;

    /// Copies an inspected cell, as nearly as one cell and one arc can.
    static Playground like(const Inspection& inspection);

    /// The corners, and between the last two the parallelogram's fourth, if it is one.
    std::vector<Point> outline() const;
    /// Returns a playground with the outline of the cells that a method works on, and as nearly the same arc as that
    /// allows.
    Playground shapedFor(const MethodChoice& method) const;

    Point end(int which) const;
    Point middle() const;
    /// These three stop short of a degenerate cell or arc.
    void moveCorner(int corner, const Point& to);
    void moveEnd(int which, const Point& towards);
    void moveMiddle(const Point& towards);

    Inspection inspect(const MethodChoice& method, const Control& control = {}) const;
};

} // namespace ifelab
