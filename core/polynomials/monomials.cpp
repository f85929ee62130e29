#include "core/polynomials/monomials.h"

#include "core/algebra/quad.h"
#include "core/algebra/small_matrices.h"
#include "core/algebra/wide.h"

#include <Eigen/LU>

#include <algorithm>
#include <cstring>

namespace ifelab {
namespace {

/// Returns the place of x^i y^j z^k among the monomials.
constexpr int placeOf(int dimension, int i, int j, int k) {
    const int t = i + j + k;
    return dimension == 2 ? t * (t + 1) / 2 + j : t * (t + 1) * (t + 2) / 6 + k * (2 * t + 3 - k) / 2 + j;
}

/// Adds map (x - origin) for up to four points. The last fills the lanes that are left.
void mapLanes(int dimension, const Eigen::Matrix3d& map, const Point& origin, Points points,
              std::array<Lanes, 3>& local) {
    const auto point = [&](std::size_t k) -> const Point& { return points[std::min(k, points.size() - 1)]; };
    for (int axis = 0; axis < dimension; ++axis) {
        const Lanes offset = Lanes{point(0)[axis], point(1)[axis], point(2)[axis], point(3)[axis]} - origin[axis];
        for (int k = 0; k < dimension; ++k)
            local[k] += map(k, axis) * offset;
    }
}

void storeLanes(const Lanes& lanes, std::size_t count, double* place) {
    if (count == 4)
        std::memcpy(place, &lanes, sizeof lanes);
    else
        for (std::size_t k = 0; k < 3; ++k)
            place[std::min(k, count - 1)] = lanes[k];
}

/// Finds the value and the derivatives along the local axes at four points, by nested Horner schemes.
template <int Dimension, int Degree>
void horner(const double* polynomial, const std::array<Lanes, 3>& at, std::array<Lanes, 4>& jet) {
    jet = {};
#pragma GCC unroll 4
    for (int k = (Dimension - 2) * Degree; k >= 0; --k) {
        Lanes plane{};
        Lanes planeX{};
        Lanes planeY{};
#pragma GCC unroll 4
        for (int j = Degree - k; j >= 0; --j) {
            Lanes line = Lanes{} + polynomial[placeOf(Dimension, Degree - k - j, j, k)];
            Lanes lineX{};
            for (int i = Degree - k - j - 1; i >= 0; --i) {
                lineX = lineX * at[0] + line;
                line = line * at[0] + polynomial[placeOf(Dimension, i, j, k)];
            }
            planeY = planeY * at[1] + plane;
            planeX = planeX * at[1] + lineX;
            plane = plane * at[1] + line;
        }
        if constexpr (Dimension == 2)
            jet = {plane, planeX, planeY, Lanes{}};
        else
            jet = {jet[0] * at[2] + plane, jet[1] * at[2] + planeX, jet[2] * at[2] + planeY, jet[3] * at[2] + jet[0]};
    }
}

template <int Dimension, int Degree>
void writeJets(const Frame& frame, const double* polynomial, Points points, double* __restrict jets,
               Eigen::Index stride) {
    for (std::size_t first = 0; first < points.size(); first += 4) {
        const std::size_t count = std::min<std::size_t>(4, points.size() - first);
        std::array<Lanes, 3> at{};
        mapLanes(Dimension, frame.map, frame.origin, points.subspan(first, count), at);
        std::array<Lanes, 4> jet{};
        horner<Dimension, Degree>(polynomial, at, jet);
        for (int column = 0; column <= Dimension; ++column) {
            Lanes sum = column == 0 ? jet[0] : Lanes{};
            for (int local = 0; local < Dimension && column > 0; ++local)
                sum += frame.map(local, column - 1) * jet[1 + local];
            storeLanes(sum, count, jets + column * stride + first);
        }
    }
}

template <int Degree = 0>
void writeJetsOf(const Monomials& monomials, const Frame& frame, const double* polynomial, Points points,
                 Eigen::Ref<Matrix>& jets) {
    if constexpr (Degree < Monomials::highestDegree)
        if (monomials.degree() > Degree)
            return writeJetsOf<Degree + 1>(monomials, frame, polynomial, points, jets);
    if (monomials.dimension() == 2)
        writeJets<2, Degree>(frame, polynomial, points, jets.data(), jets.outerStride());
    else
        writeJets<3, Degree>(frame, polynomial, points, jets.data(), jets.outerStride());
}

IFELAB_WIDE void writeJetsWide(const Monomials& monomials, const Frame& frame, const double* polynomial, Points points,
                               Eigen::Ref<Matrix>& jets) {
    writeJetsOf(monomials, frame, polynomial, points, jets);
}

IFELAB_WIDE void tabulateWide(const Monomials& monomials, const Frame& frame, Points points, Matrix& rows) {
    std::array<Lanes, Monomials::largestSize> values; // NOLINT(*-member-init): filled before use
    values[0] = Lanes{} + 1;
    for (Id first = 0; first < countOf(points); first += 4) {
        const Id count = std::min(4, countOf(points) - first);
        std::array<Lanes, 3> at{};
        mapLanes(3, frame.map, frame.origin, points.subspan(first, count), at);
        storeLanes(values[0], count, &rows(first, 0));
        for (int m = 1; m < monomials.size(); ++m) {
            const std::array<int, 3>& lowered = monomials.lowered(m);
            const int axis = lowered[0] >= 0 ? 0 : lowered[1] >= 0 ? 1 : 2;
            storeLanes(values[m] = values[lowered[axis]] * at[axis], count, &rows(first, m));
        }
    }
}

IFELAB_WIDE void differentiateWide(const Monomials& monomials, const Frame& frame, Points directions,
                                   Eigen::Ref<Matrix>& rows) {
    std::array<Lanes, Monomials::largestSize> values; // NOLINT(*-member-init): filled before use
    const int lower = monomials.sizeUpTo(monomials.degree() - 1);
    for (Id first = 0; first < countOf(directions); first += 4) {
        const Id count = std::min(4, countOf(directions) - first);
        std::array<Lanes, 3> along{};
        mapLanes(3, frame.map, Point::Zero(), directions.subspan(first, count), along);
        for (int m = 0; m < lower; ++m) {
            const auto at = [&](Id k) { return rows(first + std::min(k, count - 1), m); };
            values[m] = Lanes{at(0), at(1), at(2), at(3)};
        }
        for (int m = 0; m < monomials.size(); ++m) {
            Lanes sum{};
            for (int axis = 0; axis < 3; ++axis)
                if (const int lowered = monomials.lowered(m)[axis]; lowered >= 0)
                    sum += static_cast<double>(monomials.exponents(m)[axis]) * along[axis] * values[lowered];
            storeLanes(sum, count, &rows(first, m));
        }
    }
}

} // namespace

const Monomials& Monomials::of(int dimension, int degree) {
    static const std::vector<Monomials> all = [] {
        std::vector<Monomials> list;
        for (int d = 2; d <= 3; ++d)
            for (int p = 0; p <= highestDegree; ++p)
                list.emplace_back(d, p);
        return list;
    }();
    return all.at((dimension - 2) * (highestDegree + 1) + degree);
}

Monomials::Monomials(int dimension, int degree) : dimension_(dimension), degree_(degree) {
    for (int total = 0; total <= degree; ++total)
        for (int z = 0; z <= (dimension == 3 ? total : 0); ++z)
            for (int y = 0; y <= total - z; ++y)
                exponents_.push_back({total - y - z, y, z});
    for (const std::array<int, 3>& powers : exponents_) {
        std::array<int, 3>& lowered = lowered_.emplace_back();
        for (int axis = 0; axis < 3; ++axis) {
            std::array<int, 3> less = powers;
            lowered[axis] = --less[axis] < 0 ? -1 : placeOf(dimension, less[0], less[1], less[2]);
        }
    }
}

int Monomials::sizeUpTo(int degree) const {
    const int inPlane = (degree + 1) * (degree + 2) / 2;
    return degree < 0 ? 0 : dimension_ == 2 ? inPlane : inPlane * (degree + 3) / 3;
}

Matrix Monomials::values(const Frame& frame, Points points) const {
    Matrix rows(points.size(), size());
    tabulateWide(*this, frame, points, rows);
    return rows;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a Ref is written through
void Monomials::differentiateRows(const Frame& frame, Points directions, Eigen::Ref<Matrix> rows) const {
    differentiateWide(*this, frame, directions, rows);
}

/// A product of two monomials is a monomial, so there are far fewer sums than entries.
Matrix Monomials::masses(const Frame& frame, Points points, const Vector& weights) const {
    if (degree_ == 0)
        return Matrix::Constant(1, 1, weights.sum());
    const Eigen::Index top = Eigen::Index{2} * degree_ + 1;
    const Matrix local = of(dimension_, 1).values(frame, points);
    std::array<Matrix, 2> powers{Matrix(points.size(), top), Matrix(points.size(), top)};
    powers[0].col(0) = weights;
    powers[1].col(0).setOnes();
    for (int axis = 0; axis < 2; ++axis)
        for (Eigen::Index k = 1; k < top; ++k)
            powers[axis].col(k) = powers[axis].col(k - 1).cwiseProduct(local.col(1 + axis));
    std::vector<Matrix> moments{innerProducts(powers[0], powers[1])}; // one for each power of z
    for (Eigen::Index left = top - 1; dimension_ == 3 && left > 0; --left) {
        powers[1].leftCols(left).array().colwise() *= local.col(3).array();
        moments.emplace_back(innerProducts(powers[0].leftCols(left), powers[1].leftCols(left)));
    }
    return Matrix::NullaryExpr(size(), size(), [&](Eigen::Index i, Eigen::Index j) {
        const auto sum = [&](int axis) { return exponents_[i][axis] + exponents_[j][axis]; };
        return moments[sum(2)](sum(0), sum(1));
    });
}

Matrix Monomials::energies(const Frame& frame, const Matrix& masses) const {
    const Eigen::Matrix3d metric = frame.map * frame.map.transpose();
    Matrix result = Matrix::Zero(size(), size());
    for (int j = 1; j < size(); ++j) {
        for (int b = 0; b < dimension_; ++b) {
            if (lowered_[j][b] < 0)
                continue;
            const double* column = &masses(0, lowered_[j][b]);
            for (int a = 0; a < dimension_; ++a) {
                const double factor = exponents_[j][b] * metric(a, b);
                for (int i = j; i < size(); ++i)
                    if (lowered_[i][a] >= 0)
                        result(i, j) += factor * exponents_[i][a] * column[lowered_[i][a]];
            }
        }
        for (int i = j + 1; i < size(); ++i)
            result(j, i) = result(i, j);
    }
    return result;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a Ref is written through
void Monomials::evaluate(const Frame& frame, const double* polynomial, Points points, Eigen::Ref<Matrix> jets) const {
    writeJetsWide(*this, frame, polynomial, points, jets);
}

Matrix Monomials::derivative(const Frame& frame, const Point& direction, const Matrix& polynomials) const {
    const Point local = frame.map * direction;
    Matrix result = Matrix::Zero(size(), polynomials.cols());
    for (int m = 1; m < size(); ++m)
        for (int axis = 0; axis < dimension_; ++axis)
            if (lowered_[m][axis] >= 0 && local[axis] != 0)
                result.row(lowered_[m][axis]) += exponents_[m][axis] * local[axis] * polynomials.row(m);
    return result;
}

Matrix Monomials::laplacian(const Frame& frame, const Matrix& polynomials) const {
    const Eigen::Matrix3d metric = frame.map * frame.map.transpose();
    Matrix sum = Matrix::Zero(size(), polynomials.cols());
    for (int m = 1; m < size(); ++m)
        for (int a = 0; a < dimension_; ++a)
            for (int b = a, once = lowered_[m][a]; b < dimension_ && once >= 0; ++b)
                if (const int twice = lowered_[once][b]; twice >= 0)
                    sum.row(twice) +=
                        (a == b ? 1 : 2) * exponents_[m][a] * exponents_[once][b] * metric(a, b) * polynomials.row(m);
    return sum;
}

Matrix Monomials::along(const Frame& frame, Points points, Points directions, const Matrix& polynomials,
                        int order) const {
    Matrix rows = values(frame, points);
    for (int pass = 0; pass < order; ++pass)
        differentiateRows(frame, directions, rows);
    return productOf(rows, polynomials);
}

/// Each old variable is an affine function of the new ones, so each old monomial is a lower one times such a function.
Matrix Monomials::rewritten(const Frame& from, const Frame& to, const Matrix& polynomials) const {
    const Point shift = from.map * (to.origin - from.origin);
    const double scale = to.map.cwiseAbs().maxCoeff(); // so that the determinant stays in range
    Eigen::Matrix3d target = to.map / scale;
    if (dimension_ == 2)
        target(2, 2) = 1;
    const Eigen::Matrix3d linear = from.map / scale * target.inverse();
    Matrix images = Matrix::Identity(size(), size());
    for (int m = 1; m < size(); ++m) {
        const int factor = lowered_[m][0] >= 0 ? 0 : lowered_[m][1] >= 0 ? 1 : 2;
        const Vector lower = images.col(lowered_[m][factor]);
        images.col(m) = shift[factor] * lower;
        for (int k = 1; k < size(); ++k)
            for (int axis = 0; axis < dimension_; ++axis)
                if (lowered_[k][axis] >= 0)
                    images(k, m) += linear(factor, axis) * lower[lowered_[k][axis]];
    }
    return images * polynomials;
}

} // namespace ifelab
