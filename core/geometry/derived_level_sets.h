#pragma once

// Level sets that are derived from others, for cells that hold several sheets of interface.

#include "core/geometry/roots.h"
#include <memory>

namespace ifelab {

/// Returns the t for which point + t direction is a zero of the level set, by Newton's method from `start`.
Root rootAlong(const LevelSet& levelSet, const Point& point, const Point& direction, double start = 0);

/// A level set whose bounds are estimated from samples. They guide the bisection of a cell, and prove nothing.
class SampledLevelSet : public LevelSet {
public:
    using LevelSet::LevelSet;
    Enclosure over(const Box& box) const override;
};

/// The values that one level set has on the zeros of another, carried along a direction. Its own zeros are the shadow
/// which the crossing of the two sheets casts in that direction. Both level sets must outlive it.
class Shadow final : public SampledLevelSet {
public:
    Shadow(const LevelSet& sheet, const LevelSet& other, Point direction)
        : SampledLevelSet(sheet.tolerance()), sheet_(sheet), other_(other), direction_(std::move(direction)) {}

    Sample at(const Point& point) const override;
    /// Whether samples show that the sheets cross over a simplex. Sheets that coincide do not.
    bool changesSignOn(const Simplex& simplex) const;

private:
    const LevelSet& sheet_;
    const LevelSet& other_;
    Point direction_;
};

/// The slope of a level set along a direction. Where one smooth formula has two sheets close together, as a thin
/// ellipse has, this is zero between them, and so tells them apart.
class Ridge final : public SampledLevelSet {
public:
    /// Returns null unless the level set has a single trough or crest along some direction in this convex cell,
    /// and is no blob there.
    static std::shared_ptr<const Ridge> in(const std::shared_ptr<const LevelSet>& levelSet, Points corners);

    /// `across` is about as long as the cell.
    Ridge(std::shared_ptr<const LevelSet> levelSet, Point across)
        : SampledLevelSet(levelSet->tolerance()), levelSet_(std::move(levelSet)), across_(std::move(across)) {}

    Sample at(const Point& point) const override;
    /// The value of the level set on the ridge, as seen from a point, with the sign that makes it negative if there are
    /// two sheets.
    double depthAt(const Point& point) const;
    /// About how large this function is on the two sheets beside a point.
    double valueOnSheetsNear(const Point& point) const;
    /// The sign of the level set away from the ridge.
    int outerSignAt(const Point& point) const { return at(point).gradient.dot(across_) < 0 ? -1 : 1; }
    /// Like rootAlong, for the sheet that lies on the side of the ridge where it has this sign.
    Root sheetAlong(const Point& point, const Point& direction, int sign) const;

private:
    /// `turn` is how much the level set's slope grows across the ridge.
    bool isOfBlob(Points corners, double turn) const;

    std::shared_ptr<const LevelSet> levelSet_;
    Point across_;
};

} // namespace ifelab
