#pragma once

// Find u with c du/dt - div(beta grad u) + q u = f on each side of the interface, a condition on each wall, and
//
//     [u] = a - R (the mean of the two sides' beta du/dn),    [beta du/dn] = b,
//
// where a jump is minus less plus. A steady problem has no term in c.

#include "core/drawing/drawing.h"
#include "core/geometry/cut_mesh.h"
#include "core/geometry/quadrature.h"
#include "core/problem/field.h"
#include "core/problem/step_data.h"

namespace ifelab {

class Formulas;

/// Only the data that its kind uses are compiled.
struct WallCondition {
    WallKind kind = WallKind::Dirichlet;
    PerSide<Field> value;
    PerSide<Field> flux; ///< takes the normal too
    PerSide<Field> transfer;
};

/// Which parts of a problem depend on the time.
struct Changes {
    bool interface = false;
    bool coefficients = false; ///< those of the matrix: beta, reaction, capacity, resistance and transfer
    bool capacity = false;
    bool sources = false;
    bool jumps = false;
    bool walls = false; ///< their values and fluxes
};

/// The data at one moment, as the step that leads to it reads them.
struct Problem : Region {
    /// Throws for any mistake in the scene's formulas, and for input beyond the limits.
    explicit Problem(const Scene& scene, const Moment& moment = {});
    /// At another moment of the scene that `earlier` was made from, which need not be parsed again.
    Problem(const Problem& earlier, const Scene& scene, const Moment& moment);

    double time = 0;
    double endTime = 0; ///< 0 if it is steady
    Changes changes;

    PerSide<Field> beta;
    PerSide<Field> reaction;
    PerSide<Field> capacity;
    PerSide<Field> source;
    /// Only at t = 0, and in the first steps, which read it.
    PerSide<Field> initial;
    bool readsInitialState = false;
    /// These take the normal too.
    Field valueJump;
    Field fluxJump;
    Field resistance;
    /// In the order of wallNames.
    std::vector<WallCondition> walls;

    bool hasExact = false;
    PerSide<Field> exact;
    /// The value, then the derivative along each axis.
    PerSide<Field> exactWithGradient;

    std::vector<DrawingFault> drawingFaults;
    std::vector<Notice> warnings;

    bool isSteady() const { return endTime == 0; }
    bool hasVariableBeta() const { return !beta[Minus].constant() || !beta[Plus].constant(); }
    bool hasSource() const { return !source[Minus].isZero() || !source[Plus].isZero(); }
    bool hasReaction() const { return !reaction[Minus].isZero() || !reaction[Plus].isZero(); }
    bool isDirichlet(int wall) const { return wall != none && walls[wall].kind == WallKind::Dirichlet; }

    /// On the Dirichlet walls. A point that lies in several has the mean of their values.
    Vector boundaryValues(Side side, Points points) const;
    /// The alpha and the b of beta du/dn = b - alpha u, at the points of a rule on a Neumann or Robin wall.
    std::array<Vector, 2> naturalCondition(int wall, Side side, const Rule& rule) const;
    /// Where the typed data on the interface are rough. Empty if they are gentle all over the box.
    CutMesh::Roughness interfaceRoughness() const;

    /// The problem for u less a constant, as far as the walls go. A reaction or a capacity needs a further load.
    Problem loweredBy(double level) const;
    Problem withoutSources() const;
    /// The problem with the same matrix, the value 1 on this wall, and no other data.
    Problem heldAtOne(int wall) const;

    /// The side with the larger beta, if the contrast is so high that rounding there could swamp the other side.
    std::optional<Side> stiffSide(const CutMesh& geometry) const;
    /// Whether the value jump and the flux jump exceed rounding anywhere on this part of the interface.
    std::array<bool, 2> jumpsOn(std::span<const Facet> interface, const Control& control) const;

private:
    /// The largest jumps of the value and the flux, and the largest terms that they are differences of.
    Eigen::Array4d jumpSizesOn(const Rule& interface, std::span<const Id> ends) const;
    class Compiler;

    std::vector<Point> onWalls(Side side, Points points) const;

    std::shared_ptr<const Formulas> formulas_; ///< kept if they will serve for another moment
    double level_ = 0;                         ///< is taken off the walls' values
    int sharedValue_ = none;                   ///< a Dirichlet wall whose value all the others have too
};

} // namespace ifelab
