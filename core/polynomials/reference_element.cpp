#include "core/polynomials/reference_element.h"

#include "core/algebra/dense.h"
#include "core/geometry/quadrature.h"

#include <mutex>
#include <numeric>
#include <optional>

namespace ifelab {

Simplex referenceSimplex(int dimension) {
    return {
        dimension,
        {Point::Zero(), Point::UnitX(), Point::UnitY(), dimension == 3 ? Point(Point::UnitZ()) : Point(Point::Zero())}};
}

const ReferenceElement& ReferenceElement::onSimplex(int dimension, int degree, Unknown unknown) {
    static std::array<std::array<std::pair<std::once_flag, std::optional<ReferenceElement>>, 7>, 4> elements;
    auto& entry = elements.at(dimension - 2 + (unknown == Unknown::Value ? 0 : 2)).at(degree);
    std::call_once(entry.first, [&] {
        const Monomials& all = Monomials::of(dimension, degree);
        std::vector<Node> lattice;
        for (int m = 0; m < all.size(); ++m) {
            const auto [x, y, z] = all.exponents(m);
            lattice.push_back({degree - x - y - z, x, y, z});
        }
        std::stable_sort(lattice.begin(), lattice.end(), [](const Node& a, const Node& b) {
            return std::count(a.begin(), a.end(), 0) > std::count(b.begin(), b.end(), 0);
        });
        entry.second.emplace(CellShape::Simplex, degree, all, Matrix::Identity(all.size(), all.size()), lattice,
                             unknown);
    });
    return *entry.second;
}

ReferenceElement::ReferenceElement(CellShape shape, int degree, const Monomials& monomials, const Matrix& span,
                                   std::vector<Node> nodes, Unknown unknown)
    : shape(shape), degree(degree), monomials(monomials), nodes(std::move(nodes)), unknown(unknown) {
    const int dimension = monomials.dimension();
    hasOnlyVertices = unknown == Unknown::Value && std::ranges::all_of(this->nodes, [](const Node& node) {
                          return std::ranges::count(node, 0) == 3;
                      });
    hasConstantGradients = monomials.degree() == 1;

    const Simplex first = referenceSimplex(dimension);
    std::vector<Point> corners(first.points().begin(), first.points().end());
    if (shape == CellShape::Parallelogram)
        corners.emplace_back(corners[2] - corners[1]);
    const Frame frame = Frame::of(first);
    const bool isNodal = unknown != Unknown::Coefficient;
    coefficients = Matrix::Identity(size(), size() + 1);
    if (isNodal)
        coefficients = span * solveSquare(monomials.values(frame, positions(corners)) * span, coefficients);

    const Rule& rule = referenceRule(shape, dimension, monomials.degree());
    const Matrix values = monomials.values(frame, rule.points);
    const auto slopes = [&](int axis) -> Matrix {
        return values * monomials.derivative(frame, axis, coefficients.leftCols(size()));
    };
    stiffness.resize(Eigen::Index{size()} * size(), Eigen::Index{dimension} * dimension);
    for (int a = 0; a < dimension; ++a) {
        for (int b = 0; b < dimension; ++b) {
            Matrix block = slopes(a).transpose() * asVector(rule.weights).asDiagonal() * slopes(b);
            if (isNodal) { // the functions add up to 1, which must have no energy to the last bit that we can get
                block.colwise() -= block.rowwise().mean().eval();
                block.rowwise() -= block.colwise().mean().eval();
            }
            stiffness.col(a + dimension * b) = block.reshaped();
        }
    }
}

bool ReferenceElement::isOnFace(int node, int face) const {
    const Node& weights = nodes[node];
    if (monomials.dimension() == 3)
        return weights[face] == 0;
    const int next = (face + 1) % (shape == CellShape::Simplex ? 3 : 4);
    return weights[face] + weights[next] == std::reduce(weights.begin(), weights.end());
}

Point ReferenceElement::position(Points corners, int node) const {
    const double total = std::reduce(nodes[node].begin(), nodes[node].end());
    Point sum = Point::Zero();
    for (std::size_t k = 0; k < corners.size(); ++k)
        sum += nodes[node][k] / total * corners[k];
    return sum;
}

std::vector<Point> ReferenceElement::positions(Points corners) const {
    std::vector<Point> points(nodes.size());
    for (int node = 0; node < size(); ++node)
        points[node] = position(corners, node);
    return points;
}

} // namespace ifelab
