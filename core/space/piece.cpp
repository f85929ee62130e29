#include "core/space/piece.h"

namespace ifelab {
namespace {

/// Points and directions in the coordinates that the polynomials are written in.
class InCoordinates {
public:
    InCoordinates(const Chart* chart, Points inSpace, Points along = {}) : points(inSpace), directions(along) {
        if (chart == nullptr)
            return;
        for (std::size_t i = 0; i < inSpace.size(); ++i) {
            const Chart::Local local = chart->at(inSpace[i]);
            mapped_.push_back(local.at);
            jacobians.push_back(local.jacobian);
            if (!along.empty())
                turned_.emplace_back(local.jacobian * along[i]);
        }
        points = mapped_;
        directions = turned_;
    }
    InCoordinates(const InCoordinates&) = delete;
    InCoordinates& operator=(const InCoordinates&) = delete;

    Points points;
    Points directions;
    std::vector<Eigen::Matrix3d> jacobians; ///< only with a chart

private:
    std::vector<Point> mapped_;
    std::vector<Point> turned_;
};

} // namespace

Matrix Piece::tabulate(Points points, Points directions, int order) const {
    const InCoordinates local(chart, points, directions);
    Matrix table = monomials.along(frame, local.points, local.directions, coefficients, directions.empty() ? 0 : order);
    if (chart != nullptr && order == 2) {
        std::vector<Point> bends(directions.size());
        for (std::size_t i = 0; i < bends.size(); ++i)
            bends[i] = chart->secondDerivative(points[i], directions[i]);
        table += monomials.along(frame, local.points, bends, coefficients);
    }
    return table;
}

void Piece::tabulate(Points points, Points directions, Eigen::Ref<Matrix> values, Eigen::Ref<Matrix> slopes) const {
    if (chart == nullptr && monomials.size() == 3) { // so few sums that a product of matrices would cost more
        for (Id i = 0; i < countOf(points); ++i) {
            const Eigen::Vector2d at = frame.map.topLeftCorner<2, 2>() * (points[i] - frame.origin).head<2>();
            const Eigen::Vector2d along = frame.map.topLeftCorner<2, 2>() * directions[i].head<2>();
            for (Eigen::Index j = 0; j < coefficients.cols(); ++j) {
                values(i, j) = coefficients(0, j) + at.x() * coefficients(1, j) + at.y() * coefficients(2, j);
                slopes(i, j) = along.x() * coefficients(1, j) + along.y() * coefficients(2, j);
            }
        }
        return;
    }
    const InCoordinates local(chart, points, directions);
    Matrix rows = monomials.values(frame, local.points);
    values.noalias() = rows * coefficients;
    monomials.differentiateRows(frame, local.directions, rows);
    slopes.noalias() = rows * coefficients;
}

Matrix Piece::laplacians(Points points) const {
    Matrix sum = Matrix::Zero(countOf(points), coefficients.cols());
    for (int axis = 0; axis < monomials.dimension(); ++axis)
        sum += tabulate(points, std::vector<Point>(points.size(), Point::Unit(axis)), 2);
    return sum;
}

Vector Piece::moments(Points points, const Vector& weights) const {
    const Vector ofMonomials =
        monomials.values(frame, InCoordinates(chart, points).points).transpose().lazyProduct(weights);
    return coefficients.leftCols(coefficients.cols() - 1).transpose().lazyProduct(ofMonomials);
}

Matrix Piece::energies(Points points, const Vector& weights) const {
    const Eigen::Index n = coefficients.cols() - 1;
    if (chart == nullptr) {
        const Matrix masses =
            Monomials::of(monomials.dimension(), monomials.degree() - 1).masses(frame, points, weights);
        const Matrix products = monomials.energies(frame, masses) * coefficients;
        return coefficients.leftCols(n).transpose() * products;
    }
    const InCoordinates local(chart, points);
    Matrix sum = Matrix::Zero(n, n + 1);
    std::vector<Point> directions(points.size());
    for (int axis = 0; axis < monomials.dimension(); ++axis) {
        for (std::size_t i = 0; i < points.size(); ++i)
            directions[i] = local.jacobians[i].col(axis);
        const Matrix slopes = monomials.along(frame, local.points, directions, coefficients);
        sum.noalias() += slopes.leftCols(n).transpose() * Matrix(weights.asDiagonal() * slopes);
    }
    return sum;
}

Matrix Piece::masses(Points points, const Vector& weights) const {
    const Matrix values = tabulate(points);
    return values.leftCols(values.cols() - 1).transpose() * Matrix(weights.asDiagonal() * values);
}

void Piece::evaluate(const Vector& values, std::span<const Id> dofs, Points points, Eigen::Ref<Matrix> jets) const {
    const Eigen::Index size = coefficients.rows();
    const double* column = coefficients.data();
    std::array<double, Monomials::largestSize> polynomial; // NOLINT(*-member-init): only `size` entries are used
    std::copy_n(column + coefficients.size() - size, size, polynomial.begin());
    for (const Id dof : dofs)
        for (Eigen::Index m = 0; m < size; ++m)
            polynomial[m] += values[dof] * *column++;
    const InCoordinates local(chart, points);
    monomials.evaluate(frame, polynomial.data(), local.points, jets);
    for (Id i = 0; i < countOf(local.jacobians); ++i) {
        Point gradient = Point::Zero();
        gradient.head(monomials.dimension()) = jets.row(i).tail(monomials.dimension());
        gradient = local.jacobians[i].transpose() * gradient;
        jets.row(i).tail(monomials.dimension()) = gradient.head(monomials.dimension());
    }
}

} // namespace ifelab
