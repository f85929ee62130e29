#include "core/assembly/cell_terms.h"

#include "core/algebra/small_matrices.h"
#include "core/assembly/moments.h"

namespace ifelab {

CellTerms::CellTerms(const Problem& problem, const Discretisation& discretisation, const Control& control)
    : problem_(problem), discretisation_(discretisation), space_(discretisation.space), form_(discretisation.form),
      equation_(discretisation.equation), count_(pointsForLoad(space_)), rule_(*space_.mesh, count_),
      plain_(space_.mesh->cellCount()) {
    forEach(countOf(plain_), 2048, control, [&](Id cell) { plain_[cell] = provesPlain(cell) ? 1 : 0; });
    for (const Side side : bothSides) {
        for (const Mass& mass : {Mass{&problem.reaction[side], 1}, Mass{&problem.capacity[side], equation_.inertia}})
            if (mass.factor != 0 && !mass.coefficient->isZero())
                masses_[side].push_back(mass);
        uniform_[side] = problem.beta[side].constant() && std::ranges::all_of(masses_[side], [](const Mass& mass) {
                             return mass.coefficient->constant().has_value();
                         });
    }
    const Rule& rule = rule_.reference();
    loadTable_ = loadTableOf(space_, rule);
    massTable_.resize(loadTable_.rows() * loadTable_.rows(), hasMass() ? rule.size() : 0);
    for (Id i = 0; i < massTable_.cols(); ++i)
        massTable_.col(i) = (loadTable_.col(i) * loadTable_.col(i).transpose()).reshaped() / rule.weights[i];
    for (Id cell = 0; cell < space_.mesh->period(); ++cell)
        findShape(cell, shapes_.emplace_back());
    if (space_.isOnHosts && space_.mesh->period() > 0)
        keepOriginals(control);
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
    if (equation_.rules[side]->of(cell) != nullptr)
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

bool CellTerms::isRepeatable(Id cell) const {
    return space_.hosts->isHost(cell) && !form_.geometry->isCut(cell) &&
           problem_.beta[form_.geometry->sideOf(cell)].constant();
}

void CellTerms::keepOriginals(const Control& control) {
    const Id period = space_.mesh->period();
    originals_.fill(std::vector<Id>(period, none));
    std::vector<Id> found;
    for (Id cell = 0; cell < space_.mesh->cellCount(); ++cell)
        if (isRepeatable(cell) && originalOf(cell) == none)
            originals_[form_.geometry->sideOf(cell)][cell % period] = found.emplace_back(cell);
    keepStiffness(found, control);
}

Id CellTerms::originalOf(Id cell) const {
    return originals_[Minus].empty() || !isRepeatable(cell)
               ? none
               : originals_[form_.geometry->sideOf(cell)][cell % space_.mesh->period()];
}

Matrix CellTerms::stiffness(Id cell) const {
    const Id original = originalOf(cell);
    const auto kept = kept_.find(original == none ? cell : original);
    return kept != kept_.end() ? kept->second : integratedStiffness(cell);
}

void CellTerms::keepStiffness(const std::vector<Id>& cells, const Control& control) {
    kept_.reserve(cells.size());
    for (const Id cell : cells)
        kept_.try_emplace(cell);
    forEach(countOf(cells), space_.degree == 1 ? 32 : 2, control,
            [&](Id k) { kept_.at(cells[k]) = integratedStiffness(cells[k]); });
}

Vector CellTerms::massDensity(Side side, Points points) const {
    Vector sum = Vector::Zero(countOf(points));
    for (const auto& [coefficient, factor] : masses_[side]) {
        if (coefficient->constant())
            sum.array() += factor * *coefficient->constant();
        else
            sum += factor * (*coefficient)(points);
    }
    return sum;
}

void CellTerms::addLoadAndMasses(Id cell, Eigen::Map<Matrix>& local) const {
    const CutMesh& geometry = *form_.loadGeometry;
    for (const Side side : bothSides) {
        const Field& source = problem_.source[side];
        if (!geometry.has(cell, side) || (source.isZero() && masses_[side].empty()))
            continue;
        Rule whole;
        const Rule* fine = equation_.rules[side]->of(cell);
        if (fine == nullptr && !geometry.isCut(cell))
            rule_.addTo(whole, cell);
        const Rule& rule = fine != nullptr ? *fine : geometry.isCut(cell) ? geometry.cut(cell).pieces[side] : whole;
        const Piece piece = space_.piece(cell, side);
        if (!source.isZero())
            local.rightCols(1) -=
                piece.moments(rule.points, source(rule.points).col(0).cwiseProduct(asVector(rule.weights)));
        if (!masses_[side].empty())
            local += piece.masses(rule.points, massDensity(side, rule.points).cwiseProduct(asVector(rule.weights)));
    }
}

void CellTerms::addPlainMasses(Side side, const std::vector<Id>& cells, Points points,
                               const std::vector<double*>& places) const {
    const Vector density = massDensity(side, uniform_[side] ? points.first(massTable_.cols()) : points);
    const Matrix masses =
        massTable_ * Matrix::Map(density.data(), massTable_.cols(), density.size() / massTable_.cols());
    for (Id k = 0; k < countOf(cells); ++k)
        Vector::Map(places[k], masses.rows()) += measureOf(cells[k]) * masses.col(uniform_[side] ? 0 : k);
}

Matrix CellTerms::unitLoads(Side side, Points points) const {
    std::vector<Id> ends(problem_.isRefined ? points.size() / loadTable_.cols() : 0);
    std::ranges::generate(ends, [&, end = 0]() mutable { return end += rule_.reference().size(); });
    const Matrix values = problem_.source[side](points, {}, ends);
    return productOf(loadTable_, Matrix::Map(values.data(), loadTable_.cols(), values.size() / loadTable_.cols()));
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
    if (!masses_[side].empty())
        addPlainMasses(side, cells, points, places);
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
            addLoadAndMasses(cell, local);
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
            for (const Id cell : batch) {
                const double measure = measureOf(cell);
                for (const Id dof : space_.cellDofs[cell])
                    sums[dof] += measure * *load++;
            }
        }
    }
}

double CellTerms::netSource(Side side, const Vector& values, const Control& control) const {
    const Field& source = problem_.source[side];
    if (source.isZero() && masses_[side].empty())
        return 0;
    const Density density = [&](const Pieces& pieces) {
        Vector net = source.unchecked(pieces.rule.points);
        if (!masses_[side].empty())
            net -= massDensity(side, pieces.rule.points).cwiseProduct(valuesOn(space_, values, pieces));
        return net;
    };
    return integralsOf(discretisation_, 1, density, control, std::array{side})[0];
}

} // namespace ifelab
