#pragma once

#include "core/algebra/sparse.h"

#include <memory>

namespace ifelab {

/// A factorised matrix. Several threads may use it at once.
class Factorisation {
public:
    virtual ~Factorisation() = default;
    virtual Vector solve(const Vector& b) const = 0;
};

/// By Eigen's SparseLU, for a matrix with a symmetric pattern. Null if it is singular.
std::unique_ptr<Factorisation> pivotedLuOf(const SparseMatrix& matrix);

} // namespace ifelab
