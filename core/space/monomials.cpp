#include "core/space/monomials.h"

#include <algorithm>

namespace ifelab {
namespace {

/// Nested Horner schemes, unrolled for each degree. The monomial x^i y^j z^k of total degree t stands at this place.
constexpr int placeOf(int dimension, int i, int j, int k) {
    const int t = i + j + k;
    return dimension == 2 ? t * (t + 1) / 2 + j : t * (t + 1) * (t + 2) / 6 + k * (2 * t + 3 - k) / 2 + j;
}

template <int Dimension, int Degree>
void horner(const Frame& frame, const double* polynomial, Points points, Eigen::Ref<Matrix>& jets) {
    for (Id row = 0; row < countOf(points); ++row) {
        const Point at = frame.map * (points[row] - frame.origin);
        double value = 0;
        Point slope = Point::Zero();
        for (int k = (Dimension - 2) * Degree; k >= 0; --k) {
            double plane = 0;
            double planeX = 0;
            double planeY = 0;
            for (int j = Degree - k; j >= 0; --j) {
                double line = polynomial[placeOf(Dimension, Degree - k - j, j, k)];
                double lineX = 0;
                for (int i = Degree - k - j - 1; i >= 0; --i) {
                    lineX = lineX * at.x() + line;
                    line = line * at.x() + polynomial[placeOf(Dimension, i, j, k)];
                }
                planeY = planeY * at.y() + plane;
                planeX = planeX * at.y() + lineX;
                plane = plane * at.y() + line;
            }
            slope = Dimension == 3 ? Point(slope * at.z() + Point(planeX, planeY, value)) : Point(planeX, planeY, 0);
            value = Dimension == 3 ? value * at.z() + plane : plane;
        }
        jets(row, 0) = value;
        for (int axis = 0; axis < Dimension; ++axis)
            jets(row, 1 + axis) = frame.map.col(axis).dot(slope);
    }
}

template <int Dimension, int... Degrees>
constexpr auto horners(std::integer_sequence<int, Degrees...> /*degrees*/) {
    return std::array{horner<Dimension, Degrees>...};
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
            lowered[axis] =
                --less[axis] < 0
                    ? -1
                    : static_cast<int>(std::find(exponents_.begin(), exponents_.end(), less) - exponents_.begin());
        }
    }
}

int Monomials::sizeUpTo(int degree) const {
    const int inPlane = (degree + 1) * (degree + 2) / 2;
    return degree < 0 ? 0 : dimension_ == 2 ? inPlane : inPlane * (degree + 3) / 3;
}

Matrix Monomials::values(const Frame& frame, Points points) const {
    Matrix result(points.size(), size());
    result.col(0).setOnes();
    for (Id i = 0; i < countOf(points) && degree_ > 0; ++i) {
        const Point local = frame.map * (points[i] - frame.origin);
        for (int axis = 0; axis < dimension_; ++axis)
            result(i, 1 + axis) = local[axis];
    }
    for (int m = 1 + dimension_; m < size(); ++m) {
        const int axis = lowered_[m][0] >= 0 ? 0 : lowered_[m][1] >= 0 ? 1 : 2;
        result.col(m) = result.col(lowered_[m][axis]).cwiseProduct(result.col(1 + axis));
    }
    return result;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a Ref is written through
void Monomials::evaluate(const Frame& frame, const double* polynomial, Points points, Eigen::Ref<Matrix> jets) const {
    constexpr auto degrees = std::make_integer_sequence<int, highestDegree + 1>();
    static constexpr std::array table{horners<2>(degrees), horners<3>(degrees)};
    table[dimension_ - 2][degree_](frame, polynomial, points, jets);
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
    Matrix sum = Matrix::Zero(size(), polynomials.cols());
    for (int axis = 0; axis < dimension_; ++axis)
        sum += derivative(frame, axis, derivative(frame, axis, polynomials));
    return sum;
}

Matrix Monomials::along(const Frame& frame, Points points, Points directions, const Matrix& polynomials,
                        int order) const {
    Matrix local(points.size(), 3);
    for (Id i = 0; i < countOf(points); ++i)
        local.row(i) = frame.map * directions[i];
    Matrix rows = values(frame, points);
    for (int pass = 0; pass < order; ++pass) {
        for (int m = size() - 1; m >= 0; --m) { // downwards, so that lower monomials are still those of the last pass
            rows.col(m).setZero();
            for (int axis = 0; axis < dimension_; ++axis)
                if (lowered_[m][axis] >= 0)
                    rows.col(m) += exponents_[m][axis] * local.col(axis).cwiseProduct(rows.col(lowered_[m][axis]));
        }
    }
    return rows * polynomials;
}

/// Each old variable is an affine function of the new ones, so each old monomial is a lower one times such a function.
Matrix Monomials::rewritten(const Frame& from, const Frame& to, const Matrix& polynomials) const {
    const Point shift = from.map * (to.origin - from.origin);
    const Eigen::Matrix3d linear = from.map * to.map.diagonal().cwiseInverse().asDiagonal();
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
