#pragma once

#include "core/space/monomials.h"

namespace ifelab {

/// The standard element, which every cell has unless a method gives it another.
struct ReferenceElement {
    enum class Unknown {
        Value,    ///< at the node
        FaceMean, ///< over the face that has the unknown's number, and the node at its middle
    };
    /// A point of the cell, by the weights of its vertices. Those that are not zero tell which vertex, edge or face
    /// holds it, and so which cells share its unknown.
    using Node = std::array<int, 4>;

    /// With equally spaced nodes on a simplex: first the vertices, then the others.
    static const ReferenceElement& lagrange(int dimension, int degree);

    /// The columns of `span` are a basis of the element's polynomials. `degree` is the highest of which it has them
    /// all.
    ReferenceElement(CellShape shape, int degree, const Monomials& monomials, const Matrix& span,
                     std::vector<Node> nodes, Unknown unknown = Unknown::Value);

    CellShape shape;
    int degree;
    const Monomials& monomials;
    std::vector<Node> nodes;
    Unknown unknown;
    /// In the Frame::of a cell's first part: a column for each shape function, and a last one of zeros for the known
    /// part.
    Matrix coefficients;
    /// Column a + dimension b holds the mean of d_a psi_i d_b psi_j over the reference cell, for all i and j.
    Matrix stiffness;

    // The fast paths that it allows.
    bool hasOnlyVertices = false;
    bool hasConstantGradients = false;
    bool isVertexTriangle = false;

    int size() const { return countOf(nodes); }
    bool isOnFace(int node, int face) const;
    Point position(Points corners, int node) const;
    std::vector<Point> positions(Points corners) const;
};

/// The simplex on which Simplex::at is the identity.
Simplex referenceSimplex(int dimension);

} // namespace ifelab
