#pragma once

// Shape functions for the cut cells that no immersed element suits: those with a thin layer, a corner, a junction of
// several materials, or a void. Each piece is then "free": it has a polynomial of its own, and Nitsche's terms join it
// to the others. There is no ghost penalty. These rules keep that stable:
//
// - The basis is orthonormal for beta times the mean of v^2 over the piece, so that no function is faint.
// - A thin piece beside a curved sheet bends with it (gaps.h).
// - The fluxes are averaged, and the jumps penalised, by each piece's own trace constant (assembly/coupling.cpp).
// - A crumb, far shorter than its cell, borrows the functions of a neighbour.
// - Two slivers that lie back to back share one polynomial.

#include "core/methods/method.h"

namespace ifelab {

/// Gives the free pieces of a space their functions.
class FreePieces {
public:
    /// `cells` are the cut cells whose pieces are free, in ascending order.
    FreePieces(const Setup& setup, std::vector<Id> cells, const Control& control);

    /// The number of unknowns that a cell has of its own.
    int ownCount(Id cell) const;
    /// Fills the elements of the cells, and appends to their lists the degrees of freedom that they borrow. The space
    /// must be numbered, and have its other elements and its `one`.
    void complete(Space& space, const Control& control) const;

private:
    /// A cell and one of its pieces.
    using Spot = std::pair<Id, int>;

    /// A piece of the same material in another cell, with the facet towards it.
    struct Neighbour {
        double measure;
        double diameter;
        Spot spot;
    };

    /// The functions that a piece offers to itself and to others.
    struct Source {
        std::span<const Id> dofs;
        Frame frame;
        std::shared_ptr<const Chart> chart;
        const Matrix& coefficients;
        Matrix orthonormal;
    };

    /// A free piece, and where its functions come from.
    struct Member {
        Spot spot;
        Spot host; ///< itself, if it has its own polynomial
        double diameter = 0;
        std::vector<Neighbour> neighbours{};

        // The rest is set only if it has its own polynomial.
        std::vector<Spot> sharers{};
        Frame frame{};
        std::shared_ptr<const Chart> chart{};
        Matrix basis{};
        Matrix orthonormal{};
    };

    const Rule& ruleOf(const Spot& spot) const { return setup_.geometry->cut(spot.first).pieces[spot.second]; }
    /// Returns the member's number, or `none` for a piece that is not free.
    Id memberAt(const Spot& spot) const;
    std::span<const Member> membersOf(Id cell) const;
    bool isCrumb(const Member& member) const;
    void survey(Id cell);
    void joinSlivers();
    void hostCrumbs();
    void makeBasis(Member& member) const;
    Source sourceAt(const Space& space, const Spot& host) const;
    /// Returns the element of a cell, and sets `dofs` to those of its functions.
    Element elementOf(const Space& space, Id cell, std::vector<Id>& dofs) const;

    const Setup& setup_;
    std::vector<Id> cells_;
    std::vector<Member> members_; ///< in ascending order of their spots
};

/// For the inspector: the same functions, as Lagrange polynomials at nodes inside each piece.
Construction explainFreePieces(const Setup& setup, const Space& space, Id cell);

} // namespace ifelab
