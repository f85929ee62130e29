#include "core/problem/material.h"

namespace ifelab {
namespace {

auto gradientsOf(const Matrix& jets) {
    return jets.rightCols(jets.cols() - 1);
}

/// Returns grad beta . grad u, by a central difference along grad u. Beside a jump of beta the difference is one-sided.
Vector slopesAlongGradients(const Field& beta, Points points, const Matrix& jets, const Vector& steps) {
    std::vector<Point> ahead;
    std::vector<Point> behind;
    for (Id i = 0; i < countOf(points); ++i) {
        Point step = Point::Zero();
        step.head(jets.cols() - 1) = steps[i] * gradientsOf(jets).row(i).stableNormalized();
        ahead.emplace_back(points[i] + step);
        behind.emplace_back(points[i] - step);
    }
    const Matrix here = beta.unchecked(points);
    const auto meanUnlessJump = [](double a, double b) {
        const double smaller = std::abs(a) < std::abs(b) ? a : b;
        return std::abs(a - b) > 100 * std::abs(smaller) ? smaller : (a + b) / 2;
    };
    return whereDefined((beta.unchecked(ahead) - here).binaryExpr(here - beta.unchecked(behind), meanUnlessJump))
        .cwiseQuotient(steps)
        .cwiseProduct(gradientsOf(jets).rowwise().norm());
}

} // namespace

MaterialFormulas::MaterialFormulas(const std::function<Expression(const std::string&)>& read, int dimension)
    : dimension(dimension), beta(read("beta")), reaction(read("reaction")), capacity(read("capacity")),
      source(read("source")) {}

Expression MaterialFormulas::normalFlux(Expression u) const {
    Expression sum = u.graph->constant(0);
    for (int axis = 0; axis < dimension; ++axis)
        sum = sum + beta * u.derivative(axis) * u.graph->input(Graph::firstNormalInput + axis);
    return sum;
}

void MaterialFormulas::deriveSource(Expression u, Expression rate) {
    Expression divergence = u.graph->constant(0);
    for (int axis = 0; axis < dimension; ++axis)
        divergence = divergence + (beta * u.derivative(axis)).derivative(axis);
    source = reaction * u - divergence + capacity * rate;
}

Material::Material(const MaterialFormulas& formulas,
                   const std::function<Field(Expression, const std::string&)>& compile)
    : beta_(compile(formulas.beta, "beta")), reaction_(compile(formulas.reaction, "reaction")),
      capacity_(compile(formulas.capacity, "capacity")), source_(compile(formulas.source, "source")) {}

Matrix Material::flux(Points points, const Matrix& jets) const {
    return gradientsOf(jets).array().colwise() * beta_.unchecked(points).col(0).array();
}

Vector Material::normalFlux(Points points, Points normals, const Matrix& jets) const {
    const Matrix fluxes = flux(points, jets);
    return Vector::NullaryExpr(fluxes.rows(),
                               [&](Eigen::Index i) { return fluxes.row(i).dot(normals[i].head(fluxes.cols())); });
}

std::vector<Point> Material::conormals(Points points, Points normals) const {
    const Matrix betas = beta_.unchecked(points);
    std::vector<Point> scaled(normals.size());
    for (Id i = 0; i < countOf(normals); ++i)
        scaled[i] = betas(i, 0) * normals[i];
    return scaled;
}

Vector Material::energyDensity(Points points, const Matrix& u, const Matrix& v) const {
    Vector products = Vector::Zero(u.rows());
    for (Eigen::Index column = 1; column < u.cols(); ++column)
        products += u.col(column).cwiseProduct(v.col(column));
    return products.cwiseProduct(beta_(points).col(0));
}

Matrix Material::stiffness(const Piece& piece, const Rule& rule) const {
    return piece.energies(rule.points, beta_(rule.points).col(0).cwiseProduct(asVector(rule.weights)));
}

Vector Material::massDensity(Points points, double inertia) const {
    Vector sum = reaction_(points).col(0);
    if (inertia != 0)
        sum += inertia * capacity_(points);
    return sum;
}

Vector Material::netSource(Points points, const Vector& values, double inertia) const {
    return source_.unchecked(points).col(0) - massDensity(points, inertia).cwiseProduct(values);
}

void Material::addMassAndLoad(const Piece& piece, const Rule& rule, double inertia, Eigen::Map<Matrix>& block) const {
    const auto weights = asVector(rule.weights);
    if (!source_.isZero())
        block.rightCols(1) -= piece.moments(rule.points, source_(rule.points).col(0).cwiseProduct(weights));
    if (hasMass(inertia))
        block += piece.masses(rule.points, massDensity(rule.points, inertia).cwiseProduct(weights));
}

Vector Material::residual(Points points, const Matrix& jets, const Vector& laplacians, const Vector& sizes) const {
    Vector sum = whereDefined(source_.unchecked(points)) + beta_(points).col(0).cwiseProduct(laplacians);
    if (!beta_.constant())
        sum += slopesAlongGradients(beta_, points, jets, 1e-4 * sizes);
    if (hasReaction())
        sum -= whereDefined(reaction_.unchecked(points)).cwiseProduct(jets.col(0));
    return sum;
}

Vector Material::stiffnessOfDisturbance(Points points, const Vector& squaredWaveNumbers, double rate) const {
    Vector largest = beta_(points).col(0).cwiseProduct(squaredWaveNumbers);
    if (hasReaction())
        largest = largest.cwiseMax(whereDefined(reaction_.unchecked(points)));
    if (rate != 0)
        largest = largest.cwiseMax(rate * capacity_(points));
    return largest;
}

bool Material::isUniform(double inertia) const {
    return beta_.constant() && reaction_.constant() && (inertia == 0 || capacity_.constant());
}

Material Material::withoutSource() const {
    Material unheated = *this;
    unheated.source_ = source_.replacedBy(0);
    return unheated;
}

std::vector<Material::Datum> Material::dataOnCells(bool isSteady) const {
    std::vector<Datum> data{{&source_, "the source"}, {&reaction_, "the reaction"}};
    if (!isSteady)
        data.push_back({&capacity_, "the capacity"});
    return data;
}

} // namespace ifelab
