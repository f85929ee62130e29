#pragma once

#include "core/mesh/simplex.h"

namespace ifelab {

/// Local coordinates, map (x - origin), in which a polynomial is written.
struct Frame {
    Point origin = Point::Zero();
    Eigen::Matrix3d map = Eigen::Matrix3d::Identity();

    /// The reference coordinates of a simplex, centred on its centroid.
    static Frame of(const Simplex& simplex) { return {simplex.centroid(), simplex.barycentricGradients()}; }
};

/// The monomials up to a degree, lower degrees first. A polynomial is a column of coefficients.
class Monomials {
public:
    static constexpr int highestDegree = 6;
    static constexpr int largestSize = 84;

    static const Monomials& of(int dimension, int degree);
    Monomials(int dimension, int degree);

    int dimension() const { return dimension_; }
    int degree() const { return degree_; }
    int size() const { return countOf(exponents_); }
    /// How many have at most this degree.
    int sizeUpTo(int degree) const;
    const std::array<int, 3>& exponents(int monomial) const { return exponents_[monomial]; }
    /// For each variable, the number of the monomial that has one power less of it, or -1 if there is none.
    const std::array<int, 3>& lowered(int monomial) const { return lowered_[monomial]; }

    /// Returns a row for each point, and a column for each monomial.
    Matrix values(const Frame& frame, Points points) const;
    /// Turns each row of values into that of the derivatives along its own direction.
    void differentiateRows(const Frame& frame, Points directions, Eigen::Ref<Matrix> rows) const;
    /// The weighted sums, over the points, of the products of any two monomials.
    Matrix masses(const Frame& frame, Points points, const Vector& weights) const;
    /// The same sums for the dot products of their gradients, given the masses of this degree or of the one below.
    Matrix energies(const Frame& frame, const Matrix& masses) const;
    /// Fills a row for each point with one polynomial's value and gradient.
    void evaluate(const Frame& frame, const double* polynomial, Points points, Eigen::Ref<Matrix> jets) const;
    /// The coefficients of the derivative of each polynomial along a direction in space.
    Matrix derivative(const Frame& frame, const Point& direction, const Matrix& polynomials) const;
    Matrix derivative(const Frame& frame, int axis, const Matrix& polynomials) const {
        return derivative(frame, Point(Point::Unit(axis)), polynomials);
    }
    Matrix laplacian(const Frame& frame, const Matrix& polynomials) const;
    /// Returns a row for each point, with the derivative of that order along the point's own direction.
    Matrix along(const Frame& frame, Points points, Points directions, const Matrix& polynomials, int order = 1) const;
    /// The same polynomials, written in another frame.
    Matrix rewritten(const Frame& from, const Frame& to, const Matrix& polynomials) const;

private:
    int dimension_;
    int degree_;
    std::vector<std::array<int, 3>> exponents_;
    std::vector<std::array<int, 3>> lowered_;
};

} // namespace ifelab
