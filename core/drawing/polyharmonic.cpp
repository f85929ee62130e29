#include "core/drawing/polyharmonic.h"

#include "core/algebra/dense.h"
#include "core/algebra/wide.h"
#include "core/runtime/parallel.h"

#include <numbers>

namespace ifelab {
namespace {

constexpr int tilesAlongBox = 5;
constexpr int nodesAlongTile = 14;
constexpr int quadraticCount = 6;

Eigen::Matrix<double, quadraticCount, 1> quadratics(double x, double y) {
    return {1, x, y, x * x, x * y, y * y};
}

IFELAB_WIDE void addFifthPowers(const Matrix& xs, const Matrix& ys, double x, double y, double weight,
                                double* __restrict out) {
    for (Eigen::Index i = 0; i < xs.size(); ++i) {
        const double squared = (xs(i) - x) * (xs(i) - x) + (ys(i) - y) * (ys(i) - y);
        out[i] += weight * squared * squared * std::sqrt(squared);
    }
}

/// Those of the places, and then those of the quadratic.
Vector fitWeights(Points places, const Vector& values) {
    const Id n = countOf(places);
    Matrix xs(n, 1);
    Matrix ys(n, 1);
    for (Id i = 0; i < n; ++i) {
        xs(i) = places[i].x();
        ys(i) = places[i].y();
    }
    Matrix system = Matrix::Zero(n + quadraticCount, n + quadraticCount);
    for (Id j = 0; j < n; ++j) {
        addFifthPowers(xs, ys, xs(j), ys(j), 1, &system(0, j));
        system.col(j).tail<quadraticCount>() = quadratics(xs(j), ys(j));
        system.row(j).tail<quadraticCount>() = quadratics(xs(j), ys(j));
    }
    Vector data = Vector::Zero(system.rows());
    data.head(n) = values;
    return solveSquare(system, data);
}

/// Of the first kind, on (0, 1).
const Vector& chebyshevPoints() {
    static const Vector points = Vector::NullaryExpr(nodesAlongTile, [](Eigen::Index k) {
        return (1 - std::cos(std::numbers::pi * (static_cast<double>(k) + 0.5) / nodesAlongTile)) / 2;
    });
    return points;
}

/// A row of Lagrange functions of the Chebyshev points for each place in [0, 1].
Matrix lagrangeAt(const Eigen::ArrayXd& places) {
    const Vector& nodes = chebyshevPoints();
    Matrix rows = Matrix::Ones(places.size(), nodesAlongTile);
    for (int k = 0; k < nodesAlongTile; ++k)
        for (int other = 0; other < nodesAlongTile; ++other)
            if (other != k)
                rows.col(k).array() *= (places - nodes[other]) * (1 / (nodes[k] - nodes[other]));
    return rows;
}

/// About the error of interpolating r^5 on a tile, from a place this far outside it. Along a line at distance d it is
/// (t^2 + d^2)^(5/2), whose branch points +-id fix the ellipse of convergence, and whose binomial series the factor.
double interpolationError(double halfSide, double distance) {
    constexpr double factor = 3e-4;
    const double ratio = distance / halfSide;
    const double ellipse = ratio + std::sqrt(1 + ratio * ratio);
    double error = factor * halfSide * halfSide * halfSide * halfSide * halfSide;
    for (int k = 5; k < nodesAlongTile; ++k)
        error *= 1 / ellipse;
    return error;
}

} // namespace

Polyharmonic::Polyharmonic(Points places, const Vector& values, const Box& box)
    : corner_(box.min), tileSide_(box.longestSide() / tilesAlongBox), tileCounts_{} {
    for (int axis = 0; axis < 2; ++axis)
        tileCounts_[axis] = std::clamp(static_cast<int>(std::ceil(box.extent()[axis] / tileSide_)), 1, tilesAlongBox);
    const Vector weights = fitWeights(places, values);
    tiles_.resize(static_cast<std::size_t>(tileCounts_[0]) * tileCounts_[1]);
    forEach(countOf(tiles_), 1, {},
            [&](Id k) { tiles_[k] = makeTile(k % tileCounts_[0], k / tileCounts_[0], places, weights); });
}

Matrix Polyharmonic::sumOnGrid(const std::vector<Term>& terms, const Vector& xs, const Vector& ys) {
    const Matrix allXs = xs.replicate(1, ys.size());
    const Matrix allYs = ys.transpose().replicate(xs.size(), 1);
    Matrix sum = Matrix::Zero(xs.size(), ys.size());
    for (const auto& [x, y, weight] : terms)
        addFifthPowers(allXs, allYs, x, y, weight, sum.data());
    return sum;
}

Polyharmonic::Tile Polyharmonic::makeTile(int column, int row, Points places, const Vector& weights) const {
    constexpr double tolerance = 1e-10;
    const Point low = corner_ + tileSide_ * Point(column, row, 0);
    const Point high = low + tileSide_ * Point(1, 1, 0);
    Tile tile;
    std::vector<Term> smooth;
    for (Id k = 0; k < countOf(places); ++k) {
        const double distance = (places[k].cwiseMax(low).cwiseMin(high) - places[k]).norm();
        const bool isSmooth = std::abs(weights[k]) * interpolationError(tileSide_ / 2, distance) < tolerance;
        (isSmooth ? smooth : tile.rough).push_back({places[k].x(), places[k].y(), weights[k]});
    }
    const Vector xs = low.x() + tileSide_ * chebyshevPoints().array();
    const Vector ys = low.y() + tileSide_ * chebyshevPoints().array();
    tile.smoothSum = sumOnGrid(smooth, xs, ys);
    for (int j = 0; j < nodesAlongTile; ++j)
        for (int i = 0; i < nodesAlongTile; ++i)
            tile.smoothSum(i, j) += weights.tail<quadraticCount>().dot(quadratics(xs[i], ys[j]));
    return tile;
}

Matrix Polyharmonic::onGrid(const Vector& xs, const Vector& ys) const {
    /// The lines of the grid that cross one column or row of tiles.
    struct Band {
        Eigen::Index first;
        Vector coordinates;
        Matrix lagrange;
    };
    std::array<std::vector<Band>, 2> bands;
    for (int axis = 0; axis < 2; ++axis) {
        const Vector& coordinates = axis == 0 ? xs : ys;
        const Eigen::ArrayXd inTiles = (coordinates.array() - corner_[axis]) / tileSide_;
        Eigen::Index first = 0;
        for (int k = 0; k < tileCounts_[axis]; ++k) {
            const Eigen::Index count = (k + 1 < tileCounts_[axis] ? (inTiles < k + 1).count() : inTiles.size()) - first;
            bands[axis].push_back(
                {first, coordinates.segment(first, count), lagrangeAt(inTiles.segment(first, count) - k)});
            first += count;
        }
    }
    Matrix values(xs.size(), ys.size());
    forEach(countOf(tiles_), 1, {}, [&](Id k) {
        const Band& column = bands[0][k % tileCounts_[0]];
        const Band& row = bands[1][k / tileCounts_[0]];
        values.block(column.first, row.first, column.coordinates.size(), row.coordinates.size()) =
            sumOnGrid(tiles_[k].rough, column.coordinates, row.coordinates) +
            column.lagrange * tiles_[k].smoothSum * row.lagrange.transpose();
    });
    return values;
}

} // namespace ifelab
