#include "core/solvers/two_level.h"

namespace ifelab {

TwoLevel::TwoLevel(const StencilMatrix& matrix, const Discretisation& discretisation, Transfers transfers,
                   const Multigrid::Unknowns& unknowns, const Control& control)
    : toHats_(std::move(transfers.front())) {
    transfers.erase(transfers.begin());
    together(
        [&] {
            half_.emplace(matrix, control);
            patches_.emplace(matrix, discretisation, control);
        },
        [&] {
            hats_.emplace(toHats_->galerkinProduct(matrix, control), *toHats_, std::move(transfers), unknowns, control);
        });
}

bool TwoLevel::isDefinite() const {
    return half_->hasPositiveDiagonal() && patches_->areDefinite() && hats_->multigrid.isDefinite();
}

Product TwoLevel::product(const Control& control) const {
    return [this, &control](const Vector& x, Vector& product) { return half_->multiply(x, product, control); };
}

Preconditioner TwoLevel::preconditioner(const Control& control) const {
    return
        [this, &control, coarse = hats_->multigrid.preconditioner(control), residual = Vector(),
         data = Vector(hats_->matrix.rows()), step = Vector(hats_->matrix.rows())](const Vector& b, Vector& x) mutable {
            residual.resize(b.size());
            half_->forwards(b, x, residual, control);
            patches_->forwards(b, x, residual, control);
            toHats_->restrictTo(residual, data);
            coarse(data, step);
            toHats_->addProlonged(step, x);
            patches_->backwards(b, x, residual, control);
            half_->backwards(b, x, residual, control);
        };
}

} // namespace ifelab
