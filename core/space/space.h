#pragma once

// The one idea that carries every method: on each side of each cell, the shape functions are a Piece.

#include "core/mesh/mesh.h"
#include "core/space/piece.h"
#include "core/space/reference_element.h"

#include <memory>

#include <unordered_map>

namespace ifelab {

/// The shape functions of a cell that is not the reference element.
struct Element {
    PerSide<Frame> frames;
    /// A column of monomial coefficients for each unknown of the cell, and a last column for the known polynomial that
    /// builds in jump data. An empty matrix stands for the other side's.
    PerSide<Matrix> coefficients;
    /// If there is one, the frames and the monomials are in its coordinates.
    std::shared_ptr<const Chart> chart{};
    /// The other functions span a complement of the constants if this many of the first are left out. It is 2 if each
    /// piece has a constant of its own.
    int constants = 1;
};

/// The element whose first functions are these combinations of the given one's. The rest stay as they are.
Element recombined(Element element, const Matrix& combinations);

/// A degree of freedom.
struct Dof {
    Point at;
    Side side = Minus;
    /// Whether it is the value at that point on that side, or the mean over its face. If not, it belongs to one cell
    /// alone.
    bool nodal = true;
};

/// In a reconstructed space the unknowns are values at scattered points. Each uncut cell fits a polynomial to some of
/// them, and is the host of every piece that has this polynomial.
struct Hosts {
    std::vector<PerSide<Id>> ofCell; ///< an uncut cell is its own on both sides
    /// A host's polynomial is written in the frame that has its centre, and this map.
    std::vector<Point> centres;
    Eigen::Matrix3d map = Eigen::Matrix3d::Identity();

    bool isHost(Id cell) const { return ofCell[cell][Minus] == cell; }
};

struct Space {
    Space() = default;
    Space(std::shared_ptr<const Mesh> mesh, const ReferenceElement& reference);

    std::shared_ptr<const Mesh> mesh;
    int degree = 1;
    /// The free ones come first. The others have Dirichlet values.
    std::vector<Dof> dofs;
    Id freeCount = 0;
    Vector fixedValues;
    /// The degrees of freedom of the function 1. Empty if they are all 1.
    Vector one;
    /// For a standard cell, in the order of the reference element's nodes.
    Lists cellDofs;
    /// Whether the mesh is structured, and like nodes are mostly numbered in turn along its lines.
    bool runsAlongLines = false;
    /// Whether the free ones are the inner vertices of a structured mesh, in its order.
    bool isOnLattice = false;
    /// Null unless the space is reconstructed. The frames are then the hosts', and not the elements'.
    std::shared_ptr<const Hosts> hosts;
    /// Whether the unknowns are the coefficients of those hosts' polynomials themselves, cell by cell.
    bool isOnHosts = false;

    /// On a mesh that is fitted to chords: for a cell that holds a sliver of the other side, between a chord and its
    /// arc, a neighbour on that other side.
    std::unordered_map<Id, std::pair<Side, Id>> sliverNeighbours;

    /// The cell whose function gives the solution on one side of a cell. A sliver's own function has the gradient of
    /// the wrong material, so a sliver is read from its neighbour.
    Id cellToRead(Id cell, Side side) const {
        const auto found = sliverNeighbours.empty() ? sliverNeighbours.end() : sliverNeighbours.find(cell);
        return found != sliverNeighbours.end() && found->second.first == side ? found->second.second : cell;
    }
    double oneOf(Id dof) const { return one.size() == 0 ? 1 : one[dof]; }
    const Monomials& monomials() const { return reference_->monomials; }
    const ReferenceElement& reference() const { return *reference_; }

    bool isStandard(Id cell) const { return elementOf_.empty() || elementOf_[cell] == none; }
    /// Defined for both sides of every cell, so that no caller can ask for a piece that is missing.
    Piece piece(Id cell, Side side) const;
    Piece piece(const Element& element, Side side) const;
    /// The reference element on a cell.
    Piece standardPiece(Id cell) const;
    /// Fills a row for each point with the value and the gradient, on one piece, of the function that has these values
    /// of all the degrees of freedom.
    void evaluate(const Vector& values, Id cell, Side side, Points points, const Eigen::Ref<Matrix>& jets) const;

    /// Makes room for the elements of these cells, which may then be filled in parallel.
    void reserveElements(const std::vector<Id>& cells);
    /// Gives a cell the element for which another has room.
    void shareElement(Id cell, Id owner) { elementOf_[cell] = elementOf_[owner]; }
    Element& element(Id cell) { return elements_[elementOf_[cell]]; }
    const Element& element(Id cell) const { return elements_[elementOf_[cell]]; }
    /// Whether all the unknowns have the same functions in both, for two spaces that are numbered alike.
    bool hasSameFunctions(const Space& other) const;

private:
    const ReferenceElement* reference_ = nullptr;
    std::vector<Eigen::Matrix3d> maps_; ///< of the frames of one period of cells, if the mesh has one
    std::vector<Id> elementOf_;
    std::vector<Element> elements_;
};

} // namespace ifelab
