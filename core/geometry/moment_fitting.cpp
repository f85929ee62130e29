#include "core/geometry/moment_fitting.h"

#include "core/algebra/dense.h"

namespace ifelab {
namespace {

using Quadratics = Eigen::Matrix<double, 10, 1>;

Quadratics quadraticsAt(const Point& p) {
    return {1, p[0], p[1], p[2], p[0] * p[0], p[1] * p[1], p[2] * p[2], p[0] * p[1], p[1] * p[2], p[2] * p[0]};
}

/// The means of the products of those monomials over the reference tetrahedron. Column 0 holds their own means.
Matrix quadraticGram() {
    const Rule& rule = referenceRule(3, 3);
    Matrix gram = Matrix::Zero(10, 10);
    for (Id i = 0; i < rule.size(); ++i)
        gram += rule.weights[i] * quadraticsAt(rule.points[i]) * quadraticsAt(rule.points[i]).transpose();
    return gram;
}

} // namespace

/// The rule's own Gram matrix is nearly the exact one, so a few corrections with the inverse of that converge.
bool fitQuadraticMoments(const Simplex& tetrahedron, PerSide<Rule>& pieces) {
    static const Quadratics means = quadraticGram().col(0);
    static const Eigen::Matrix<double, 10, 10> inverseGram = solveSquare(quadraticGram(), Matrix::Identity(10, 10));
    const double volume = tetrahedron.measure();
    const Eigen::Matrix3d toReference = tetrahedron.barycentricGradients();
    Vector weights(pieces[Minus].size() + pieces[Plus].size());
    weights << asVector(pieces[Minus].weights), asVector(pieces[Plus].weights);
    Eigen::Matrix<double, Eigen::Dynamic, 10> monomials(weights.size(), 10);
    for (Id k = 0; const Rule& piece : pieces)
        for (const Point& point : piece.points)
            monomials.row(k++) = quadraticsAt(toReference * (point - tetrahedron.corners[0]));
    for (int pass = 0; pass < 12; ++pass) {
        const Quadratics defects = means - monomials.transpose() * weights / volume;
        if (defects.cwiseAbs().maxCoeff() < 1e-13) {
            pieces[Minus].weights.assign(weights.begin(), weights.begin() + pieces[Minus].size());
            pieces[Plus].weights.assign(weights.begin() + pieces[Minus].size(), weights.end());
            return true;
        }
        const Quadratics change = inverseGram.lazyProduct(defects);
        if (!(change.lpNorm<1>() < 0.1))
            break;
        weights.array() *= 1 + monomials.lazyProduct(change).array();
    }
    return false;
}

} // namespace ifelab
