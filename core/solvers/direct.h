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

/// By CHOLMOD, for a symmetric matrix. Null unless it is positive definite.
std::unique_ptr<Factorisation> choleskyOf(const SparseMatrix& matrix);

/// By UMFPACK, which goes on reading the matrix. Null if it is singular.
std::unique_ptr<Factorisation> luOf(const SparseMatrix& matrix);

/// The bytes that this process could still allocate without swapping.
double availableMemory();

/// Throws, saying how much is needed and what to do, unless this many bytes are available.
void requireMemory(double bytes);

} // namespace ifelab
