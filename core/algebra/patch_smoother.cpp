#include "core/algebra/patch_smoother.h"

#include "core/algebra/patch_solver.h"
#include "core/runtime/pool.h"

#include <atomic>
#include <bit>

namespace ifelab {
namespace {

/// Bit j of `clashes[i]` tells that i and j must differ in colour. Returns the numbers that have each colour.
Lists greedyColours(const std::vector<std::uint64_t>& clashes) {
    std::vector<Id> colours;
    for (const std::uint64_t others : clashes) {
        std::uint64_t taken = 0;
        for (Id other = 0; other < countOf(colours); ++other)
            taken |= (others >> other & 1) << colours[other];
        colours.push_back(std::countr_one(taken));
    }
    return transposed(countOf(colours), countOf(colours), [&](Id k) { return std::array{colours[k]}; });
}

class PatchSmoother : public Smoother {
public:
    PatchSmoother(const StencilMatrix& matrix, const std::vector<std::vector<Lists>>& clusters, const Control& control)
        : rows_(matrix), solvers_(clusters.size()), scales_(Vector::Zero(matrix.rows())) {
        findRowsAndColours(clusters, control);
        forEach(countOf(inPatches_), 2048, control, [&](Id k) {
            const auto [columns, values, shift, unused] = rows_[inPatches_[k]];
            const double diagonal = values[std::ranges::lower_bound(columns, inPatches_[k] - shift) - columns.begin()];
            scales_[inPatches_[k]] = 1 / std::sqrt(diagonal);
        });
        Pool<PatchSolver::Builder> builders(std::cref(rows_), std::cref(scales_));
        forEach(countOf(clusters), 1, control, [&](Id k) {
            for (Id patch = 0; patch < countOf(clusters[k]) && isDefinite_; ++patch) {
                control.check();
                if (std::optional<PatchSolver> solver = builders.borrow()->build(clusters[k][patch]))
                    solvers_[k].push_back(std::move(*solver));
                else
                    isDefinite_ = false;
            }
        });
    }

    bool isDefinite() const override { return isDefinite_; }

    /// The residual is computed anew, since the sweep's own has errors of single precision, which the coarse correction
    /// would magnify.
    void presmooth(const Vector& b, Vector& x, Vector& residual, const Control& control) const override {
        sweep(true, residual, x, control);
        writeResiduals(coupled_, b, x, residual, control);
    }

    void postsmooth(const Vector& b, Vector& x, Vector& work, const Control& control) const override {
        writeResiduals(inPatches_, b, x, work, control);
        sweep(false, work, x, control);
    }

private:
    /// Two clusters clash if both change the residual of a row that is in some patch.
    void findRowsAndColours(const std::vector<std::vector<Lists>>& clusters, const Control& control) {
        std::vector<std::uint64_t> ownedBy(rows_.count()); // a bit for each cluster
        std::vector<std::uint64_t> changedBy(rows_.count());
        for (Id k = 0; k < countOf(clusters); ++k) {
            control.check();
            const std::uint64_t bit = std::uint64_t{1} << k;
            for (const Lists& patch : clusters[k])
                for (const Id row : patch.items)
                    if ((std::exchange(ownedBy[row], ownedBy[row] | bit) & bit) == 0)
                        for (const RowFinder::Row own = rows_[row]; const Id column : own.columns)
                            changedBy[column + own.shift] |= bit;
        }
        std::vector<std::uint64_t> clashes(clusters.size());
        for (Id row = 0; row < rows_.count(); ++row) {
            if (changedBy[row] != 0)
                coupled_.push_back(row);
            if (ownedBy[row] == 0)
                continue;
            inPatches_.push_back(row);
            for (std::uint64_t bits = changedBy[row]; bits != 0; bits &= bits - 1)
                clashes[std::countr_zero(bits)] |= changedBy[row];
        }
        colours_ = greedyColours(clashes);
    }

    void writeResiduals(const std::vector<Id>& rows, const Vector& b, const Vector& x, Vector& residual,
                        const Control& control) const {
        forEach(countOf(rows), 2048, control, [&](Id k) { residual[rows[k]] = b[rows[k]] - rows_.times(rows[k], x); });
    }

    /// Leaves the residual spoilt in the rows of the patches.
    void sweep(bool forwards, Vector& residual, Vector& x, const Control& control) const {
        forEach(countOf(inPatches_), 1 << 15, control,
                [&](Id k) { residual[inPatches_[k]] *= scales_[inPatches_[k]]; });
        forColours(colours_, forwards, control, [&](Id k) {
            std::vector<double> work;
            for (Id patch = 0, count = countOf(solvers_[k]); patch < count; ++patch)
                solvers_[k][forwards ? patch : count - 1 - patch].relax(scales_, residual, x, work);
        });
    }

    RowFinder rows_;
    std::vector<std::vector<PatchSolver>> solvers_; ///< of each cluster
    Lists colours_;                                 ///< the clusters of each colour
    std::vector<Id> inPatches_;
    std::vector<Id> coupled_; ///< the rows whose residuals a sweep changes
    Vector scales_;           ///< which give the matrix a unit diagonal in the patches, and are zero elsewhere
    std::atomic<bool> isDefinite_ = true;
};

} // namespace

std::unique_ptr<Smoother> patchSmoother(const StencilMatrix& matrix, const std::vector<std::vector<Lists>>& clusters,
                                        const Control& control) {
    return std::make_unique<PatchSmoother>(matrix, clusters, control);
}

} // namespace ifelab
