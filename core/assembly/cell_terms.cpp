#include "core/assembly/cell_terms.h"

namespace ifelab {
namespace {

/// A Gauss rule loses its order across a crease or a jump of the source, so a simplex is bisected towards those, down
/// to this measure.
void addLoadRule(const Field& source, const Simplex& simplex, int count, double smallest, Rule& rule) {
    if (simplex.measure() <= smallest || source.steepnessOver(Box::around(simplex.points())) != Steepness::Broken)
        return rule.addMapped(referenceRule(simplex.dimension, count), simplex);
    for (const Simplex& half : simplex.halves())
        addLoadRule(source, half, count, smallest, rule);
}

/// p + 1 points keep the order. One more shows in the fourth digit of the error only on coarse meshes.
int pointsForLoad(const Space& space) {
    const Grid& grid = space.mesh->grid();
    return space.degree + (grid.dimension == 2 && std::max(grid.counts[0], grid.counts[1]) < 64 ? 2 : 1);
}

} // namespace

CellTerms::CellTerms(const Problem& problem, const Discretisation& discretisation, const Control& control)
    : problem_(problem), space_(discretisation.space), form_(discretisation.form), count_(pointsForLoad(space_)),
      rule_(*space_.mesh, count_), plain_(space_.mesh->cellCount()) {
    forEach(countOf(plain_), 2048, control, [&](Id cell) { plain_[cell] = provesPlain(cell) ? 1 : 0; });
    const Rule& rule = rule_.reference();
    const Matrix values = space_.monomials().values(Frame::of(referenceSimplex(problem.dimension)), rule.points);
    loadTable_ = (asVector(rule.weights).asDiagonal() * values *
                  space_.reference().coefficients.leftCols(space_.reference().size()))
                     .transpose();
    for (Id cell = 0; cell < space_.mesh->period(); ++cell)
        shapes_.push_back(shapeOf(cell));
}

CellTerms::Shape CellTerms::shapeOf(Id cell) const {
    const Simplex simplex = space_.mesh->part(cell);
    const Eigen::Matrix3d gradients = simplex.barycentricGradients();
    const double measure = space_.mesh->measure(cell);
    const Matrix metric =
        measure * (gradients * gradients.transpose()).topLeftCorner(simplex.dimension, simplex.dimension);
    return {measure, space_.reference().stiffness * Eigen::Map<const Vector>(metric.data(), metric.size())};
}

const CellTerms::Shape& CellTerms::shapeOf(Id cell, Shape& own) const {
    return shapes_.empty() ? own = shapeOf(cell) : shapes_[cell % countOf(shapes_)];
}

bool CellTerms::provesPlain(Id cell) const {
    if (!space_.isStandard(cell) || form_.geometry->isCut(cell) || form_.loadGeometry->isCut(cell))
        return false;
    const Side side = form_.geometry->sideOf(cell);
    if (form_.loadParts[side]->of(cell) != nullptr)
        return false;
    return side == form_.loadGeometry->sideOf(cell) &&
           (space_.reference().hasConstantGradients || problem_.beta[side].constant());
}

Matrix CellTerms::integratedStiffness(Id cell) const {
    const Id n = countOf(space_.cellDofs[cell]);
    const CutMesh& geometry = *form_.geometry;
    Matrix sum = Matrix::Zero(n, n + 1);
    for (const Side side : bothSides) {
        if (!geometry.has(cell, side))
            continue;
        const std::optional<double> beta = problem_.beta[side].constant();
        if (beta && isPlain(cell)) {
            Shape own;
            sum.leftCols(n) = *beta * shapeOf(cell, own).stiffness.reshaped(n, n);
            continue;
        }
        const Rule whole =
            geometry.isCut(cell) ? Rule() : geometry.piece(cell, side, beta ? space_.monomials().degree() : count_);
        const Rule& rule = geometry.isCut(cell) ? geometry.cut(cell).pieces[side] : whole;
        const Vector weights = beta ? Vector(*beta * asVector(rule.weights))
                                    : Vector(problem_.beta[side](rule.points).cwiseProduct(asVector(rule.weights)));
        sum += space_.piece(cell, side).energies(rule.points, weights);
    }
    return sum;
}

Matrix CellTerms::stiffness(Id cell) const {
    const auto kept = kept_.find(cell);
    return kept != kept_.end() ? kept->second : integratedStiffness(cell);
}

void CellTerms::keepStiffness(const std::vector<Id>& cells, const Control& control) {
    kept_.reserve(cells.size());
    for (const Id cell : cells)
        kept_.try_emplace(cell);
    forEach(countOf(cells), space_.degree == 1 ? 32 : 2, control,
            [&](Id k) { kept_.at(cells[k]) = integratedStiffness(cells[k]); });
}

Rule CellTerms::loadRule(Id cell, Side side) const {
    const CutMesh& geometry = *form_.loadGeometry;
    const std::vector<Simplex>* parts = form_.loadParts[side]->of(cell);
    if (parts == nullptr)
        return geometry.piece(cell, side, count_);
    const double smallest = space_.mesh->measure(cell) / (problem_.dimension == 2 ? 250 : 7);
    Cut cut;
    for (const Simplex& part : *parts) {
        if (geometry.isCut(cell))
            geometry.cutPart(cell, part, cut);
        else
            addLoadRule(problem_.source[side], part, std::max(count_, 3), smallest, cut.pieces[side]);
    }
    return cut.pieces[side];
}

Vector CellTerms::load(Id cell) const {
    const Id n = countOf(space_.cellDofs[cell]);
    Vector sum = Vector::Zero(n);
    for (const Side side : bothSides) {
        if (!form_.loadGeometry->has(cell, side) || problem_.source[side].constant() == 0.0)
            continue;
        const bool usual = form_.loadGeometry->isCut(cell) && form_.loadParts[side]->of(cell) == nullptr;
        const Rule own = usual ? Rule() : loadRule(cell, side);
        const Rule& rule = usual ? form_.loadGeometry->cut(cell).pieces[side] : own;
        sum +=
            space_.piece(cell, side)
                .moments(rule.points, problem_.source[side](rule.points).col(0).cwiseProduct(asVector(rule.weights)));
    }
    return sum;
}

Matrix CellTerms::unitLoads(Side side, Points points) const {
    const Matrix values = problem_.source[side](points);
    return loadTable_ * Matrix::Map(values.data(), loadTable_.cols(), values.size() / loadTable_.cols());
}

void CellTerms::writePlain(Side side, const std::vector<Id>& cells, const std::vector<double*>& places) const {
    const std::vector<Point> points = rule_.pointsIn(cells);
    const Matrix loads = unitLoads(side, points);
    const Rule& rule = rule_.reference();
    const std::optional<double> beta = problem_.beta[side].constant();
    const Matrix betas = beta ? Matrix() : problem_.beta[side](points);
    const Eigen::Index entries = space_.reference().stiffness.rows();
    Shape own;
    for (Id k = 0; k < countOf(cells); ++k) {
        const Shape& shape = shapeOf(cells[k], own);
        const double meanBeta =
            beta ? *beta : betas.col(0).segment(Eigen::Index{k} * rule.size(), rule.size()).dot(asVector(rule.weights));
        Vector::Map(places[k], entries) = meanBeta * shape.stiffness;
        Vector::Map(places[k] + entries, loads.rows()) = -shape.measure * loads.col(k);
    }
}

void CellTerms::write(std::span<const Id> cells, double* out) const {
    PerSide<std::vector<Id>> plain;
    PerSide<std::vector<double*>> places;
    for (const Side side : bothSides) {
        plain[side].reserve(cells.size());
        places[side].reserve(cells.size());
    }
    for (const Id cell : cells) {
        const Eigen::Index n = countOf(space_.cellDofs[cell]);
        if (isPlain(cell)) {
            plain[form_.geometry->sideOf(cell)].push_back(cell);
            places[form_.geometry->sideOf(cell)].push_back(out);
        } else {
            Eigen::Map<Matrix> local(out, n, n + 1);
            local = stiffness(cell);
            local.col(n) -= load(cell);
        }
        out += n * (n + 1);
    }
    for (const Side side : bothSides)
        if (!plain[side].empty())
            writePlain(side, plain[side], places[side]);
}

void CellTerms::addLoads(std::span<const Id> cells, Vector& sums) const {
    constexpr std::size_t batchSize = 256; // so that the points stay in cache
    std::vector<Id> batch;
    for (const Side side : bothSides) {
        for (auto next = cells.begin(); next != cells.end() && problem_.source[side].constant() != 0.0;) {
            for (batch.clear(); next != cells.end() && batch.size() < batchSize; ++next)
                if (form_.geometry->sideOf(*next) == side)
                    batch.push_back(*next);
            const Matrix loads = unitLoads(side, rule_.pointsIn(batch));
            const double* load = loads.data();
            Shape own;
            for (const Id cell : batch) {
                const double measure = shapeOf(cell, own).measure;
                for (const Id dof : space_.cellDofs[cell])
                    sums[dof] += measure * *load++;
            }
        }
    }
}

} // namespace ifelab
