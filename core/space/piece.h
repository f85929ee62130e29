#pragma once

#include "core/space/monomials.h"

#include <string>

namespace ifelab {

/// Curvilinear coordinates over a cell.
class Chart {
public:
    struct Local {
        Point at;
        Eigen::Matrix3d jacobian;
    };

    virtual ~Chart() = default;
    virtual Local at(const Point& point) const = 0;
    /// Of the coordinates, along a straight line.
    virtual Point secondDerivative(const Point& point, const Point& direction) const = 0;
    /// What the coordinates xi and eta mean, for a reader.
    virtual std::string legend(bool latex) const = 0;
};

/// The shape functions on one side of one cell. They are polynomials in x, or in the coordinates of a chart. Whoever
/// needs their values asks here, and need not know which.
struct Piece {
    const Monomials& monomials;
    Frame frame;
    /// A column for each unknown of the cell, and a last one for the known function that builds in jump data.
    const Matrix& coefficients;
    const Chart* chart = nullptr;

    /// A row for each point and a column for each function, the known one last: the values, or, if each point has a
    /// direction, the first or second derivatives along it.
    Matrix tabulate(Points points, Points directions = {}, int order = 1) const;
    /// The values and the first derivatives at once, into the caller's memory.
    void tabulate(Points points, Points directions, Eigen::Ref<Matrix> values, Eigen::Ref<Matrix> slopes) const;
    Matrix laplacians(Points points) const;

    // Sums of what tabulate gives, which polynomials have a cheaper way to.

    /// Of weights times the unknowns' functions.
    Vector moments(Points points, const Vector& weights) const;
    /// Of weights times the products of gradients: a row for each unknown, and a column for each function.
    Matrix energies(Points points, const Vector& weights) const;
    /// The same for the products of values.
    Matrix masses(Points points, const Vector& weights) const;

    /// Writes the polynomial of the known function plus the combination that has these values of the unknowns.
    void combine(const Vector& values, std::span<const Id> dofs, double* polynomial) const;
    /// Fills a row for each point with the value and the gradient of such a polynomial.
    void evaluate(const double* polynomial, Points points, Eigen::Ref<Matrix> jets) const;
};

} // namespace ifelab
