#pragma once

// The problem to solve: find u that meets the equation of each Material where that lies, the conditions of a Contact
// where two meet, and a condition on each wall and on the surface of each void.

#include "core/drawing/drawing.h"
#include "core/geometry/cut_mesh.h"
#include "core/geometry/quadrature.h"
#include "core/problem/contact.h"
#include "core/problem/material.h"
#include "core/problem/step_data.h"

namespace ifelab {

class Formulas;

/// The condition on one wall of the box, or on the surface of a void. Each datum has a field for each material that it
/// may act on. Only the data that its kind uses are compiled.
struct WallCondition {
    WallKind kind = WallKind::Dirichlet;
    std::vector<Field> value;
    std::vector<Field> flux; ///< takes the normal too
    std::vector<Field> transfer;

    /// Whether no heat passes.
    bool isInsulated() const;
};

/// The surface of a void is numbered like a wall, after those of the box.
constexpr int surfaceNumberOf(Side side) {
    return static_cast<int>(wallNames.size()) + side;
}

constexpr bool isSurface(int wall) {
    return wall >= surfaceNumberOf(Minus);
}

/// Which parts of a problem depend on the time.
struct Changes {
    bool interface = false;    ///< or any other boundary between materials
    bool coefficients = false; ///< those of the matrix: beta, reaction, capacity, resistance and transfer
    bool capacity = false;
    bool sources = false;
    bool jumps = false;
    bool walls = false; ///< their values and fluxes
};

/// The data at one moment, as the step that leads to it reads them.
struct Problem : Surroundings {
    /// Throws for any mistake in the scene's formulas, and for input beyond the limits.
    explicit Problem(const Scene& scene, const Moment& moment = {});
    /// The problem at another moment of the scene that `earlier` was made from, which need not be parsed again.
    Problem(const Problem& earlier, const Scene& scene, const Moment& moment);

    double time = 0;
    double endTime = 0; ///< 0 if it is steady
    Changes changes;

    std::shared_ptr<const Partition> partition;
    /// These lists have an entry for each Side. That of a void is never read.
    std::vector<Material> materials;
    std::vector<std::string> tables; ///< in the scene, such as "regions.core"
    /// The sides that are no voids.
    std::vector<Side> solids;
    /// The conditions where minus meets plus.
    Contact contact;
    /// The state at t = 0. The first steps read it from this formula.
    std::vector<Field> initial;
    bool readsInitialState = false; ///< true at t = 0, and while the scheme's du/dt still involves `initial`
    /// In the order of wallNames.
    std::vector<WallCondition> walls;
    /// The condition on the surface of each void.
    std::map<Side, WallCondition> surfaces;

    bool hasExact = false;
    std::vector<Field> exact;
    /// The value, then the derivative along each axis.
    std::vector<Field> exactWithGradient;

    std::vector<DrawingFault> drawingFaults;
    std::vector<Notice> warnings;
    /// Warnings of the seams in beta, for the methods that do not follow them.
    std::vector<Notice> seamWarnings;

    bool isSteady() const { return endTime == 0; }
    bool hasVariableBeta() const {
        return anyMaterial([](const Material& each) { return !each.conductivity().constant(); });
    }
    bool hasSource() const {
        return anyMaterial([](const Material& each) { return !each.source().isZero(); });
    }
    bool hasReaction() const { return anyMaterial(&Material::hasReaction); }
    template <class Test>
    bool anyMaterial(const Test& test) const {
        return std::ranges::any_of(solids, [&](Side side) { return std::invoke(test, materials[side]); });
    }
    /// Words for a material in a message, such as "the minus side" or "the region core".
    std::string wordsFor(Side side) const;

    /// The conditions between the two pieces of a facet. Where a region meets anything, u and its flux are continuous,
    /// or jump as the exact solution does.
    const Contact& contactOf(const Facet& facet) const;

    /// The condition on a wall or a surface, by its number.
    const WallCondition& conditionOf(int wall) const {
        return isSurface(wall) ? surfaces.at(static_cast<Side>(wall - surfaceNumberOf(Minus))) : walls[wall];
    }
    bool isDirichlet(int wall) const { return wall != none && conditionOf(wall).kind == WallKind::Dirichlet; }
    std::vector<Mesh::WallFace> dirichletFaces(const Mesh& mesh) const;
    /// Returns the given values at points of the Dirichlet walls. A point that lies in several has the mean of their
    /// values.
    Vector boundaryValues(Side side, Points points) const;
    /// Returns the given values on a facet of a Dirichlet wall or surface.
    Vector givenValuesOn(const Facet& facet) const;

    /// Returns the points of a facet at which to read the beta of its first or second piece. Beta may jump on the facet
    /// itself, so these lie a few roundings inside the piece. `moved` holds them if they are not the rule's own.
    Points pointsInside(const Facet& facet, int piece, std::vector<Point>& moved) const;
    /// Returns the alpha and the b of beta du/dn = b - alpha u, at the points of a rule on a Neumann or Robin wall or
    /// surface.
    std::array<Vector, 2> naturalCondition(int wall, Side side, const Rule& rule) const;
    /// Returns a test of whether a Gauss rule could miss something of the typed data on the interface in a box. The
    /// test is empty if the data are gentle everywhere.
    CutMesh::Roughness interfaceRoughness() const;

    /// Returns the problem for u - level, by subtracting that constant from the walls' values. The source is unchanged,
    /// so the caller must add -level (q + inertia c) to the load.
    Problem loweredBy(double level) const;
    Problem withoutSources() const;
    /// The problem with the same matrix, the value 1 on this wall, and no other data.
    Problem heldAtOne(int wall) const;

    /// The side with the largest beta, if the contrast is so high that rounding there could swamp another side.
    std::optional<Side> stiffSide(const CutMesh& geometry) const;
    /// Whether the value jump and the flux jump exceed rounding anywhere on this part of the interface.
    std::array<bool, 2> jumpsOn(std::span<const Facet> interface, const Control& control) const;

private:
    /// The largest jumps of the value and the flux, and the largest terms that they are differences of.
    Eigen::Array4d jumpSizesOn(const Facet& facet) const;
    class Compiler;

    std::vector<Point> onWalls(Side side, Points points) const;

    Contact perfectContact_;
    std::map<PerSide<Side>, Contact> regionContacts_; ///< only with an exact solution
    std::shared_ptr<const Formulas> formulas_;        ///< kept if they will serve for another moment
    double level_ = 0;                                ///< is taken off the walls' values
    int sharedValue_ = none;                          ///< a Dirichlet wall whose value all the others have too
};

} // namespace ifelab
