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
    // Copies, which the compiler knows that writing the jets leaves alone.
    const Eigen::Matrix<double, Dimension, Dimension> map = frame.map.topLeftCorner<Dimension, Dimension>();
    const Eigen::Matrix<double, Dimension, 1> origin = frame.origin.head<Dimension>();
    for (Id row = 0; row < countOf(points); ++row) {
        Point at = Point::Zero();
        at.head<Dimension>() = map * (points[row].head<Dimension>() - origin);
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
            jets(row, 1 + axis) = map.col(axis).dot(slope.head<Dimension>());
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
    Matrix rows(points.size(), size());
    writeValues(frame, points, rows);
    return rows;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a Ref is written through
void Monomials::writeValues(const Frame& frame, Points points, Eigen::Ref<Matrix> rows) const {
    for (Id i = 0; i < countOf(points); ++i) {
        rows(i, 0) = 1;
        const Point local = frame.map * (points[i] - frame.origin);
        for (int axis = 0; axis < dimension_ && degree_ > 0; ++axis)
            rows(i, 1 + axis) = local[axis];
    }
    for (int m = 1 + dimension_; m < size(); ++m) {
        const int axis = lowered_[m][0] >= 0 ? 0 : lowered_[m][1] >= 0 ? 1 : 2;
        rows.col(m) = rows.col(lowered_[m][axis]).cwiseProduct(rows.col(1 + axis));
    }
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a Ref is written through
void Monomials::differentiateRows(const Frame& frame, Points directions, Eigen::Ref<Matrix> rows) const {
    for (Id i = 0; i < countOf(directions); ++i) {
        const Point local = frame.map * directions[i];
        for (int m = size() - 1; m >= 0; --m) { // downwards, so that the lower monomials still have their values
            double sum = 0;
            for (int axis = 0; axis < dimension_; ++axis)
                if (lowered_[m][axis] >= 0)
                    sum += exponents_[m][axis] * local[axis] * rows(i, lowered_[m][axis]);
            rows(i, m) = sum;
        }
    }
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
    std::vector<Matrix> moments{powers[0].transpose() * powers[1]}; // one for each power of z
    for (Eigen::Index left = top - 1; dimension_ == 3 && left > 0; --left) {
        powers[1].leftCols(left).array().colwise() *= local.col(3).array();
        moments.emplace_back(powers[0].leftCols(left).transpose() * powers[1].leftCols(left));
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
