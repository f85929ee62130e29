#include "core/algebra/split_cycle.h"

namespace ifelab {
namespace {

class SplitCycle : public Iteration {
public:
    SplitCycle(const StencilMatrix& matrix, Transfers transfers, const Multigrid::SmootherOf& smootherOf,
               double damping, const Control& control)
        : damping_(damping), half_(matrix, control), excess_((2 / damping - 1) * half_.diagonal()),
          transfer_(std::move(transfers.front())) {
        transfers.erase(transfers.begin());
        const auto rowOfProlongation = [&, links = std::vector<Link>()](Id row, SparseMatrix& rows) mutable {
            transfer_->parentsOf(row, links);
            for (const auto& [node, weight] : links)
                rows.append(node, weight);
        };
        const SparseMatrix prolongation = matrixByRows(matrix.rows(), control, rowOfProlongation);
        const SparseMatrix restriction = prolongation.transposed(transfer_->coarseSize(), control);
        sweptBack_ = half_.timesLower(restriction, 1 - 1 / damping, control);
        const auto coarserSmootherOf = [&](Id depth, const StencilMatrix& own) { return smootherOf(depth + 1, own); };
        together([&] { swept_ = sweptBack_.transposed(matrix.rows(), control); },
                 [&] {
                     coarseMatrix_ = StencilMatrix::writtenOut(galerkinProduct(prolongation, restriction, control));
                     coarse_.emplace(coarseMatrix_, std::move(transfers), coarserSmootherOf, control);
                 });
    }

    bool isDefinite() const override { return half_.hasPositiveDiagonal() && coarse_->isDefinite(); }

    std::optional<Iterate> solve(const Vector& b, const StoppingRule& rule, const Control& control) const override {
        constexpr Id grain = 4096;
        const Id size = countOf(b);
        Vector solved(size);
        Vector energies(runCount(size, grain));
        const auto multiply = [&](const Vector& x, Vector& product) {
            forEach(size, 4 * grain, control, [&](Id row) { solved[row] = x[row]; });
            half_.solveLower(damping_, solved, control);
            forEach(size, 4 * grain, control, [&](Id row) { product[row] = x[row] - excess_[row] * solved[row]; });
            half_.solveUpper(damping_, product, control);
            forRuns(size, grain, control, [&](Id first, Id last) {
                product.segment(first, last - first) += solved.segment(first, last - first);
                energies[first / grain] = product.segment(first, last - first).dot(x.segment(first, last - first));
            });
            return energies.sum();
        };
        const Preconditioner cycle = coarse_->preconditioner(control);
        Vector step(sweptBack_.rows());
        const auto bracket = [&](const Vector& residual, Vector& x) {
            cycle(sweptBack_ * residual, step);
            forEach(size, grain, control,
                    [&](Id row) { x[row] = excess_[row] * residual[row] + swept_.rowTimes(row, step.data()); });
        };
        Vector load = b;
        half_.solveUpper(damping_, load, control);
        std::optional<Iterate> found = conjugateGradients(multiply, load, bracket, rule, control);
        if (found)
            half_.solveLower(damping_, found->x, control);
        return found;
    }

private:
    /// P' A P is X + X' with X = (P' E / 2 + G') P, which needs no further pass over A.
    SparseMatrix galerkinProduct(const SparseMatrix& prolongation, const SparseMatrix& restriction,
                                 const Control& control) const {
        const Id size = restriction.rows();
        const auto rowOfHalf = [&, sum = RowSum(size)](Id row, SparseMatrix& rows) mutable {
            for (Id k = restriction.pattern.starts[row]; const Id fine : restriction.pattern[row])
                sum.addRow(restriction.values[k++] * excess_[fine] / 2, prolongation, fine);
            for (Id k = sweptBack_.pattern.starts[row]; const Id fine : sweptBack_.pattern[row])
                sum.addRow(sweptBack_.values[k++], prolongation, fine);
            sum.appendTo(rows);
        };
        const SparseMatrix half = matrixByRows(size, control, rowOfHalf, runCount(size, 32));
        const SparseMatrix otherHalf = half.transposed(size, control);
        return matrixByRows(size, control, [&, sum = RowSum(size)](Id row, SparseMatrix& rows) mutable {
            sum.addRow(1, half, row);
            sum.addRow(1, otherHalf, row);
            sum.appendTo(rows);
        });
    }

    double damping_;
    HalfMatrix half_;
    Vector excess_; ///< E
    std::unique_ptr<Transfer> transfer_;
    SparseMatrix swept_;     ///< G
    SparseMatrix sweptBack_; ///< G'
    StencilMatrix coarseMatrix_;
    std::optional<Multigrid> coarse_; ///< C
};

} // namespace

std::unique_ptr<Iteration> splitCycle(const StencilMatrix& matrix, Transfers transfers,
                                      const Multigrid::SmootherOf& smootherOf, double damping, const Control& control) {
    return std::make_unique<SplitCycle>(matrix, std::move(transfers), smootherOf, damping, control);
}

} // namespace ifelab
