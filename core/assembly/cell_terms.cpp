#include "core/assembly/cell_terms.h"

#include "core/algebra/small_matrices.h"
#include "core/assembly/integrals.h"

namespace ifelab {

CellTerms::CellTerms(const Problem& problem, const Discretisation& discretisation, const Control& control)
    : problem_(problem), space_(discretisation.space), form_(discretisation.form), equation_(discretisation.equation),
      rule_(*space_.mesh, pointsForLoad(space_)), loadTable_(loadTableOf(space_, rule_.reference())),
      plain_(space_.mesh->cellCount()) {
    forEach(countOf(plain_), 2048, control, [&](Id cell) { plain_[cell] = provesPlain(cell) ? 1 : 0; });
    const Rule& rule = rule_.reference();
    const bool hasMass = problem.anyMaterial([&](const Material& each) { return each.hasMass(equation_.inertia); });
    massTable_.resize(loadTable_.rows() * loadTable_.rows(), hasMass ? rule.size() : 0);
    for (Id i = 0; i < massTable_.cols(); ++i)
        massTable_.col(i) = (loadTable_.col(i) * loadTable_.col(i).transpose()).reshaped() / rule.weights[i];
    for (Id cell = 0; cell < space_.mesh->period(); ++cell)
        findShape(cell, shapes_.emplace_back());
}

void CellTerms::findShape(Id cell, Shape& shape) const {
    const Simplex simplex = space_.mesh->part(cell);
    const Eigen::Matrix3d gradients = simplex.barycentricGradients();
    shape.measure = space_.mesh->measure(cell);
    const Matrix& products = space_.reference().stiffness;
    shape.stiffness.setZero(products.rows());
    for (int b = 0; b < simplex.dimension; ++b)
        for (int a = 0; a < simplex.dimension; ++a)
            shape.stiffness +=
                shape.measure * gradients.row(a).dot(gradients.row(b)) * products.col(a + simplex.dimension * b);
}

const CellTerms::Shape& CellTerms::shapeOf(Id cell, Shape& own) const {
    if (!shapes_.empty())
        return shapes_[cell % countOf(shapes_)];
    findShape(cell, own);
    return own;
}

double CellTerms::measureOf(Id cell) const {
    return shapes_.empty() ? space_.mesh->measure(cell) : shapes_[cell % countOf(shapes_)].measure;
}

bool CellTerms::provesPlain(Id cell) const {
    if (!space_.isStandard(cell) || form_.geometry->isCut(cell) || form_.loadGeometry->isCut(cell))
        return false;
    const Side side = form_.geometry->sideOf(cell);
    if (problem_.partition->isVoid(side) ||
        equation_.rules[side]->of(cell, form_.geometry->onlyPieceOf(cell)) != nullptr)
        return false;
    return side == form_.loadGeometry->sideOf(cell) &&
           (space_.reference().hasConstantGradients || problem_.materials[side].conductivity().constant());
}

Matrix CellTerms::integratedStiffness(Id cell) const {
    const Id n = countOf(space_.cellDofs[cell]);
    const CutMesh& geometry = *form_.geometry;
    Matrix sum = Matrix::Zero(n, n + 1);
    geometry.forPieces(cell, [&](int number, Side side) {
        const Material& material = problem_.materials[side];
        const std::optional<double> beta = material.conductivity().constant();
        if (beta && isPlain(cell)) {
            Shape own;
            sum.leftCols(n) = *beta * shapeOf(cell, own).stiffness.reshaped(n, n);
            return;
        }
        const Piece piece = space_.piece(cell, number);
        const int count = beta ? space_.monomials().degree() : pointsForLoad(space_);
        sum += geometry.isCut(cell) ? material.stiffness(piece, geometry.cut(cell).pieces[number])
                                    : material.stiffness(piece, geometry.piece(cell, number, count));
    });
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

void CellTerms::addMassesAndLoad(Id cell, Eigen::Map<Matrix>& block) const {
    const CutMesh& geometry = *form_.loadGeometry;
    geometry.forPieces(cell, [&](int piece, Side side) {
        Rule whole;
        const Rule* rule = equation_.rules[side]->of(cell, piece);
        if (rule == nullptr && !geometry.isCut(cell))
            rule_.addTo(whole, cell);
        rule = rule != nullptr ? rule : geometry.isCut(cell) ? &geometry.cut(cell).pieces[piece] : &whole;
        problem_.materials[side].addMassAndLoad(space_.piece(cell, piece), *rule, equation_.inertia, block);
    });
}

Matrix CellTerms::unitLoads(Side side, Points points) const {
    const Matrix values = problem_.materials[side].source()(points);
    return productOf(loadTable_, Matrix::Map(values.data(), loadTable_.cols(), values.size() / loadTable_.cols()));
}

void CellTerms::writePlain(Side side, const std::vector<Id>& cells, const std::vector<double*>& places) const {
    const Material& material = problem_.materials[side];
    const bool areAlike = isUniform(side) && material.source().constant();
    const std::vector<Point> points = rule_.pointsIn(std::span(cells).first(areAlike ? 1 : cells.size()));
    const Rule& rule = rule_.reference();
    const Matrix loads = unitLoads(side, points);
    // The coefficients of a uniform material are needed on the first cell only.
    const Points sampled = Points(points).first(isUniform(side) ? rule.points.size() : points.size());
    const Id distinct = countOf(sampled) / rule.size();
    const Matrix betas = material.conductivity()(sampled).reshaped(rule.size(), distinct);
    const Matrix masses =
        material.hasMass(equation_.inertia)
            ? productOf(massTable_, material.massDensity(sampled, equation_.inertia).reshaped(rule.size(), distinct))
            : Matrix();
    const Eigen::Index entries = space_.reference().stiffness.rows();
    Shape own;
    for (Id k = 0; k < countOf(cells); ++k) {
        const Shape& shape = shapeOf(cells[k], own);
        const std::optional<double> beta = material.conductivity().constant();
        auto matrix = Vector::Map(places[k], entries);
        matrix = (beta ? *beta : betas.col(k).dot(asVector(rule.weights))) * shape.stiffness;
        if (masses.size() > 0)
            matrix += shape.measure * masses.col(k % distinct);
        Vector::Map(places[k] + entries, loads.rows()) = -shape.measure * loads.col(areAlike ? 0 : k);
    }
}

void CellTerms::write(std::span<const Id> cells, std::span<const Block> blocks) const {
    std::vector<std::vector<Id>> plain(problem_.materials.size());
    std::vector<std::vector<double*>> places(plain.size());
    for (Id k = 0; const Id cell : cells) {
        Eigen::Map<Matrix> local = blocks[k++].matrix();
        if (isPlain(cell)) {
            plain[form_.geometry->sideOf(cell)].push_back(cell);
            places[form_.geometry->sideOf(cell)].push_back(local.data());
        } else {
            local = stiffness(cell);
            addMassesAndLoad(cell, local);
        }
    }
    for (const Side side : problem_.solids)
        if (!plain[side].empty())
            writePlain(side, plain[side], places[side]);
}

void CellTerms::addLoads(std::span<const Id> cells, Vector& sums) const {
    constexpr std::size_t batchSize = 256; // so that the points stay in cache
    std::vector<Id> batch;
    for (const Side side : problem_.solids) {
        for (auto next = cells.begin(); next != cells.end() && !problem_.materials[side].source().isZero();) {
            for (batch.clear(); next != cells.end() && batch.size() < batchSize; ++next)
                if (form_.geometry->sideOf(*next) == side)
                    batch.push_back(*next);
            const Matrix loads = unitLoads(side, rule_.pointsIn(batch));
            const double* load = loads.data();
            for (const Id cell : batch) {
                const double measure = measureOf(cell);
                for (const Id dof : space_.cellDofs[cell])
                    sums[dof] += measure * *load++;
            }
        }
    }
}

} // namespace ifelab
