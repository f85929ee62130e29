#include "core/geometry/balance.h"

#include "core/algebra/dense.h"
#include "core/algebra/quad.h"
#include "core/algebra/wide.h"

namespace ifelab {
namespace {

constexpr int quadraticsInSpace = 10;
using Quadratics = Eigen::Matrix<double, quadraticsInSpace, 1>;

template <class Number>
std::array<Number, quadraticsInSpace> quadraticsAt(const Number& x, const Number& y, const Number& z) {
    return {Number{} + 1, x, y, z, x * x, y * y, z * z, x * y, y * z, z * x};
}

/// Over the reference tetrahedron: the means of the monomials, and the inverse of the means of their products.
struct QuadraticMoments {
    Quadratics means;
    Eigen::Matrix<double, quadraticsInSpace, quadraticsInSpace> inverseGram;

    QuadraticMoments() {
        const Rule& rule = referenceRule(3, 3);
        Matrix values(rule.size(), quadraticsInSpace);
        for (Id i = 0; const Point& point : rule.points)
            values.row(i++) = Quadratics(quadraticsAt(point.x(), point.y(), point.z()).data());
        const Matrix gram = weightedGram(values, asVector(rule.weights));
        means = gram.col(0);
        inverseGram = solveSquare(gram, Matrix::Identity(quadraticsInSpace, quadraticsInSpace));
    }
};

/// Four points in reference coordinates, with their weights.
struct FourPoints {
    std::array<std::array<double, 4>, 3> at{};
    std::array<double, 4> weights{};
};

/// Multiplies the weights by 1 + change, and returns their moments.
IFELAB_WIDE Quadratics reweigh(std::span<FourPoints> all, const Quadratics& change) {
    std::array<Quad, quadraticsInSpace> sums{};
    for (auto& [at, weights] : all) {
        const auto monomials =
            quadraticsAt(Quad::at(at[0].data()).lanes, Quad::at(at[1].data()).lanes, Quad::at(at[2].data()).lanes);
        Quad excess;
        for (int m = 0; m < quadraticsInSpace; ++m)
            excess.lanes += change[m] * monomials[m];
        const Quad changed{Quad::at(weights.data()).lanes * (1 + excess.lanes)};
        changed.storeAt(weights.data());
        for (int m = 0; m < quadraticsInSpace; ++m)
            sums[m].lanes += changed.lanes * monomials[m];
    }
    Quadratics moments;
    for (int m = 0; m < quadraticsInSpace; ++m)
        moments[m] = sums[m].sum();
    return moments;
}

} // namespace

bool balanceWeights(const Simplex& tetrahedron, PerSide<Rule>& pieces) {
    static const QuadraticMoments exact;
    const double volume = tetrahedron.measure();
    const Eigen::Matrix3d toReference = tetrahedron.barycentricGradients();
    thread_local std::vector<FourPoints> kept;
    std::vector<FourPoints>& all = kept;
    all.resize((pieces[Minus].size() + pieces[Plus].size() + 3) / 4);
    all.back() = {};
    for (std::size_t k = 0; const Rule& piece : pieces) {
        for (Id i = 0; i < piece.size(); ++i, ++k) {
            const Point reference = toReference * (piece.points[i] - tetrahedron.corners[0]);
            for (int axis = 0; axis < 3; ++axis)
                all[k / 4].at[axis][k % 4] = reference[axis];
            all[k / 4].weights[k % 4] = piece.weights[i];
        }
    }
    Quadratics change = Quadratics::Zero();
    for (int pass = 0; pass < 12 && change.lpNorm<1>() < 0.1; ++pass) {
        const Quadratics defects = volume * exact.means - reweigh(all, change);
        if (defects.cwiseAbs().maxCoeff() < 1e-13 * volume) {
            for (std::size_t k = 0; Rule & piece : pieces)
                for (Id i = 0; i < piece.size(); ++i, ++k)
                    piece.weights[i] = all[k / 4].weights[k % 4];
            return true;
        }
        change = exact.inverseGram.lazyProduct(defects) / volume;
    }
    return false;
}

} // namespace ifelab
