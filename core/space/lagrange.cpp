#include "core/space/lagrange.h"

#include "core/base/dense.h"
#include "core/geometry/quadrature.h"

#include <mutex>
#include <optional>

namespace ifelab {

Simplex referenceSimplex(int dimension) {
    return {
        dimension,
        {Point::Zero(), Point::UnitX(), Point::UnitY(), dimension == 3 ? Point(Point::UnitZ()) : Point(Point::Zero())}};
}

const Lagrange& Lagrange::of(int dimension, int degree) {
    static std::array<std::array<std::pair<std::once_flag, std::optional<Lagrange>>, 7>, 2> elements;
    auto& entry = elements.at(dimension - 2).at(degree);
    std::call_once(entry.first, [&] { entry.second.emplace(dimension, degree); });
    return *entry.second;
}

Lagrange::Lagrange(int dimension, int degree) : degree(degree) {
    const Monomials& monomials = Monomials::of(dimension, degree);
    for (int m = 0; m < monomials.size(); ++m) {
        const auto [x, y, z] = monomials.exponents(m);
        nodes.push_back({degree - x - y - z, x, y, z});
    }
    std::stable_sort(nodes.begin(), nodes.end(), [](const auto& a, const auto& b) {
        return std::count(a.begin(), a.end(), 0) > std::count(b.begin(), b.end(), 0);
    });
    const Simplex reference = referenceSimplex(dimension);
    const Frame frame = Frame::of(reference);
    coefficients = solveSquare(monomials.values(frame, positions(reference)), Matrix::Identity(size(), size() + 1));

    const Rule& rule = referenceRule(dimension, degree);
    const Matrix values = monomials.values(frame, rule.points);
    const auto slopes = [&](int axis) -> Matrix {
        return values * monomials.derivative(frame, axis, coefficients.leftCols(size()));
    };
    stiffness.resize(Eigen::Index{size()} * size(), Eigen::Index{dimension} * dimension);
    for (int a = 0; a < dimension; ++a) {
        for (int b = 0; b < dimension; ++b) {
            Matrix block = slopes(a).transpose() * asVector(rule.weights).asDiagonal() * slopes(b);
            block.colwise() -=
                block.rowwise().mean().eval(); // constants must have no energy, to the last bit we can get
            block.rowwise() -= block.colwise().mean().eval();
            stiffness.col(a + dimension * b) = block.reshaped();
        }
    }
}

Point Lagrange::position(const Simplex& simplex, int node) const {
    Point sum = Point::Zero();
    for (int k = 0; k <= simplex.dimension; ++k)
        sum += static_cast<double>(nodes[node][k]) / degree * simplex.corners[k];
    return sum;
}

std::vector<Point> Lagrange::positions(const Simplex& simplex) const {
    std::vector<Point> points(nodes.size());
    for (int node = 0; node < size(); ++node)
        points[node] = position(simplex, node);
    return points;
}

} // namespace ifelab
