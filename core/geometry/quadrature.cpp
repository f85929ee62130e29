#include "core/geometry/quadrature.h"

#include "core/algebra/dense.h"

#include <mutex>

namespace ifelab {
namespace {

/// The Gauss rule for the weight (1 - t)^alpha on (0, 1), by Golub and Welsch: the points are the eigenvalues of the
/// recurrence's matrix, and each weight is the reciprocal of the sum of the squared orthonormal polynomials there.
Rule gaussJacobi(int count, double alpha) {
    Matrix recurrence = Matrix::Zero(count, count);
    recurrence(0, 0) = -alpha / (alpha + 2);
    for (int k = 1; k < count; ++k) {
        const double s = 2 * k + alpha;
        recurrence(k, k) = -alpha * alpha / (s * (s + 2));
        recurrence(k, k - 1) = recurrence(k - 1, k) = 2 * k * (k + alpha) / (s * std::sqrt(s * s - 1));
    }
    Rule rule;
    for (const double x : symmetricEigenvalues(recurrence)) {
        Vector values = Vector::Ones(count);
        for (int k = 1; k < count; ++k)
            values[k] = ((x - recurrence(k - 1, k - 1)) * values[k - 1] -
                         (k > 1 ? recurrence(k - 1, k - 2) * values[k - 2] : 0)) /
                        recurrence(k, k - 1);
        rule.add(Point((x + 1) / 2, 0, 0), 1 / values.squaredNorm());
    }
    const double total = rule.measure();
    for (double& weight : rule.weights)
        weight /= total;
    return rule;
}

/// A product of Gauss-Jacobi rules on a cube, collapsed onto the simplex by the Duffy transformation.
Rule collapsedRule(int dimension, int count) {
    Rule rule;
    rule.add(Point::Zero(), 1);
    for (int axis = 0; axis < dimension; ++axis) {
        const Rule line = gaussJacobi(count, axis);
        Rule product;
        for (int i = 0; i < count; ++i) {
            const double t = line.points[i].x();
            for (Id j = 0; j < rule.size(); ++j)
                product.add((1 - t) * rule.points[j] + t * Point::Unit(axis), line.weights[i] * rule.weights[j]);
        }
        rule = std::move(product);
    }
    return rule;
}

} // namespace

Point Rule::centroid() const {
    Point moment = Point::Zero();
    for (Id i = 0; i < size(); ++i)
        moment += weights[i] * (points[i] - points[0]);
    return points[0] + moment / measure();
}

void Rule::append(const Rule& other) {
    points.insert(points.end(), other.points.begin(), other.points.end());
    weights.insert(weights.end(), other.weights.begin(), other.weights.end());
    normals.insert(normals.end(), other.normals.begin(), other.normals.end());
}

const Rule& referenceRule(int dimension, int count) {
    static std::array<std::array<std::pair<std::once_flag, Rule>, mostGaussPoints + 1>, 3> rules;
    std::pair<std::once_flag, Rule>& entry = rules.at(dimension - 1).at(count);
    std::call_once(entry.first, [&] { entry.second = collapsedRule(dimension, count); });
    return entry.second;
}

const Rule& referenceRule(CellShape shape, int dimension, int count) {
    if (shape != CellShape::Parallelogram)
        return referenceRule(dimension, count);
    static std::array<std::pair<std::once_flag, Rule>, mostGaussPoints + 1> rules;
    std::pair<std::once_flag, Rule>& entry = rules.at(count);
    std::call_once(entry.first, [&] {
        const Rule& line = referenceRule(1, count);
        for (int j = 0; j < count; ++j)
            for (int i = 0; i < count; ++i) // the third corner lies across the diagonal
                entry.second.add(Point(line.points[i].x() - line.points[j].x(), line.points[j].x(), 0),
                                 line.weights[i] * line.weights[j]);
    });
    return entry.second;
}

void Rule::addMapped(const Rule& reference, const Simplex& simplex, double measure) {
    simplex.map(reference.points, points);
    weights.resize(points.size());
    std::transform(reference.weights.begin(), reference.weights.end(), weights.end() - reference.size(),
                   [&](double weight) { return measure * weight; });
}

Rule simplexRule(const Simplex& simplex, int count) {
    Rule rule;
    rule.addMapped(referenceRule(simplex.dimension, count), simplex);
    return rule;
}

} // namespace ifelab
