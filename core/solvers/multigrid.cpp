#include "core/solvers/multigrid.h"

namespace ifelab {
namespace {

constexpr Id coarsestSize = 400;

std::vector<Id> sortedSet(std::vector<Id> items) {
    std::sort(items.begin(), items.end());
    items.erase(std::unique(items.begin(), items.end()), items.end());
    return items;
}

std::vector<Id> parentsOfAll(const std::vector<Id>& nodes, const Transfer& transfer) {
    std::vector<Id> parents;
    std::vector<Transfer::Link> links;
    for (const Id node : nodes) {
        transfer.parentsOf(node, links);
        for (const Transfer::Link& link : links)
            parents.push_back(link.node);
    }
    return sortedSet(std::move(parents));
}

} // namespace

Multigrid::Multigrid(const StencilMatrix& matrix, const Space& space, Diagonal diagonal, std::vector<Id> nearInterface,
                     const Control& control) {
    levels_.emplace_back().matrix = &matrix;
    nearInterface = sortedSet(std::move(nearInterface));
    std::unique_ptr<Transfer> transfer = space.isOnLattice
                                             ? Transfer::halving(NodeLattice::inside(space.mesh->grid(), diagonal))
                                             : Transfer::interpolating(space, diagonal, control);
    while (levels_.back().matrix->rows() > coarsestSize && transfer->coarse().size() > 0) {
        Level& level = levels_.back();
        level.transfer = std::exchange(transfer, Transfer::halving(transfer->coarse()));
        level.band = sortedSet(level.matrix->chosenRows(nearInterface).pattern.items); // and one layer of neighbours
        nearInterface = parentsOfAll(nearInterface, *level.transfer);
        Level& next = levels_.emplace_back();
        next.ownMatrix = level.transfer->galerkinProduct(*level.matrix, control);
        next.matrix = &next.ownMatrix;
    }
    std::vector<Id>& all = levels_.back().band;
    all.resize(levels_.back().matrix->rows());
    std::iota(all.begin(), all.end(), 0);
    forEach(countOf(levels_), 1, control, [&](Id depth) { prepare(levels_[depth], control); });
}

void Multigrid::prepare(Level& level, const Control& control) {
    level.smoother = std::make_unique<GaussSeidel>(*level.matrix, control);
    level.bandRows = level.matrix->chosenRows(level.band);
    if (!level.band.empty())
        level.bandSolver = choleskyOf(level.bandRows.chosenColumns(level.band));
}

bool Multigrid::isDefinite() const {
    return std::all_of(levels_.begin(), levels_.end(), [](const Level& level) {
        return level.smoother->hasPositiveDiagonal() && (level.band.empty() || level.bandSolver);
    });
}

void Multigrid::cycle(std::size_t depth, const Vector& b, Vector& x) {
    Level& level = levels_[depth];
    if (!level.transfer) {
        x = level.bandSolver->solve(b);
        return;
    }
    const std::vector<Id>& band = level.band;
    const SparseMatrix& rows = level.bandRows;
    level.residual.resize(b.size());
    level.coarseData.resize(level.transfer->coarse().size());
    level.coarseSolution.resize(level.coarseData.size());
    level.smoother->forwards(b, x, level.residual);
    if (!band.empty()) {
        const Vector step = level.bandSolver->solve(level.residual(band));
        for (Id i = 0; i < countOf(band); ++i) {
            x[band[i]] += step[i];
            for (Id k = rows.pattern.starts[i]; k < rows.pattern.starts[i + 1]; ++k) // a row is a column too
                level.residual[rows.pattern.items[k]] -= rows.values[k] * step[i];
        }
    }
    level.transfer->restrictTo(level.residual, level.coarseData);
    cycle(depth + 1, level.coarseData, level.coarseSolution);
    level.transfer->addProlonged(level.coarseSolution, x);
    if (!band.empty())
        x(band) += level.bandSolver->solve(b(band) - rows * x);
    level.smoother->backwards(b, x); // which makes the cycle symmetric
}

} // namespace ifelab
