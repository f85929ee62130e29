#pragma once

#include "core/base/types.h"
#include "core/formula/graph.h"
#include "core/formula/interval.h"

namespace ifelab {

/// What some formulas do in time, anywhere in a box. Interval bounds over spans of t find a pulse however short it is.
///
/// An operand that also depends on the position is followed by its lowest and its highest value in the box. So a front
/// that crosses the box switches when it enters and when it leaves. The same goes for each target: a small part of the
/// box that the formulas single out for all time, such as a patch over which a beam passes.
class TimeBounds {
public:
    /// A moment, and its weight in a mean.
    struct Reading {
        double time;
        double weight;
    };

    TimeBounds(const std::vector<Expression>& formulas, const Box& box);

    /// Moments nearer to a time than this part of it count as that time.
    static constexpr double blur = 1e-13;

    /// The first moment strictly between these at which a comparison, an abs, a floor or the like changes its branch.
    std::optional<double> firstSwitch(double from, double to) const;
    bool switchesAt(double time) const;
    /// The most abrupt of the smooth operations. Gentle means about half a period of a sine at most.
    Steepness steepnessOver(double from, double to) const;
    /// A quadrature rule for the mean over a span, by Gauss rules on gentle spans between the switches.
    std::vector<Reading> meanOver(double from, double to) const;

private:
    struct Step : Node {
        bool readsTime = false;
        bool readsPlace = false;
    };
    struct Finding {
        bool switches = false;  ///< some branch differs between the ends and the middle
        bool maySwitch = false; ///< the bounds do not rule that out in between
        Steepness steepness = Steepness::Gentle;
    };

    void findTargets();
    Box supportOf(int step, const std::function<bool(const Interval&)>& isAbsent) const;
    std::vector<Interval> boundsOver(double from, double to, const Box& box) const;
    std::vector<bool> stepsThatMatter(const std::vector<Interval>& bounds) const;
    Finding scan(double from, double to) const;
    void scan(double from, double to, const Box& box, Finding& finding) const;
    std::optional<double> search(double from, double to, int& budget) const;

    std::vector<Step> steps_; ///< operands refer to earlier steps; empty if nothing reads the time
    std::vector<int> outputs_;
    std::vector<Box> boxes_; ///< the whole, and then the targets
};

} // namespace ifelab
