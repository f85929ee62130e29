#include "core/space/space.h"

namespace ifelab {

Space::Space(std::shared_ptr<const Mesh> mesh, int degree)
    : mesh(std::move(mesh)), degree(degree), monomials_(&Monomials::of(this->mesh->dimension(), degree)),
      lagrange_(&Lagrange::of(this->mesh->dimension(), degree)) {}

Piece Space::piece(Id cell, Side side) const {
    if (isStandard(cell))
        return {Frame::of(mesh->part(cell)), lagrange().coefficients};
    const Element& element = elements_[elementOf_[cell]];
    const Side stored = element.coefficients[side].size() > 0 ? side : opposite(side);
    return {element.frames[stored], element.coefficients[stored]};
}

void Space::evaluate(const Vector& values, Id cell, Side side, Points points, const Eigen::Ref<Matrix>& jets) const {
    const Piece shapes = piece(cell, side);
    const Eigen::Index size = shapes.coefficients.rows();
    const double* column = shapes.coefficients.data();
    std::array<double, Monomials::largestSize> polynomial; // NOLINT(*-member-init): only `size` entries are used
    std::copy_n(column + shapes.coefficients.size() - size, size, polynomial.begin());
    for (const Id dof : cellDofs[cell])
        for (Eigen::Index m = 0; m < size; ++m)
            polynomial[m] += values[dof] * *column++;
    monomials().evaluate(shapes.frame, polynomial.data(), points, jets);
}

void Space::reserveElements(const std::vector<Id>& cells) {
    elementOf_.assign(mesh->cellCount(), none);
    elements_.resize(cells.size());
    for (Id k = 0; k < countOf(cells); ++k)
        elementOf_[cells[k]] = k;
}

} // namespace ifelab
