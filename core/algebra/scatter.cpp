#include "core/algebra/scatter.h"

namespace ifelab {

Scatter::Scatter(SparseMatrix& rows, Id size, std::function<Id(Id)> rowOf)
    : matrix_(rows), size_(size), rowOf_(std::move(rowOf)), placeOf_(size, none) {}

void Scatter::add(std::span<const Id> numbers, const double* block) {
    const std::size_t n = numbers.size();
    if (numbers_.size() + n > capacity_) {
        flush();
        capacity_ = std::max({capacity_, n, std::min<std::size_t>(6 * n, 250)});
        sums_.resize(capacity_ * (capacity_ + 1));
    }
    places_.clear();
    for (const Id number : numbers) {
        if (number < size_ && placeOf_[number] == none) {
            placeOf_[number] = countOf(numbers_);
            numbers_.push_back(number);
            rows_.push_back(rowOf_(number));
        }
        places_.push_back(number < size_ ? placeOf_[number] : none);
    }
    const Id* places = places_.data();
    for (std::size_t i = 0; i < n; ++i) {
        if (places[i] == none || rows_[places[i]] == none)
            continue;
        double* __restrict row = &sums_[places[i] * (capacity_ + 1) + 1];
#pragma GCC unroll 4
        for (std::size_t j = 0; j < n; ++j)
            row[places[j]] += block[i + n * j];
        row[none] = 0;
    }
}

void Scatter::flush() {
    const Id* columns = matrix_.pattern.items.data();
    double* __restrict values = matrix_.values.data();
    for (std::size_t place = 0; place < numbers_.size(); ++place) {
        if (rows_[place] == none)
            continue;
        double* __restrict row = &sums_[place * (capacity_ + 1) + 1];
        const std::ptrdiff_t last = matrix_.pattern.starts[rows_[place] + 1];
#pragma GCC unroll 4
        for (std::ptrdiff_t k = matrix_.pattern.starts[rows_[place]]; k < last; ++k)
            values[k] += row[placeOf_[columns[k]]];
        std::fill_n(row, numbers_.size(), 0.0);
    }
    for (const Id number : numbers_)
        placeOf_[number] = none;
    numbers_.clear();
    rows_.clear();
}

} // namespace ifelab
