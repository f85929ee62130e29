#include "core/assembly/cell_terms.h"

#include "core/base/dense.h"

namespace ifelab {
namespace {

/// A Gauss rule loses its order across a crease or a jump of the source, so the simplex is bisected towards those.
void addLoadRule(const Field& source, const Simplex& simplex, int count, int bisections, Rule& rule) {
    if (bisections == 0 || !source.isRoughOn(simplex))
        return rule.addMapped(referenceRule(simplex.dimension, count), simplex);
    const auto [a, b] = simplex.longestEdge();
    for (const int moved : {a, b}) {
        Simplex half = simplex;
        half.corners[moved] = (simplex.corners[a] + simplex.corners[b]) / 2;
        addLoadRule(source, half, count, bisections - 1, rule);
    }
}

/// p + 1 points keep the order. One more shows in the fourth digit of the error only on coarse meshes.
int pointsForLoad(const Space& space) {
    const Grid& grid = space.mesh->grid();
    return space.degree + (grid.dimension == 2 && std::max(grid.counts[0], grid.counts[1]) < 64 ? 2 : 1);
}

} // namespace

CellTerms::CellTerms(const Problem& problem, const Discretisation& discretisation)
    : problem_(problem), space_(discretisation.space), form_(discretisation.form), count_(pointsForLoad(space_)) {
    const Rule& rule = referenceRule(problem.dimension, count_);
    const Matrix values = space_.monomials().values(Frame::of(referenceSimplex(problem.dimension)), rule.points);
    loadTable_ = (asVector(rule.weights).asDiagonal() * values * space_.lagrange().coefficients.leftCols(values.cols()))
                     .transpose();
    for (Id cell = 0; cell < space_.mesh->period(); ++cell)
        shapes_.push_back(shapeOf(cell));
}

CellTerms::Shape CellTerms::shapeOf(Id cell) const {
    const Simplex simplex = space_.mesh->part(cell);
    const Eigen::Matrix3d gradients = simplex.barycentricGradients();
    const Matrix metric =
        simplex.measure() * (gradients * gradients.transpose()).topLeftCorner(simplex.dimension, simplex.dimension);
    return {simplex.measure(), space_.lagrange().stiffness * Eigen::Map<const Vector>(metric.data(), metric.size())};
}

/// A plain cell's stiffness is a combination of the reference element's matrices.
bool CellTerms::isPlain(Id cell) const {
    if (!space_.isStandard(cell) || form_.geometry->isCut(cell) || form_.loadGeometry->isCut(cell))
        return false;
    const Side side = form_.geometry->sideOf(cell);
    if (problem_.source[side].isPiecewise() && problem_.source[side].isRoughOn(space_.mesh->part(cell)))
        return false;
    return side == form_.loadGeometry->sideOf(cell) && (space_.degree == 1 || problem_.beta[side].constant());
}

Matrix CellTerms::stiffness(Id cell) const {
    const Id n = countOf(space_.cellDofs[cell]);
    const Monomials& monomials = space_.monomials();
    const Monomials& lower = Monomials::of(problem_.dimension, space_.degree - 1);
    Matrix sum = Matrix::Zero(n, n + 1);
    for (const Side side : bothSides) {
        if (!form_.geometry->has(cell, side))
            continue;
        const std::optional<double> beta = problem_.beta[side].constant();
        const Rule rule = form_.geometry->piece(cell, side, beta ? space_.degree : count_);
        const Piece piece = space_.piece(cell, side);
        const Vector weights = beta ? Vector(*beta * asVector(rule.weights))
                                    : Vector(problem_.beta[side](rule.points).cwiseProduct(asVector(rule.weights)));
        const Matrix mass = weightedGram(lower.values(piece.frame, rule.points), weights);
        for (int axis = 0; axis < problem_.dimension; ++axis) {
            const Matrix slopes = monomials.derivative(piece.frame, axis, piece.coefficients).topRows(lower.size());
            sum.noalias() += slopes.leftCols(n).transpose() * (mass * slopes);
        }
    }
    return sum;
}

Vector CellTerms::load(Id cell) const {
    const Id n = countOf(space_.cellDofs[cell]);
    Vector sum = Vector::Zero(n);
    for (const Side side : bothSides) {
        if (!form_.loadGeometry->has(cell, side) || problem_.source[side].constant() == 0.0)
            continue;
        const bool cut = form_.loadGeometry->isCut(cell);
        Rule whole;
        for (int k = 0; !cut && k < space_.mesh->partCount(cell); ++k)
            addLoadRule(problem_.source[side], space_.mesh->part(cell, k), count_, problem_.dimension == 2 ? 8 : 3,
                        whole);
        const Rule& rule = cut ? form_.loadGeometry->cut(cell).pieces[side] : whole;
        const Piece piece = space_.piece(cell, side);
        const Vector weighted = problem_.source[side](rule.points).cwiseProduct(asVector(rule.weights));
        const Vector moments = space_.monomials().values(piece.frame, rule.points).transpose() * weighted;
        sum += piece.coefficients.leftCols(n).transpose() * moments;
    }
    return sum;
}

void CellTerms::writePlain(Side side, const std::vector<std::pair<Id, double*>>& cells) const {
    const int dimension = problem_.dimension;
    const Rule& rule = referenceRule(dimension, count_);
    std::vector<Point> points;
    points.reserve(cells.size() * rule.points.size());
    for (const auto& [cell, out] : cells)
        space_.mesh->part(cell).map(rule.points, points);
    const auto perCell = [&](const Field& field) {
        Matrix values = field(points);
        values.resize(rule.size(), countOf(cells)); // keeps the values, since their number is the same
        return values;
    };
    const Matrix loads = loadTable_ * perCell(problem_.source[side]);
    const std::optional<double> beta = problem_.beta[side].constant();
    const Vector meanBetas = beta ? Vector(Vector::Constant(countOf(cells), *beta))
                                  : Vector(perCell(problem_.beta[side]).transpose() * asVector(rule.weights));

    const Eigen::Index entries = space_.lagrange().stiffness.rows();
    Shape own;
    for (Id k = 0; k < countOf(cells); ++k) {
        const auto [cell, out] = cells[k];
        const Shape& shape = shapes_.empty() ? own = shapeOf(cell) : shapes_[cell % countOf(shapes_)];
        const double measure = shape.measure;
        for (Eigen::Index i = 0; i < entries; ++i)
            out[i] = meanBetas[k] * shape.stiffness[i];
        for (Eigen::Index i = 0; i < loads.rows(); ++i)
            out[entries + i] = -measure * loads(i, k);
    }
}

void CellTerms::write(Id first, Id last, double* out) const {
    PerSide<std::vector<std::pair<Id, double*>>> plain;
    for (const Side side : bothSides)
        plain[side].reserve(last - first);
    for (Id cell = first; cell < last; ++cell) {
        const Eigen::Index n = countOf(space_.cellDofs[cell]);
        if (isPlain(cell)) {
            plain[form_.geometry->sideOf(cell)].emplace_back(cell, out);
        } else {
            Eigen::Map<Matrix> local(out, n, n + 1);
            local = stiffness(cell);
            local.col(n) -= load(cell);
        }
        out += n * (n + 1);
    }
    for (const Side side : bothSides)
        if (!plain[side].empty())
            writePlain(side, plain[side]);
}

} // namespace ifelab
