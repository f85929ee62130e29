#pragma once

#include "core/polynomials/monomials.h"

namespace ifelab {

/// The standard element, which every cell has unless a method gives it another.
struct ReferenceElement {
    enum class Unknown {
        Value,       ///< at the node
        FaceMean,    ///< unknown k is the mean over face k, and its node is the middle of that face
        Coefficient, ///< unknown k is the coefficient of monomial k, and its node means nothing
    };
    /// A point of the cell, by the weights of its vertices. Those that are not zero tell which vertex, edge or face
    /// holds it, and so which cells share its unknown.
    using Node = std::array<int, 4>;

    /// Returns the element of all polynomials of a degree on a simplex. By default it is Lagrange's, with equally
    /// spaced nodes, of which the vertices come first.
    static const ReferenceElement& onSimplex(int dimension, int degree, Unknown unknown = Unknown::Value);

    /// The columns of `span` are a basis of the element's polynomials. `degree` is the highest of which it has them
    /// all.
    ReferenceElement(CellShape shape, int degree, const Monomials& monomials, const Matrix& span,
                     std::vector<Node> nodes, Unknown unknown = Unknown::Value);

    CellShape shape;
    int degree;
    const Monomials& monomials;
    std::vector<Node> nodes;
    Unknown unknown;
    /// A column of monomial coefficients for each shape function, and a last one of zeros for the known function. The
    /// monomials are in the Frame::of a cell's first simplex.
    Matrix coefficients;
    /// Entry (i + size() * j, a + dimension * b) is the mean of dpsi_i/dx_a dpsi_j/dx_b over the reference cell.
    Matrix stiffness;

    bool hasOnlyVertices = false; ///< whether the unknowns are the values at the vertices
    bool hasConstantGradients = false;

    int size() const { return countOf(nodes); }
    bool isOnFace(int node, int face) const;
    Point position(Points corners, int node) const;
    std::vector<Point> positions(Points corners) const;
};

/// The simplex on which Simplex::at is the identity.
Simplex referenceSimplex(int dimension);

} // namespace ifelab
