#include "core/assembly/moments.h"

#include "core/algebra/small_matrices.h"

namespace ifelab {
namespace {

constexpr Id cellsPerBatch = 64;

/// Calls `use` with each side's pieces of each batch of cells, and with the batch's number.
void forPieces(const CutMesh& geometry, int count, std::span<const Side> sides,
               const PerSide<std::shared_ptr<const DataRules>>& rules, const Control& control,
               const std::function<void(const Pieces&, Id batch)>& use) {
    const MeshRule uncut(geometry.mesh(), count);
    forRuns(geometry.mesh().cellCount(), cellsPerBatch, control, [&](Id first, Id last) {
        for (const Side side : sides) {
            Pieces pieces{side, {}, {0}, {}, &uncut.reference(), {}};
            pieces.cells.reserve(last - first);
            pieces.starts.reserve(last - first + 1);
            for (Id cell = first; cell < last; ++cell) {
                if (!geometry.has(cell, side))
                    continue;
                if (pieces.cells.empty())
                    pieces.rule.reserve((last - cell) * uncut.reference().points.size(), false);
                if (const Rule* fine = rules[side] ? rules[side]->of(cell) : nullptr)
                    pieces.add(cell, *fine);
                else if (geometry.isCut(cell))
                    pieces.add(cell, geometry.cut(cell).pieces[side]);
                else
                    pieces.add(cell, uncut);
            }
            if (!pieces.cells.empty())
                use(pieces, first / cellsPerBatch);
        }
    });
}

/// The standard functions at a reference rule's points, a column for each.
Matrix valueTableOf(const Space& space, const Rule& reference) {
    return productOf(space.monomials().values(Frame::of(referenceSimplex(space.mesh->dimension())), reference.points),
                     space.reference().coefficients.leftCols(space.reference().size()));
}

} // namespace

void Pieces::add(Id cell, const Rule& own) {
    rule.append(own);
    cells.push_back(cell);
    starts.push_back(rule.size());
    isWhole.push_back(false);
}

void Pieces::add(Id cell, const MeshRule& uncut) {
    uncut.addTo(rule, cell);
    cells.push_back(cell);
    starts.push_back(rule.size());
    isWhole.push_back(true);
}

Density densityOf(const PerSide<Field>& fields) {
    return [&fields](const Pieces& pieces) -> Vector { return fields[pieces.side](pieces.rule.points); };
}

/// p + 1 points keep the order. One more shows in the fourth digit of the error only on coarse meshes.
int pointsForLoad(const Space& space) {
    const Grid& grid = space.mesh->grid();
    return space.degree + (grid.dimension == 2 && std::max(grid.counts[0], grid.counts[1]) < 64 ? 2 : 1);
}

Matrix loadTableOf(const Space& space, const Rule& reference) {
    return (asVector(reference.weights).asDiagonal() * valueTableOf(space, reference)).transpose();
}

Vector momentsOf(const Discretisation& discretisation, const Density& density, const Control& control,
                 double* onMinus) {
    const Space& space = discretisation.space;
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    const Matrix table =
        loadTableOf(space, referenceRule(space.mesh->shape(), space.mesh->dimension(), pointsForLoad(space)));
    Vector ofCells = Vector::Zero(countOf(space.cellDofs.items));
    Vector ofBatches = Vector::Zero(runCount(space.mesh->cellCount(), cellsPerBatch));
    forPieces(geometry, pointsForLoad(space), bothSides, discretisation.equation.rules, control,
              [&](const Pieces& pieces, Id batch) {
                  const Vector values = density(pieces);
                  if (pieces.side == Minus)
                      ofBatches[batch] = values.dot(asVector(pieces.rule.weights));
                  for (Id k = 0; k < countOf(pieces.cells); ++k) {
                      const Id cell = pieces.cells[k];
                      const Id count = countOf(pieces.pointsOf(k));
                      const auto own = values.segment(pieces.starts[k], count);
                      const auto weights = asVector(pieces.rule.weights).segment(pieces.starts[k], count);
                      auto sums = ofCells.segment(space.cellDofs.starts[cell], countOf(space.cellDofs[cell]));
                      if (pieces.isWhole[k] && space.isStandard(cell))
                          sums += weights.sum() * table.lazyProduct(own);
                      else
                          sums += space.piece(cell, pieces.side).moments(pieces.pointsOf(k), own.cwiseProduct(weights));
                  }
              });
    if (onMinus != nullptr)
        *onMinus = ofBatches.sum();
    Vector moments = Vector::Zero(countOf(space.dofs));
    for (Id item = 0; item < ofCells.size(); ++item)
        moments[space.cellDofs.items[item]] += ofCells[item];
    return moments;
}

Vector integralsOf(const Discretisation& discretisation, int count,
                   const std::function<Matrix(const Pieces&)>& densities, const Control& control,
                   std::span<const Side> sides) {
    Matrix sums = Matrix::Zero(count, runCount(discretisation.space.mesh->cellCount(), cellsPerBatch));
    forPieces(*discretisation.form.loadGeometry, pointsForLoad(discretisation.space), sides,
              discretisation.equation.rules, control, [&](const Pieces& pieces, Id batch) {
                  sums.col(batch) += densities(pieces).transpose().lazyProduct(asVector(pieces.rule.weights));
              });
    return sums.rowwise().sum();
}

Rule massRuleOf(const Discretisation& discretisation, Id cell, Side side) {
    const CutMesh& geometry = *discretisation.form.loadGeometry;
    if (const Rule* fine = discretisation.equation.rules[side]->of(cell))
        return *fine;
    if (geometry.isCut(cell))
        return geometry.cut(cell).pieces[side];
    Rule rule;
    MeshRule(geometry.mesh(), pointsForLoad(discretisation.space)).addTo(rule, cell);
    return rule;
}

std::array<double, 2> integralOf(const CutMesh& geometry, int count, const Density& density, const Control& control) {
    Matrix sums = Matrix::Zero(2, runCount(geometry.mesh().cellCount(), cellsPerBatch));
    forPieces(geometry, count, bothSides, {}, control, [&](const Pieces& pieces, Id batch) {
        const Vector weighted = density(pieces).cwiseProduct(asVector(pieces.rule.weights));
        sums(0, batch) += weighted.sum();
        sums(1, batch) += weighted.lpNorm<1>();
    });
    return {sums.row(0).sum(), sums.row(1).sum()};
}

Vector valuesOn(const Space& space, const Vector& values, const Pieces& pieces) {
    const auto isTabled = [&](Id k) { return pieces.isWhole[k] && space.isStandard(pieces.cells[k]); };
    Matrix nodal(space.reference().size(), pieces.cells.size());
    Id tabled = 0;
    for (Id k = 0; k < countOf(pieces.cells); ++k)
        if (isTabled(k))
            nodal.col(tabled++) = values(space.cellDofs[pieces.cells[k]]);
    const Matrix ofTabled = productOf(valueTableOf(space, *pieces.reference), nodal.leftCols(tabled));
    Matrix jets(pieces.rule.size(), space.mesh->dimension() + 1);
    for (Id k = 0, next = 0; k < countOf(pieces.cells); ++k) {
        auto own = jets.middleRows(pieces.starts[k], countOf(pieces.pointsOf(k)));
        if (isTabled(k))
            own.col(0) = ofTabled.col(next++);
        else
            space.evaluate(values, pieces.cells[k], pieces.side, pieces.pointsOf(k), own);
    }
    return jets.col(0);
}

} // namespace ifelab
