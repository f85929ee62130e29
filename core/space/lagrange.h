#pragma once

#include "core/space/monomials.h"

namespace ifelab {

/// The standard element on a simplex, with equally spaced nodes: first the vertices, then the others.
struct Lagrange {
    static const Lagrange& of(int dimension, int degree);
    Lagrange(int dimension, int degree);

    int degree;
    /// The barycentric coordinates of each node, times the degree.
    std::vector<std::array<int, 4>> nodes;
    /// In Frame::of(simplex): a column for each shape function, and a last one of zeros for the known part.
    Matrix coefficients;
    /// Column a + dimension b holds the mean of d_a psi_i d_b psi_j over the reference simplex, for all i and j.
    Matrix stiffness;

    int size() const { return countOf(nodes); }
    Point position(const Simplex& simplex, int node) const;
    std::vector<Point> positions(const Simplex& simplex) const;
};

/// The simplex on which Simplex::at is the identity.
Simplex referenceSimplex(int dimension);

} // namespace ifelab
