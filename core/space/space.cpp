#include "core/space/space.h"

namespace ifelab {
namespace {

/// Nearly every point of a fine linear solution comes here, and needs no frame and no monomials.
void evaluateOnTriangle(const Mesh& mesh, Id cell, std::span<const Id> dofs, const Vector& values, Points points,
                        Eigen::Ref<Matrix> jets) {
    const auto corner = [&](int k) { return mesh.vertices()[mesh.verticesOf(cell)[k]].head<2>(); };
    const Eigen::Vector2d origin = corner(0);
    const Eigen::Vector2d a = corner(1) - origin;
    const Eigen::Vector2d b = corner(2) - origin;
    const double atOrigin = values[dofs[0]];
    const double alongA = values[dofs[1]] - atOrigin;
    const double alongB = values[dofs[2]] - atOrigin;
    const double scale = 1 / (a.x() * b.y() - a.y() * b.x());
    const double slopeX = (alongA * b.y() - alongB * a.y()) * scale;
    const double slopeY = (alongB * a.x() - alongA * b.x()) * scale;
    double* row = jets.data();
    const Eigen::Index stride = jets.outerStride();
    for (const Point& point : points) {
        row[0] = atOrigin + slopeX * (point.x() - origin.x()) + slopeY * (point.y() - origin.y());
        row[stride] = slopeX;
        row[2 * stride] = slopeY;
        ++row;
    }
}

} // namespace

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
    if (degree == 1 && mesh->dimension() == 2 && isStandard(cell))
        return evaluateOnTriangle(*mesh, cell, cellDofs[cell], values, points, jets);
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
