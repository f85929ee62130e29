#include "core/algebra/multigrid.h"

namespace ifelab {
namespace {

class ExactSolve : public Smoother {
public:
    ExactSolve(std::vector<Id> unknowns, const StencilMatrix& matrix, const std::function<Point(Id)>& placeOf,
               const DissectionHint& hint, const Control& control)
        : unknowns_(std::move(unknowns)), rows_(matrix.chosenRows(unknowns_)) {
        const SparseMatrix block = rows_.chosenColumns(unknowns_);
        const auto placeInBlock = [&](Id k) { return placeOf(unknowns_[k]); };
        factors_ = choleskyOf(block, dissect(block, placeInBlock, hint, control), control);
    }

    bool isDefinite() const override { return factors_ != nullptr; }

    void presmooth(const Vector&, Vector& x, Vector& residual, const Control&) const override {
        const Vector step = factors_->solve(residual(unknowns_));
        for (Id i = 0; i < countOf(unknowns_); ++i) {
            x[unknowns_[i]] += step[i];
            for (Id k = rows_.pattern.starts[i]; k < rows_.pattern.starts[i + 1]; ++k) // by symmetry, a column
                residual[rows_.pattern.items[k]] -= rows_.values[k] * step[i];
        }
    }

    void postsmooth(const Vector& b, Vector& x, Vector&, const Control&) const override {
        x(unknowns_) += factors_->solve(b(unknowns_) - rows_ * x);
    }

private:
    std::vector<Id> unknowns_;
    SparseMatrix rows_;
    std::unique_ptr<Factorisation> factors_;
};

} // namespace

std::unique_ptr<Smoother> exactSolveOn(std::vector<Id> unknowns, const StencilMatrix& matrix,
                                       const std::function<Point(Id)>& placeOf, const DissectionHint& hint,
                                       const Control& control) {
    return std::make_unique<ExactSolve>(std::move(unknowns), matrix, placeOf, hint, control);
}

/// The vectors that one level needs during a solve.
struct Multigrid::Work {
    Vector residual;
    Vector coarseResidual;
    Vector coarseCorrection;
};

Multigrid::Multigrid(const StencilMatrix& matrix, Transfers transfers, const SmootherOf& smootherOf,
                     const Control& control)
    : transfers_(std::move(transfers)), levels_(transfers_.size() + 1) {
    const std::function<void(Id, const StencilMatrix&)> build = [&](Id depth, const StencilMatrix& own) {
        together(
            [&] {
                levels_[depth].matrix.emplace(own, control);
                levels_[depth].smoother = smootherOf(depth, own);
            },
            [&] {
                if (depth < countOf(transfers_))
                    build(depth + 1, transfers_[depth]->galerkinProduct(own, control));
            });
    };
    build(0, matrix);
}

bool Multigrid::isDefinite() const {
    return std::ranges::all_of(levels_, [](const Level& level) {
        return level.matrix->hasPositiveDiagonal() && (!level.smoother || level.smoother->isDefinite());
    });
}

std::optional<Iterate> Multigrid::solve(const Vector& b, const StoppingRule& rule, const Control& control) const {
    return conjugateGradients(
        [&](const Vector& x, Vector& product) { return levels_[0].matrix->multiply(x, product, control); }, b,
        preconditioner(control), rule, control);
}

Preconditioner Multigrid::preconditioner(const Control& control) const {
    return [this, &control, work = std::vector<Work>(levels_.size())](const Vector& residual, Vector& x) mutable {
        cycle(0, work, residual, x, control);
    };
}

void Multigrid::cycle(Id depth, std::vector<Work>& work, const Vector& b, Vector& x, const Control& control) const {
    const auto& [matrix, smoother] = levels_[depth];
    auto& [residual, coarseResidual, coarseCorrection] = work[depth];
    residual.resize(b.size());
    matrix->sweepFromZero(b, x, residual, control);
    if (smoother)
        smoother->presmooth(b, x, residual, control);
    if (depth == countOf(transfers_)) // where the smoother has solved exactly
        return;
    const Transfer& transfer = *transfers_[depth];
    coarseResidual.resize(transfer.coarseSize());
    coarseCorrection.resize(transfer.coarseSize());
    transfer.restrictTo(residual, coarseResidual);
    cycle(depth + 1, work, coarseResidual, coarseCorrection, control);
    transfer.addProlonged(coarseCorrection, x);
    if (smoother)
        smoother->postsmooth(b, x, residual, control);
    matrix->sweepBackwards(b, x, residual, control);
}

} // namespace ifelab
