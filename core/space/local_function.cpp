#include "core/space/local_function.h"

namespace ifelab {

/// Linear functions on triangles are found faster than they are looked up.
LocalFunction::LocalFunction(const Space& space, const Vector& values, Id first, Id last)
    : space_(space), values_(values), first_(first), last_(space.reference().isVertexTriangle ? first : last),
      pieces_(2 * (last_ - first_) + 1), polynomials_(space.monomials().size(), countOf(pieces_)) {}

Id LocalFunction::placeOf(Id cell, Side side) {
    const bool isInRun = cell >= first_ && cell < last_;
    const Id place = isInRun ? 2 * (cell - first_) + side : countOf(pieces_) - 1;
    if (std::optional<Piece>& piece = pieces_[place]; !isInRun || !piece)
        piece.emplace(space_.piece(cell, side)).combine(values_, space_.cellDofs[cell], &polynomials_(0, place));
    return place;
}

void LocalFunction::evaluate(Id cell, Side side, Points points, const Eigen::Ref<Matrix>& jets) {
    cell = space_.cellToRead(cell, side);
    if (cell < first_ || cell >= last_)
        return space_.evaluate(values_, cell, side, points, jets);
    const Id place = placeOf(cell, side);
    pieces_[place]->evaluate(&polynomials_(0, place), points, jets);
}

Vector LocalFunction::laplacians(Id cell, Side side, Points points) {
    const Id place = placeOf(cell, side);
    const Piece& piece = *pieces_[place];
    const Matrix polynomial = polynomials_.col(place);
    if (piece.chart != nullptr)
        return Piece{piece.monomials, piece.frame, polynomial, piece.chart}.laplacians(points);
    const Matrix laplacian = piece.monomials.laplacian(piece.frame, polynomial);
    if (piece.monomials.degree() == 2)
        return Vector::Constant(countOf(points), laplacian(0, 0));
    Matrix jets(points.size(), piece.monomials.dimension() + 1);
    Monomials::of(piece.monomials.dimension(), piece.monomials.degree() - 2)
        .evaluate(piece.frame, laplacian.data(), points, jets);
    return jets.col(0);
}

} // namespace ifelab
