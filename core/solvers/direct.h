#pragma once

#include "core/base/sparse.h"

#include <memory>

namespace ifelab {

/// A factorised matrix. Several threads may use it at once.
class Factorisation {
public:
    virtual ~Factorisation() = default;
    virtual Vector solve(const Vector& b) const = 0;
};

/// By UMFPACK, which goes on reading the matrix. Null if it is singular.
std::unique_ptr<Factorisation> pivotedLuOf(const SparseMatrix& matrix);

} // namespace ifelab
