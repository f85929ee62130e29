#include "core/base/scatter.h"

namespace ifelab {

Scatter::Scatter(SparseMatrix& matrix, std::function<bool(Id)> owns)
    : matrix_(matrix), owns_(std::move(owns)), placeOf_(matrix.rows()) {}

void Scatter::add(std::span<const Id> numbers, const double* block) {
    const std::size_t n = numbers.size();
    if (numbers_.size() + n > capacity_) {
        flush();
        capacity_ = std::max({capacity_, n, std::min<std::size_t>(6 * n, 250)});
        sums_.resize(capacity_ * (capacity_ + 1));
    }
    places_.clear();
    for (const Id number : numbers) {
        if (number < matrix_.rows() && placeOf_[number] == none) {
            placeOf_[number] = countOf(numbers_);
            numbers_.push_back(number);
            isOwned_.push_back(owns_(number) ? 1 : 0);
        }
        places_.push_back(number < matrix_.rows() ? placeOf_[number] : none);
    }
    const Id* places = places_.data();
    for (std::size_t i = 0; i < n; ++i) {
        if (places[i] == none || isOwned_[places[i]] == 0)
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
        if (isOwned_[place] == 0)
            continue;
        double* __restrict row = &sums_[place * (capacity_ + 1) + 1];
        const std::ptrdiff_t last = matrix_.pattern.starts[numbers_[place] + 1];
#pragma GCC unroll 4
        for (std::ptrdiff_t k = matrix_.pattern.starts[numbers_[place]]; k < last; ++k)
            values[k] += row[placeOf_[columns[k]]];
        std::fill_n(row, numbers_.size(), 0.0);
    }
    for (const Id number : numbers_)
        placeOf_[number] = none;
    numbers_.clear();
    isOwned_.clear();
}

} // namespace ifelab
