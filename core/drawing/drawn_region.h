#pragma once

// Boolean operations on drawn curves: which points lie on the minus side, and which parts of the curves bound it.

#include "core/drawing/bezier.h"
#include "core/drawing/drawing_fault.h"
#include "core/drawing/path.h"

namespace ifelab {

/// The minus side of a drawing: the inside of each closed curve, less the curves that lie wholly within it.
///
/// The open curves together bound one more such shape, the background. If no two of them meet in the box, it lies on
/// the left of the first, and crossing any other swaps the side. Otherwise it is the union of the areas on their left.
class DrawnRegion {
public:
    /// Every path must have spans. Throws if they cross too often.
    DrawnRegion(const std::vector<Path>& paths, const Box& rectangle);

    bool contains(const PlanePoint& point) const;
    /// Flat pieces, each with the region on its left.
    const std::vector<Bezier>& boundary() const { return boundary_; }
    /// Whether some part of a curve is no part of the boundary.
    bool hasOverlaps() const { return hasOverlaps_; }
    /// Whether a path crosses or touches itself or another.
    bool isMet(Id path) const { return loops_[path].isMet; }
    const std::vector<DrawingFault>& faults() const { return faults_; }
    /// Points this near each other count as one.
    double resolution() const { return 100 * tolerance_; }

private:
    /// A path as a closed chain of flat pieces. An open path goes on straight for a long way, and is closed far from
    /// the box.
    struct Loop {
        std::vector<Bezier> pieces;
        Id drawn = 0; ///< the number of pieces that belong to the curve; any further ones only close the loop
        bool open = false;
        bool inverted = false;
        BoxTree<PlaneBox> tree;
        std::vector<Id> holes;
        bool isHole = false;
        bool isMet = false;

        bool holds(const PlanePoint& point) const;
    };
    /// A part of a loop that nothing crosses or touches. One probe on each side tells whether all of it is boundary.
    struct Stretch {
        std::vector<Bezier> pieces;
        PlanePoint middle;
        PlanePoint left;
        PlanePoint right;
    };
    /// For each drawn piece of a loop, the parameters at which others meet it.
    using Intersections = std::vector<std::vector<double>>;

    Loop loopOf(const Path& path) const;
    std::vector<Intersections> findIntersections();
    void noteIntersection(Id first, Id second, const PlanePoint& point);
    std::vector<Stretch> stretchesOf(const Loop& loop, Intersections intersections) const;
    void placeProbes(Stretch& stretch) const;
    void orientOpenLoops(const std::vector<std::vector<Stretch>>& stretches);
    void findHoles(const std::vector<std::vector<Stretch>>& stretches);
    void keepIfBoundary(const Stretch& stretch);
    void flag(const PlanePoint& point, const char* reason);

    bool backgroundHolds(const PlanePoint& point) const;
    /// Whether a point lies in a loop and in none of its holes. `states` saves the answers for loops that are asked
    /// again, since a curve may be a hole in many others.
    bool fills(Id loop, const PlanePoint& point, std::vector<std::pair<Id, bool>>& states) const;

    PlaneBox view_;
    double size_;
    double tolerance_;
    std::vector<Loop> loops_;
    std::vector<Id> openLoops_;
    std::vector<Id> backgroundHoles_;
    bool openLoopsMeet_ = false;
    bool backgroundInverted_ = false;
    std::vector<Bezier> boundary_;
    bool hasOverlaps_ = false;
    std::vector<DrawingFault> faults_;
};

} // namespace ifelab
