#include "core/drawing/polyharmonic.h"

#include "core/algebra/dense.h"
#include "core/algebra/wide.h"
#include "core/runtime/parallel.h"

namespace ifelab {
namespace {

constexpr int quadraticCount = 6;

Eigen::Matrix<double, quadraticCount, 1> quadratics(double x, double y) {
    return {1, x, y, x * x, x * y, y * y};
}

double fifthPowerOfLength(double x, double y) {
    const double squared = x * x + y * y;
    return squared * squared * std::sqrt(squared);
}

IFELAB_WIDE void addFifthPowers(const Vector& xs, double y, const Point& centre, double weight,
                                double* __restrict out) {
    for (Eigen::Index i = 0; i < xs.size(); ++i)
        out[i] += weight * fifthPowerOfLength(xs[i] - centre.x(), y - centre.y());
}

} // namespace

Polyharmonic::Polyharmonic(Points places, const Vector& values) : places_(places.begin(), places.end()) {
    const Id n = countOf(places);
    Matrix system = Matrix::Zero(n + quadraticCount, n + quadraticCount);
    for (Id j = 0; j < n; ++j) {
        for (Id i = 0; i < j; ++i)
            system(i, j) = system(j, i) =
                fifthPowerOfLength(places[i].x() - places[j].x(), places[i].y() - places[j].y());
        system.col(j).tail<quadraticCount>() = quadratics(places[j].x(), places[j].y());
        system.row(j).tail<quadraticCount>() = quadratics(places[j].x(), places[j].y());
    }
    Vector data = Vector::Zero(system.rows());
    data.head(n) = values;
    weights_ = solveSquare(system, data);
}

Matrix Polyharmonic::onGrid(const Vector& xs, const Vector& ys) const {
    Matrix values(xs.size(), ys.size());
    forEach(countOf(ys), 4, {}, [&](Id j) {
        for (Id i = 0; i < countOf(xs); ++i)
            values(i, j) = weights_.tail<quadraticCount>().dot(quadratics(xs[i], ys[j]));
        for (Id k = 0; k < countOf(places_); ++k)
            addFifthPowers(xs, ys[j], places_[k], weights_[k], &values(0, j));
    });
    return values;
}

} // namespace ifelab
