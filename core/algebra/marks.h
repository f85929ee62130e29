#pragma once

#include "core/base/types.h"

#include <exception>

namespace ifelab {

/// A number for each of many items, all `none` at first. The calling thread lends the memory, so making them is free.
/// It may have one set at a time, and must put back `none` wherever it has written, unless an exception intervenes.
class Marks {
public:
    explicit Marks(Id count) {
        thread_local std::vector<Id> lent;
        lent.resize(std::max<std::size_t>(lent.size(), count), none);
        marks_ = std::span(lent).first(count);
    }
    Marks(const Marks&) = delete;
    Marks& operator=(const Marks&) = delete;
    ~Marks() {
        if (std::uncaught_exceptions() > 0)
            std::fill(marks_.begin(), marks_.end(), none);
    }

    Id& operator[](Id item) const { return marks_[item]; }

private:
    std::span<Id> marks_;
};

} // namespace ifelab
