#include "core/solvers/multigrid.h"

#include "core/solvers/condensation.h"

namespace ifelab {
namespace {

constexpr Id coarsestSize = 400;

} // namespace

Multigrid::Multigrid(const StencilMatrix& matrix, Transfers transfers, Unknowns unknowns, const Control& control) {
    levels_.emplace_back().matrix = &matrix;
    std::vector<Id> near = sortedSet(std::move(unknowns.nearInterface));
    for (std::size_t k = 0; k < transfers.size() && levels_.back().matrix->rows() > coarsestSize; ++k) {
        Level& level = levels_.back();
        level.transfer = std::move(transfers[k]);
        level.band = sortedSet(level.matrix->chosenRows(near).pattern.items); // and one layer of neighbours
        near = level.transfer->parentsOfAll(near);
        Level& next = levels_.emplace_back();
        next.ownMatrix = level.transfer->galerkinProduct(*level.matrix, control);
        next.matrix = &next.ownMatrix;
    }
    std::vector<Id>& all = levels_.back().band;
    all.resize(levels_.back().matrix->rows());
    std::iota(all.begin(), all.end(), 0);
    unknowns.hint.isEven = false;
    forEach(countOf(levels_), 1, control, [&](Id depth) { prepare(depth, unknowns, control); });
}

void Multigrid::prepare(Id depth, const Unknowns& unknowns, const Control& control) {
    Level& level = levels_[depth];
    level.half.emplace(*level.matrix, control);
    level.bandRows = level.matrix->chosenRows(level.band);
    if (level.band.empty())
        return;
    const SparseMatrix block = level.bandRows.chosenColumns(level.band);
    const auto placeOf = [&](Id k) {
        return depth == 0 ? unknowns.placeOf(level.band[k]) : levels_[depth - 1].transfer->placeOf(level.band[k]);
    };
    level.bandSolver = condensationOf(block, dissect(block, placeOf, unknowns.hint, control), control);
}

bool Multigrid::isDefinite() const {
    return std::all_of(levels_.begin(), levels_.end(), [](const Level& level) {
        return level.half->hasPositiveDiagonal() && (level.band.empty() || level.bandSolver);
    });
}

Preconditioner Multigrid::preconditioner(const Control& control) const {
    return [this, &control, work = std::vector<Work>(levels_.size())](const Vector& b, Vector& x) mutable {
        cycle(0, work, b, x, control);
    };
}

Product Multigrid::product(const Control& control) const {
    return [this, &control](const Vector& x, Vector& product) {
        return levels_.front().half->multiply(x, product, control);
    };
}

void Multigrid::cycle(std::size_t depth, std::vector<Work>& work, const Vector& b, Vector& x,
                      const Control& control) const {
    const Level& level = levels_[depth];
    if (!level.transfer) {
        x = level.bandSolver->solve(b);
        return;
    }
    const std::vector<Id>& band = level.band;
    const SparseMatrix& rows = level.bandRows;
    auto& [residual, coarseData, coarseSolution] = work[depth];
    residual.resize(b.size());
    coarseData.resize(level.transfer->coarseSize());
    coarseSolution.resize(coarseData.size());
    level.half->forwards(b, x, residual, control);
    if (!band.empty()) {
        const Vector step = level.bandSolver->solve(residual(band));
        for (Id i = 0; i < countOf(band); ++i) {
            x[band[i]] += step[i];
            for (Id k = rows.pattern.starts[i]; k < rows.pattern.starts[i + 1]; ++k) // a row is a column too
                residual[rows.pattern.items[k]] -= rows.values[k] * step[i];
        }
    }
    level.transfer->restrictTo(residual, coarseData);
    cycle(depth + 1, work, coarseData, coarseSolution, control);
    level.transfer->addProlonged(coarseSolution, x);
    if (!band.empty())
        x(band) += level.bandSolver->solve(b(band) - rows * x);
    level.half->backwards(b, x, residual, control); // which makes the cycle symmetric
}

} // namespace ifelab
