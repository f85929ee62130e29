#include "core/polynomials/piece.h"

#include "core/algebra/small_matrices.h"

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

void Piece::tabulate(Points points, Points directions, const Eigen::Ref<Matrix>& values,
                     const Eigen::Ref<Matrix>& slopes) const {
    const InCoordinates local(chart, points, directions);
    Matrix rows = monomials.values(frame, local.points);
    multiplyInto(rows, coefficients, values);
    monomials.differentiateRows(frame, local.directions, rows);
    multiplyInto(rows, coefficients, slopes);
}

Matrix Piece::laplacians(Points points) const {
    if (chart == nullptr)
        return productOf(monomials.values(frame, points), monomials.laplacian(frame, coefficients));
    const InCoordinates local(chart, points);
    std::vector<Point> directions(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
        directions[i] = chart->laplacian(points[i], {local.points[i], local.jacobians[i]});
    Matrix sum = monomials.along(frame, local.points, directions, coefficients);
    for (int axis = 0; axis < monomials.dimension(); ++axis) {
        for (std::size_t i = 0; i < points.size(); ++i)
            directions[i] = local.jacobians[i].col(axis);
        sum += monomials.along(frame, local.points, directions, coefficients, 2);
    }
    return sum;
}

Matrix Piece::moments(Points points, const Eigen::Ref<const Matrix>& weights) const {
    const Matrix ofMonomials =
        monomials.values(frame, InCoordinates(chart, points).points).transpose().lazyProduct(weights);
    return coefficients.leftCols(coefficients.cols() - 1).transpose().lazyProduct(ofMonomials);
}

Matrix Piece::energies(Points points, const Vector& weights) const {
    const Eigen::Index n = coefficients.cols() - 1;
    if (chart == nullptr) {
        const Matrix masses =
            Monomials::of(monomials.dimension(), monomials.degree() - 1).masses(frame, points, weights);
        return innerProducts(coefficients.leftCols(n), productOf(monomials.energies(frame, masses), coefficients));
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
    return innerProducts(values.leftCols(values.cols() - 1), weights.asDiagonal() * values);
}

void Piece::combine(const Vector& values, std::span<const Id> dofs, double* polynomial) const {
    const auto known = coefficients.col(countOf(dofs));
    for (Eigen::Index m = 0; m < known.size(); m += 2) { // two sums at a time stay in one register
        const Eigen::Index row = std::min(m, known.size() - 2);
        Eigen::Vector2d sum = known.segment<2>(row);
        for (Id k = 0; k < countOf(dofs); ++k)
            sum += values[dofs[k]] * coefficients.col(k).segment<2>(row);
        Eigen::Vector2d::Map(polynomial + row) = sum;
    }
}

void Piece::evaluate(const double* polynomial, Points points, Eigen::Ref<Matrix> jets) const {
    if (chart == nullptr)
        return monomials.evaluate(frame, polynomial, points, jets);
    const InCoordinates local(chart, points);
    monomials.evaluate(frame, polynomial, local.points, jets);
    for (Id i = 0; i < countOf(local.jacobians); ++i) {
        Point gradient = Point::Zero();
        gradient.head(monomials.dimension()) = jets.row(i).tail(monomials.dimension());
        gradient = local.jacobians[i].transpose() * gradient;
        jets.row(i).tail(monomials.dimension()) = gradient.head(monomials.dimension());
    }
}

} // namespace ifelab
