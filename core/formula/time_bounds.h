#pragma once

#include "core/base/types.h"
#include "core/formula/graph.h"
#include "core/formula/interval.h"

namespace ifelab {

/// Tells when some formulas change abruptly in time, anywhere in a box, so that a time step can end there. Interval
/// bounds over spans of t find a pulse however short it is. A formula "switches" when a comparison, an abs, a floor or
/// the like changes its branch.
///
/// For an operand that also depends on the position, its minimum and its maximum over the box are followed in time. A
/// front that crosses the box therefore switches when it enters and when it leaves. The same is done in each "target":
/// a small box around the place where a comparison or an exp without t stands out, such as r < 0.1 or exp(-100 r^2).
class TimeBounds {
public:
    /// A node and a weight of a quadrature rule in time.
    struct Reading {
        double time;
        double weight;
    };

    TimeBounds(const std::vector<Expression>& formulas, const Box& box);

    /// Two times count as the same if their relative difference is below this.
    static constexpr double blur = 1e-13;

    /// The time of the first switch strictly between these two.
    std::optional<double> firstSwitch(double from, double to) const;
    bool switchesAt(double time) const;
    /// The worst steepness in time of any smooth operation. A sine counts as Gentle over about half a period or less.
    Steepness steepnessOver(double from, double to) const;
    /// A quadrature rule for the mean over a span: Gauss rules between the switches, subdivided where data are steep.
    std::vector<Reading> meanOver(double from, double to) const;

private:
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

    std::vector<Node> steps_; ///< operands refer to earlier steps; empty if nothing reads the time
    std::vector<int> outputs_;
    std::vector<Box> boxes_; ///< the whole box, and then the targets
};

} // namespace ifelab
