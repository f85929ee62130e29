#pragma once

// A finite element space. Every method is described in the same way: on each piece of each cell the shape functions are
// a Piece, each of them belongs to a degree of freedom, and Constraints say which of those are unknown.

#include "core/mesh/mesh.h"
#include "core/polynomials/piece.h"
#include "core/polynomials/reference_element.h"
#include "core/space/constraints.h"

#include <memory>
#include <unordered_map>

namespace ifelab {

/// The shape functions of a cell that is not the reference element. Each list has an entry for each piece of the cell.
struct Element {
    std::vector<Frame> frames = std::vector<Frame>(2);
    /// A column of monomial coefficients for each shape function, and a last column for the known polynomial that
    /// builds in jump data. An empty matrix means that the piece has the functions of the first piece that has any.
    std::vector<Matrix> coefficients = std::vector<Matrix>(2);
    /// If a piece has one, its frame and its monomials are in that chart's coordinates. The list may be empty.
    std::vector<std::shared_ptr<const Chart>> charts{};
    /// The dimension of the stiffness matrix's null space: 1 for the constant, or 2 if each piece has its own.
    /// The penalties drop this many of the first shape functions, and the stiffness matrix of the rest must be
    /// definite.
    int constants = 1;
    /// Only for a cell whose pieces are free (methods/free_pieces.h): the polynomials of each piece that are
    /// orthonormal in energy. They give its trace constants, in place of the cell's stiffness matrix.
    std::vector<Matrix> orthonormal{};
    /// How many of the last shape functions belong to other cells.
    int borrowed = 0;

    bool isFree() const { return !orthonormal.empty(); }
    const Chart* chartOf(int piece) const { return charts.empty() ? nullptr : charts[piece].get(); }
};

/// Returns the element whose first functions are these combinations of the given one's. The rest stay as they are.
Element recombined(Element element, const Matrix& combinations);

/// A degree of freedom.
struct Dof {
    Point at;
    Side side = Minus;
    /// True if it is the value at that point on that side, or the mean over its face. False if it is the coefficient of
    /// a function that has no node.
    bool nodal = true;
};

/// The global basis functions that are not zero on one cell.
struct CellBasis {
    std::vector<Id> dofs; ///< unknown or fixed ones, never dependent ones
    Element element;
};

struct Space {
    Space() = default;
    Space(std::shared_ptr<const Mesh> mesh, const ReferenceElement& reference)
        : mesh(std::move(mesh)), degree(reference.degree), reference_(&reference) {}

    std::shared_ptr<const Mesh> mesh;
    int degree = 1;
    /// The unknown and the fixed degrees of freedom. The dependent ones, which follow them, have no place and no entry.
    std::vector<Dof> dofs;
    Constraints constraints;
    /// The values that the function 1 gives the degrees of freedom. Empty if they are all 1.
    Vector one;
    /// The degree of freedom of each shape function of each cell. A cell in a void has none.
    Lists cellDofs;

    /// On a mesh that is fitted to chords: for a cell that holds a sliver of the other side, between a chord and its
    /// arc, a neighbour on that other side.
    std::unordered_map<Id, std::pair<Side, Id>> sliverNeighbours;

    /// The cell whose function gives the solution on one side of a cell. A sliver's own function has the gradient of
    /// the wrong material, so a sliver is read from its neighbour.
    Id cellToRead(Id cell, Side side) const {
        const auto found = sliverNeighbours.empty() ? sliverNeighbours.end() : sliverNeighbours.find(cell);
        return found != sliverNeighbours.end() && found->second.first == side ? found->second.second : cell;
    }
    Id unknownCount() const { return constraints.unknownCount(); }
    Id dofCount() const { return constraints.dofCount(); }
    double oneOf(Id dof) const { return one.size() == 0 ? 1 : one[dof]; }
    /// Tests a load, on the unknowns or on all the degrees of freedom, with the function 1.
    double totalOf(const Vector& load) const { return one.size() == 0 ? load.sum() : load.dot(one.head(load.size())); }
    const Monomials& monomials() const { return reference_->monomials; }
    const ReferenceElement& reference() const { return *reference_; }

    bool isStandard(Id cell) const { return elementOf_.empty() || elementOf_[cell] == none; }
    bool isFree(Id cell) const { return cell != none && !isStandard(cell) && element(cell).isFree(); }
    /// The degrees of freedom of a cell, but for those that it borrows.
    std::span<const Id> ownDofs(Id cell) const {
        return cellDofs[cell].first(cellDofs[cell].size() - (isStandard(cell) ? 0 : element(cell).borrowed));
    }
    /// The pieces are numbered as in the CutMesh. One that the element lacks has the functions of the first that it
    /// has.
    Piece piece(Id cell, int piece) const;
    Piece piece(const Element& element, int piece) const;
    /// The reference element on a cell.
    Piece standardPiece(Id cell) const { return {monomials(), Frame::of(mesh->part(cell)), reference().coefficients}; }
    CellBasis basisOn(Id cell) const;
    /// Fills a row for each point with the value and the gradient, on one piece, of the function that has these values
    /// of all the degrees of freedom.
    void evaluate(const Vector& values, Id cell, int piece, Points points, const Eigen::Ref<Matrix>& jets) const;
    Vector laplacians(const Vector& values, Id cell, int piece, Points points) const;

    /// Makes room for the elements of these cells, which may then be filled in parallel.
    void reserveElements(const std::vector<Id>& cells);
    Element& element(Id cell) { return elements_[elementOf_[cell]]; }
    const Element& element(Id cell) const { return elements_[elementOf_[cell]]; }
    /// Whether all the unknowns have the same functions in both, for two spaces that are numbered alike.
    bool hasSameFunctions(const Space& other) const;

private:
    const ReferenceElement* reference_ = nullptr;
    std::vector<Id> elementOf_;
    std::vector<Element> elements_;
};

} // namespace ifelab
