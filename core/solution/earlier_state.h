#pragma once

#include "core/assembly/integrals.h"
#include "core/solution/solution.h"

namespace ifelab {

/// A solution of an earlier time, read at the quadrature points of a later space.
///
/// It is read as it was: each point by its old side. Continuing the new side's polynomial would be more accurate for a
/// smooth solution, but lets a decaying one grow. The initial state is read from its formula.
///
/// The later rules know nothing of the kink that the state has on the earlier interface, and would lose or make heat
/// there. So in each cell that was cut, a polynomial is added that gives the state the moments which its own rules
/// find.
class EarlierState {
public:
    /// Whether a point that the interface has swept over has the jump [u] applied to its value. TakeJump is for the
    /// states in du/dt, where changing sides must cost no heat. KeepValue is for measuring the change u - u(0).
    enum class Swept { TakeJump, KeepValue };

    EarlierState(const Solution& earlier, const Solution& later, Swept swept, const Control& control);

    Vector operator()(const PieceBatch& pieces) const;

private:
    struct Correction {
        Frame frame;
        Vector coefficients;
    };

    Vector uncorrected(const PieceBatch& pieces) const;
    /// `parent` is a cell of the mesh that both spaces were made from.
    Correction correctionIn(Id parent) const;
    /// Writes the values in the k-th cell: all, or only those of the points that were in a piece of another number.
    void readPiece(const PieceBatch& pieces, Id k, bool onlySwept, Vector& values) const;
    Vector inPiece(Id cell, int piece, Side side, Points points) const;
    /// The values at points of a cell that lay in a void: those of the body nearby.
    Vector uncovered(Id cell, Points points) const;
    Vector exactJump(Side from, Side to, Points points) const;
    Point footOf(const Point& point) const; ///< projects onto the interface of `sweeping_`, along grad phi
    /// What the earlier value at a point becomes when the interface sweeps over it.
    double acrossJump(double value, const Point& point, Side towards) const;

    const Solution& earlier_;
    const Solution& later_;
    /// The problem whose interface and value jump a swept point meets. It is the earlier one, unless the box then held
    /// no interface.
    const Problem& sweeping_;
    const CutMesh& geometry_;
    bool isInitial_;
    bool hasSameMesh_;
    bool hasSamePieces_;
    /// Where u jumps across a moving interface, a point that it sweeps over takes that jump at no cost in heat.
    bool carriesJump_;
    /// At a region, u jumps only if an exact solution does. That then gives the jumps between all the materials.
    bool carriesExactJumps_;
    std::unordered_map<Id, Correction> corrections_;
};

} // namespace ifelab
