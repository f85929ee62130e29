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

/// All the points whose barycentric coordinates are these in some order. They have one weight.
struct Orbit {
    std::array<double, 4> ascending;
    double weight;
};

Rule symmetricRule(std::initializer_list<Orbit> orbits) {
    Rule rule;
    for (Orbit orbit : orbits)
        for (bool isNew = true; isNew; isNew = std::ranges::next_permutation(orbit.ascending).found)
            rule.add(Point(orbit.ascending.data()), orbit.weight);
    return rule;
}

/// On a tetrahedron, symmetric rules of degrees 5 and 7 need 14 and 35 points, where products need 27 and 64. The
/// numbers solve the moment equations for these orbits.
Rule leanestRule(int dimension, int count) {
    const auto threeAlike = [](double a) { return std::array{std::min(a, 1 - 3 * a), a, a, std::max(a, 1 - 3 * a)}; };
    const auto twoPairs = [](double a) { return std::array{a, a, 0.5 - a, 0.5 - a}; };
    const auto onePair = [](double a, double b) {
        std::array coordinates{a, a, b, 1 - 2 * a - b};
        std::ranges::sort(coordinates);
        return coordinates;
    };
    if (dimension == 3 && count == 3)
        return symmetricRule({{threeAlike(0.09273525031089123), 0.07349304311636196},
                              {threeAlike(0.3108859192633006), 0.11268792571801585},
                              {twoPairs(0.04550370412564965), 0.04254602077708147}});
    if (dimension == 3 && count == 4)
        return symmetricRule({{threeAlike(0.25), 0.09548528946413085},
                              {threeAlike(0.3157011497782028), 0.04232958120996703},
                              {twoPairs(0.05048982259839637), 0.03189692783285758},
                              {onePair(0.021265472541483246, 0.14663881381848495), 0.008110770829903342},
                              {onePair(0.18883383102600104, 0.047160700360997884), 0.03720713072833462}});
    return collapsedRule(dimension, count);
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
    std::call_once(entry.first, [&] { entry.second = leanestRule(dimension, count); });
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
