#pragma once

#include "core/polynomials/monomials.h"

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
    /// Returns the second derivative of the coordinates along a straight line through the point.
    virtual Point secondDerivative(const Point& point, const Point& direction) const = 0;
    /// Returns the Laplacian of the coordinates. `there` is at(point). The default serves a chart in the plane.
    virtual Point laplacian(const Point& point, const Local& /*there*/) const {
        return secondDerivative(point, Point::UnitX()) + secondDerivative(point, Point::UnitY());
    }
    /// What the coordinates xi and eta mean, for a reader.
    virtual std::string legend(bool latex) const = 0;
};

/// The shape functions on one side of one cell. They are polynomials in x, or in the coordinates of a chart. Whoever
/// needs their values asks here, and need not know which.
struct Piece {
    const Monomials& monomials;
    Frame frame;
    /// A column for each unknown of the cell, and a last one for the "known function": a particular solution of the
    /// jump conditions, which enters u_h with the coefficient 1.
    const Matrix& coefficients;
    const Chart* chart = nullptr;

    /// Returns a row for each point and a column for each function, the known one last. The entries are the values, or,
    /// if each point has a direction, the first or second derivatives along it.
    Matrix tabulate(Points points, Points directions = {}, int order = 1) const;
    /// Writes the values and the first derivatives at once, into the caller's memory.
    void tabulate(Points points, Points directions, const Eigen::Ref<Matrix>& values,
                  const Eigen::Ref<Matrix>& slopes) const;
    Matrix laplacians(Points points) const;

    // Integrals, given the points and the weights of a rule. For polynomials these are cheaper than sums of a table.

    /// Integrates each shape function, without the known one. Each column of weights gives a column of the result.
    Matrix moments(Points points, const Eigen::Ref<const Matrix>& weights) const;
    /// Integrates grad v_i . grad v_j, with a row for each shape function, and a column for the known function too.
    Matrix energies(Points points, const Vector& weights) const;
    /// Integrates v_i v_j, in the same layout.
    Matrix masses(Points points, const Vector& weights) const;

    /// Writes the polynomial of the known function plus the combination that has these values of the unknowns.
    void combine(const Vector& values, std::span<const Id> dofs, double* polynomial) const;
    /// Fills a row for each point with the value and the gradient of such a polynomial.
    void evaluate(const double* polynomial, Points points, Eigen::Ref<Matrix> jets) const;
};

} // namespace ifelab
