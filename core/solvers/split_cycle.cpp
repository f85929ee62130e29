#include "core/solvers/split_cycle.h"

#include "core/solvers/row_sum.h"

namespace ifelab {
namespace {

/// The rows of a wide reconstruction far outweigh their diagonals, so whole steps overshoot. In 3D shorter ones save a
/// seventh of the iterations.
double dampingFor(int degree) {
    return degree > 1 ? 0.75 : 1;
}

SparseMatrix prolongationOf(const Transfer& transfer, Id rows, const Control& control) {
    return matrixByRows(rows, control, [&](Id row, SparseMatrix& matrix) {
        thread_local std::vector<Transfer::Link> links;
        transfer.parentsOf(row, links);
        for (const auto& [hat, weight] : links)
            matrix.append(hat, weight);
    });
}

/// A square matrix, each of whose rows addTerms(row, sum) adds up.
template <class AddTerms>
SparseMatrix sumsByRows(Id size, const Control& control, const AddTerms& addTerms) {
    const Id grain = grainFor(size, 1024);
    std::vector<SparseMatrix> parts(runCount(size, grain));
    forRuns(size, grain, control, [&](Id first, Id last) {
        RowSum sum(size);
        for (Id row = first; row < last; ++row) {
            addTerms(row, sum);
            sum.endRowOf(parts[first / grain]);
        }
    });
    return stacked(parts, control);
}

/// P' A P is X + X' with X = (P' E / 2 + G') P, which needs no further pass over A.
SparseMatrix galerkinMatrix(const SparseMatrix& prolongation, const SparseMatrix& restriction, const Vector& excess,
                            const SparseMatrix& sweptBack, const Control& control) {
    const Id size = restriction.rows();
    const SparseMatrix half = sumsByRows(size, control, [&](Id hat, RowSum& sum) {
        for (Id k = restriction.pattern.starts[hat]; k < restriction.pattern.starts[hat + 1]; ++k)
            sum.addRow(restriction.values[k] * excess[restriction.pattern.items[k]] / 2, prolongation,
                       restriction.pattern.items[k]);
        for (Id k = sweptBack.pattern.starts[hat]; k < sweptBack.pattern.starts[hat + 1]; ++k)
            sum.addRow(sweptBack.values[k], prolongation, sweptBack.pattern.items[k]);
    });
    const SparseMatrix otherHalf = half.transposed(size, control);
    return sumsByRows(size, control, [&](Id hat, RowSum& sum) {
        sum.addRow(1, half, hat);
        sum.addRow(1, otherHalf, hat);
    });
}

} // namespace

SplitCycle::SplitCycle(const StencilMatrix& matrix, int degree, Transfers transfers,
                       const Multigrid::Unknowns& unknowns, const Control& control)
    : damping_(dampingFor(degree)), half_(matrix, control), toHats_(std::move(transfers.front())),
      excess_((2 / damping_ - 1) * half_.diagonal()) {
    transfers.erase(transfers.begin());
    const SparseMatrix prolongation = prolongationOf(*toHats_, matrix.rows(), control);
    const SparseMatrix restriction = prolongation.transposed(toHats_->coarseSize(), control);
    sweptBack_ = half_.timesLower(restriction, 1 - 1 / damping_, control);
    together([&] { swept_ = sweptBack_.transposed(matrix.rows(), control); },
             [&] {
                 hats_.emplace(
                     StencilMatrix::writtenOut(galerkinMatrix(prolongation, restriction, excess_, sweptBack_, control)),
                     *toHats_, std::move(transfers), unknowns, control);
             });
}

std::optional<Iterate> SplitCycle::solve(Vector b, const Goal& goal, const Control& control) const {
    constexpr Id grain = 4096;
    const Id size = countOf(b);
    Vector solved(size);
    Vector energies(runCount(size, grain));
    const Product product = [&](const Vector& x, Vector& result) {
        forEach(size, 4 * grain, control, [&](Id row) { solved[row] = x[row]; });
        half_.solveLower(damping_, solved, control);
        forEach(size, 4 * grain, control, [&](Id row) { result[row] = x[row] - excess_[row] * solved[row]; });
        half_.solveUpper(damping_, result, control);
        forRuns(size, grain, control, [&](Id first, Id last) {
            result.segment(first, last - first) += solved.segment(first, last - first);
            energies[first / grain] = result.segment(first, last - first).dot(x.segment(first, last - first));
        });
        return energies.sum();
    };
    const Preconditioner coarse = hats_->multigrid.preconditioner(control);
    Vector step(toHats_->coarseSize());
    const Preconditioner bracket = [&](const Vector& residual, Vector& x) {
        coarse(sweptBack_ * residual, step);
        forEach(size, grain, control,
                [&](Id row) { x[row] = excess_[row] * residual[row] + swept_.rowTimes(row, step.data()); });
    };
    half_.solveUpper(damping_, b, control);
    std::optional<Iterate> found = conjugateGradients(product, b, bracket, goal, control);
    if (found)
        half_.solveLower(damping_, found->x, control);
    return found;
}

} // namespace ifelab
