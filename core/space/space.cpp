#include "core/space/space.h"

#include "core/algebra/small_matrices.h"

namespace ifelab {
namespace {

/// A linear function needs no frame and no monomials. Without this fast path, the command that solves circle-benchmark
/// by ppife-free and measures its error takes a quarter longer.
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

Element recombined(Element element, const Matrix& combinations) {
    for (Matrix& coefficients : element.coefficients)
        coefficients.leftCols(combinations.cols()) =
            productOf(coefficients.leftCols(combinations.cols()), combinations);
    return element;
}

Piece Space::piece(Id cell, int piece) const {
    return isStandard(cell) ? standardPiece(cell) : this->piece(element(cell), piece);
}

Piece Space::piece(const Element& element, int piece) const {
    if (piece >= countOf(element.coefficients) || element.coefficients[piece].size() == 0)
        for (piece = 0; element.coefficients[piece].size() == 0;)
            ++piece;
    return {monomials(), element.frames[piece], element.coefficients[piece], element.chartOf(piece)};
}

void Space::evaluate(const Vector& values, Id cell, int piece, Points points, const Eigen::Ref<Matrix>& jets) const {
    if (reference().hasOnlyVertices && reference().size() == 3 && isStandard(cell))
        return evaluateOnTriangle(*mesh, cell, cellDofs[cell], values, points, jets);
    const Piece own = this->piece(cell, piece);
    std::array<double, Monomials::largestSize> polynomial; // NOLINT(*-member-init): filled before use
    own.combine(values, cellDofs[cell], polynomial.data());
    own.evaluate(polynomial.data(), points, jets);
}

Vector Space::laplacians(const Vector& values, Id cell, int piece, Points points) const {
    const Piece own = this->piece(cell, piece);
    Matrix polynomial(monomials().size(), 1);
    own.combine(values, cellDofs[cell], polynomial.data());
    return Piece{own.monomials, own.frame, polynomial, own.chart}.laplacians(points);
}

CellBasis Space::basisOn(Id cell) const {
    CellBasis basis{constraints.resolved(cellDofs[cell]), isStandard(cell) ? Element() : element(cell)};
    const Matrix weights = constraints.localWeights(cellDofs[cell], basis.dofs);
    for (int k = 0; k < countOf(basis.element.frames); ++k) {
        const Piece own = piece(cell, k);
        basis.element.frames[k] = own.frame;
        basis.element.coefficients[k].resize(own.coefficients.rows(), weights.cols() + 1);
        basis.element.coefficients[k] << productOf(own.coefficients.leftCols(weights.rows()), weights),
            own.coefficients.rightCols(1);
        if (!basis.element.charts.empty() && own.chart != basis.element.chartOf(k))
            basis.element.charts[k] =
                *std::ranges::find(basis.element.charts, own.chart, &std::shared_ptr<const Chart>::get);
    }
    return basis;
}

void Space::reserveElements(const std::vector<Id>& cells) {
    elementOf_.assign(mesh->cellCount(), none);
    elements_.resize(cells.size());
    for (Id k = 0; k < countOf(cells); ++k)
        elementOf_[cells[k]] = k;
}

bool Space::hasSameFunctions(const Space& other) const {
    const auto isSame = [](const Matrix& a, const Matrix& b) {
        return a.cols() == b.cols() && (a.size() == 0 || a.leftCols(a.cols() - 1) == b.leftCols(b.cols() - 1));
    };
    return elementOf_ == other.elementOf_ &&
           std::ranges::equal(elements_, other.elements_, [&](const Element& a, const Element& b) {
               return std::ranges::equal(a.coefficients, b.coefficients, isSame);
           });
}

} // namespace ifelab
