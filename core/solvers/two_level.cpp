#include "core/solvers/two_level.h"

namespace ifelab {
namespace {

/// The rows of a wide reconstruction far outweigh their diagonals, so whole steps overshoot. In 3D shorter ones save a
/// seventh of the iterations.
double dampingFor(const Space& space) {
    return space.hosts && space.degree > 1 ? 0.75 : 1;
}

} // namespace

TwoLevel::TwoLevel(const StencilMatrix& matrix, const Discretisation& discretisation, Transfers transfers,
                   Multigrid::Unknowns unknowns, const Control& control)
    : toHats_(std::move(transfers.front())) {
    transfers.erase(transfers.begin());
    together(
        [&] {
            half_.emplace(matrix, control, dampingFor(discretisation.space));
            if (!discretisation.space.hosts)
                patches_.emplace(matrix, discretisation, control);
        },
        [&] {
            hatMatrix_ = toHats_->galerkinProduct(matrix, control);
            unknowns.nearInterface = toHats_->parentsOfAll(unknowns.nearInterface);

            unknowns.placeOf = [this](Id hat) { return toHats_->placeOf(hat); };
            multigrid_.emplace(hatMatrix_, std::move(transfers), std::move(unknowns), control);
        });
}

bool TwoLevel::isDefinite() const {
    return half_->hasPositiveDiagonal() && (!patches_ || patches_->areDefinite()) && multigrid_->isDefinite();
}

Product TwoLevel::product(const Control& control) const {
    return [this, &control](const Vector& x, Vector& product) { return half_->multiply(x, product, control); };
}

Preconditioner TwoLevel::preconditioner(const Control& control) const {
    return [this, &control, coarse = multigrid_->preconditioner(control), residual = Vector(),
            data = Vector(hatMatrix_.rows()), step = Vector(hatMatrix_.rows())](const Vector& b, Vector& x) mutable {
        residual.resize(b.size());
        half_->forwards(b, x, residual, control);
        if (patches_)
            patches_->forwards(b, x, residual, control);
        toHats_->restrictTo(residual, data);
        coarse(data, step);
        toHats_->addProlonged(step, x);
        if (patches_)
            patches_->backwards(b, x, control);
        half_->backwards(b, x, residual, control);
    };
}

} // namespace ifelab
