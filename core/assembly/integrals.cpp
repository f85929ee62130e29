#include "core/assembly/integrals.h"

#include "core/algebra/small_matrices.h"

namespace ifelab {
namespace {

constexpr Id cellsPerBatch = 64;

/// Calls `use` with each side's pieces of each batch of cells, and with the batch's number.
void forPieces(const CutMesh& geometry, int count, std::optional<Side> only, const SideRules& rules,
               const Control& control, const std::function<void(const PieceBatch&, Id batch)>& use) {
    const MeshRule uncut(geometry.mesh(), count);
    forRuns(geometry.mesh().cellCount(), cellsPerBatch, control, [&](Id first, Id last) {
        for (const Side side : geometry.sidesAmong(first, last))
            if (only.value_or(side) == side)
                use(PieceBatch::of(geometry, side, first, last, uncut, rules.empty() ? nullptr : rules[side].get()),
                    first / cellsPerBatch);
    });
}

/// The standard functions at a reference rule's points, a column for each.
Matrix valueTableOf(const Space& space, const Rule& reference) {
    return productOf(space.monomials().values(Frame::of(referenceSimplex(space.mesh->dimension())), reference.points),
                     space.reference().coefficients.leftCols(space.reference().size()));
}

} // namespace

void PieceBatch::add(Id cell, int piece, const Rule& own) {
    rule.append(own);
    cells.push_back(cell);
    pieces.push_back(piece);
    starts.push_back(rule.size());
    isWhole.push_back(false);
}

void PieceBatch::add(const CutMesh& geometry, Id cell, int piece, const MeshRule& uncut, const DataRules* fine) {
    reference = &uncut.reference();
    if (const Rule* own = fine != nullptr ? fine->of(cell, piece) : nullptr)
        return add(cell, piece, *own);
    if (geometry.isCut(cell))
        return add(cell, piece, geometry.cut(cell).pieces[piece]);
    uncut.addTo(rule, cell);
    cells.push_back(cell);
    pieces.push_back(piece);
    starts.push_back(rule.size());
    isWhole.push_back(true);
}

void PieceBatch::reserve(Id count, const MeshRule& uncut) {
    rule.reserve(count * uncut.reference().points.size(), false);
    cells.reserve(count);
    pieces.reserve(count);
    starts.reserve(count + 1);
}

PieceBatch PieceBatch::of(const CutMesh& geometry, Side side, Id first, Id last, const MeshRule& uncut,
                          const DataRules* fine) {
    PieceBatch pieces{side};
    for (Id cell = first; cell < last; ++cell) {
        if (!geometry.has(cell, side))
            continue;
        if (pieces.cells.empty())
            pieces.reserve(last - cell, uncut);
        geometry.forPieces(cell, [&](int piece, Side own) {
            if (own == side)
                pieces.add(geometry, cell, piece, uncut, fine);
        });
    }
    return pieces;
}

Density sourceOf(const Problem& problem) {
    return [&problem](const PieceBatch& pieces) -> Vector {
        return problem.materials[pieces.side].source()(pieces.rule.points);
    };
}

Density massDensityOf(const Problem& problem, double inertia) {
    return [&problem, inertia](const PieceBatch& pieces) {
        return problem.materials[pieces.side].massDensity(pieces.rule.points, inertia);
    };
}

/// p + 1 points keep the order. One more shows in the fourth digit of the error only on coarse meshes.
int pointsForLoad(const Space& space) {
    const Grid& grid = space.mesh->grid();
    return space.degree + (grid.dimension == 2 && std::max(grid.counts[0], grid.counts[1]) < 64 ? 2 : 1);
}

Matrix loadTableOf(const Space& space, const Rule& reference) {
    return (asVector(reference.weights).asDiagonal() * valueTableOf(space, reference)).transpose();
}

Matrix momentsOf(const Discretisation& discretisation, int count, const Densities& densities, const Control& control,
                 Vector* onSides) {
    const Space& space = discretisation.space;
    const Matrix table =
        valueTableOf(space, referenceRule(space.mesh->shape(), space.mesh->dimension(), pointsForLoad(space)))
            .transpose();
    Matrix ofCells = Matrix::Zero(countOf(space.cellDofs.items), count);
    Matrix ofBatches = Matrix::Zero(discretisation.form.geometry->partition().sideCount(),
                                    runCount(space.mesh->cellCount(), cellsPerBatch));
    const auto addBatch = [&](const PieceBatch& pieces, Id batch) {
        Matrix weighted = densities(pieces);
        weighted.array().colwise() *= asVector(pieces.rule.weights).array();
        ofBatches(pieces.side, batch) = weighted.col(0).sum();
        for (Id k = 0; k < countOf(pieces.cells); ++k) {
            const Id cell = pieces.cells[k];
            auto sums = ofCells.middleRows(space.cellDofs.starts[cell], countOf(space.cellDofs[cell]));
            if (pieces.isWhole[k] && space.isStandard(cell))
                multiplyInto(table, pieces.rowsOf(k, weighted), sums);
            else
                sums += space.piece(cell, pieces.pieces[k]).moments(pieces.pointsOf(k), pieces.rowsOf(k, weighted));
        }
    };
    forPieces(*discretisation.form.loadGeometry, pointsForLoad(space), {}, discretisation.equation.rules, control,
              addBatch);
    if (onSides != nullptr)
        *onSides = ofBatches.rowwise().sum();
    Matrix moments = Matrix::Zero(space.dofCount(), count);
    for (Id column = 0; column < count; ++column)
        for (Id item = 0; item < ofCells.rows(); ++item)
            moments(space.cellDofs.items[item], column) += ofCells(item, column);
    return moments;
}

Vector integralsOf(const Discretisation& discretisation, int count, const Densities& densities, const Control& control,
                   std::optional<Side> only) {
    Matrix sums = Matrix::Zero(count, runCount(discretisation.space.mesh->cellCount(), cellsPerBatch));
    forPieces(*discretisation.form.loadGeometry, pointsForLoad(discretisation.space), only,
              discretisation.equation.rules, control, [&](const PieceBatch& pieces, Id batch) {
                  sums.col(batch) += densities(pieces).transpose().lazyProduct(asVector(pieces.rule.weights));
              });
    return sums.rowwise().sum();
}

std::array<double, 2> integralOf(const CutMesh& geometry, int count, const Density& density, const Control& control) {
    Matrix sums = Matrix::Zero(2, runCount(geometry.mesh().cellCount(), cellsPerBatch));
    forPieces(geometry, count, {}, {}, control, [&](const PieceBatch& pieces, Id batch) {
        const Vector weighted = density(pieces).cwiseProduct(asVector(pieces.rule.weights));
        sums(0, batch) += weighted.sum();
        sums(1, batch) += weighted.lpNorm<1>();
    });
    return {sums.row(0).sum(), sums.row(1).sum()};
}

Vector valuesOn(const Space& space, const Vector& values, const PieceBatch& pieces) {
    const auto isTabled = [&](Id k) { return pieces.isWhole[k] && space.isStandard(pieces.cells[k]); };
    Matrix nodal(space.reference().size(), pieces.cells.size());
    Id tabled = 0;
    for (Id k = 0; k < countOf(pieces.cells); ++k)
        if (isTabled(k))
            nodal.col(tabled++) = values(space.cellDofs[pieces.cells[k]]);
    const Matrix ofTabled = productOf(valueTableOf(space, *pieces.reference), nodal.leftCols(tabled));
    Matrix jets(pieces.rule.size(), space.mesh->dimension() + 1);
    for (Id k = 0, next = 0; k < countOf(pieces.cells); ++k) {
        auto own = pieces.rowsOf(k, jets);
        if (isTabled(k))
            own.col(0) = ofTabled.col(next++);
        else
            space.evaluate(values, pieces.cells[k], pieces.pieces[k], pieces.pointsOf(k), own);
    }
    return jets.col(0);
}

Matrix jetsOn(const Space& space, const Vector& values, const PieceBatch& pieces) {
    Matrix jets(pieces.rule.size(), space.mesh->dimension() + 1);
    for (Id k = 0; k < countOf(pieces.cells); ++k)
        space.evaluate(values, space.cellToRead(pieces.cells[k], pieces.side), pieces.pieces[k], pieces.pointsOf(k),
                       pieces.rowsOf(k, jets));
    return jets;
}

} // namespace ifelab
