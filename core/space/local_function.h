#pragma once

#include "core/space/space.h"

#include <optional>

namespace ifelab {

/// A function of a space, for work on a run of consecutive cells that comes back to each several times. There it keeps
/// the polynomial of each piece. It serves for any other cell too.
class LocalFunction {
public:
    /// The space and the values of its degrees of freedom must outlive this.
    LocalFunction(const Space& space, const Vector& values, Id first = 0, Id last = 0);

    /// Fills a row for each point with the value and the gradient.
    void evaluate(Id cell, Side side, Points points, const Eigen::Ref<Matrix>& jets);
    Vector laplacians(Id cell, Side side, Points points);

private:
    /// Works the piece out if need be.
    Id placeOf(Id cell, Side side);

    const Space& space_;
    const Vector& values_;
    Id first_;
    Id last_;
    /// For each side of each cell of the run, and lastly for the latest other one.
    std::vector<std::optional<Piece>> pieces_;
    Matrix polynomials_;
};

} // namespace ifelab
