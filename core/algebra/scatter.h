#pragma once

#include "core/algebra/sparse.h"

namespace ifelab {

/// Adds dense blocks to a square matrix that has places for them.
///
/// To find an entry in a long row costs far more than to add it. So neighbouring blocks are first summed in a small
/// dense matrix, and each of its rows is then added in one walk along the sparse row.
class Scatter {
public:
    /// The matrix has `size` columns. `rowOf` tells in which of `rows` a row is stored, or `none` if it is not to be
    /// written. The order of the sums does not depend on which those are.
    Scatter(SparseMatrix& rows, Id size, std::function<Id(Id row)> rowOf);

    /// `block` is stored by columns. Numbers beyond the matrix are passed over.
    void add(std::span<const Id> numbers, const double* block);
    /// Must follow the last block.
    void flush();

private:
    SparseMatrix& matrix_;
    Id size_;
    std::function<Id(Id)> rowOf_;
    std::vector<Id> placeOf_;
    std::size_t capacity_ = 0;
    std::vector<Id> numbers_; ///< at each place
    std::vector<Id> rows_;
    std::vector<Id> places_; ///< of the present block
    /// By rows, each with a first entry for the columns that have no place.
    std::vector<double> sums_;
};

} // namespace ifelab
