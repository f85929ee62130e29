#pragma once

#include "core/formula/interval.h"

#include <array>
#include <cstddef>
#include <memory>
#include <vector>

namespace ifelab {

/// A function of two variables that is given by data, and not by a formula, such as the level set of a drawing. An
/// expression calls it through Op::Drawn. Any number of threads may read one.
class PlaneFunction {
public:
    /// A jet holds the value and the derivatives x, y, xx, xy, yy.
    static constexpr int jetSize = 6;
    using Jet = std::array<double, jetSize>;
    /// The place in a jet of the derivative of entry `index` along x (0) or y (1).
    static constexpr int differentiated(int index, int axis) {
        return index + (index == 0 ? 1 : index < 3 ? 2 : 3) + axis;
    }

    virtual ~PlaneFunction() = default;

    /// Fills the first `count` entries: 1, 3 or 6.
    void evaluate(double x, double y, int count, Jet& jet) const { evaluateMany(&x, &y, 1, count, jet.data(), 1); }
    /// Entry k of point i goes to jets[i + k * stride].
    virtual void evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                              std::ptrdiff_t stride) const = 0;
    /// Encloses the value and the first derivatives.
    virtual std::array<Interval, 3> enclose(const Interval& x, const Interval& y) const = 0;

    virtual bool hasCreases() const { return false; }
    /// For a function that has creases, returns a smooth one that is zero wherever this one is.
    virtual std::shared_ptr<const PlaneFunction> smoothZero() const { return nullptr; }
    /// For a function that has creases, returns smooth ones whose zeros hold all of its own within a box.
    virtual std::vector<std::shared_ptr<const PlaneFunction>> branchesIn(const Interval& /*x*/,
                                                                         const Interval& /*y*/) const {
        return {};
    }
    virtual bool isLinear() const { return false; }
};

} // namespace ifelab
