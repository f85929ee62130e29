#pragma once

#include "core/base/sparse.h"

#include <memory>

namespace ifelab {

/// A factorised matrix. One thread at a time may use it.
class Factorisation {
public:
    virtual ~Factorisation() = default;
    virtual Vector solve(const Vector& b) const = 0;
};

/// By CHOLMOD, for a symmetric matrix. Null unless it is positive definite. Without an order of elimination, CHOLMOD
/// finds one.
std::unique_ptr<Factorisation> choleskyOf(const SparseMatrix& matrix, std::vector<Id> order = {});

/// By UMFPACK, which goes on reading the matrix. Null if it is singular.
std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix);

} // namespace ifelab
