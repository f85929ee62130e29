#pragma once

#include "core/formula/time_bounds.h"

namespace ifelab {

/// A moment, with the steps in time that lead to it.
struct Moment {
    /// A step. The scheme's du/dt is a sum of the slopes of u over the latest steps, and `share` is this one's weight.
    struct Span {
        double from;
        double to;
        double share;
    };

    double time = 0;
    std::vector<Span> spans{}; ///< the newest first; empty if no step leads here
};

/// Turns formulas in t into the data of one step. Read only at the step's end, they would miss a pulse inside it.
class StepData {
public:
    /// With a moving interface, a comparison of the position with the time may be meant to follow it. Such a comparison
    /// is then read at the step's end, where the interface is.
    StepData(Moment moment, const Box& box, std::vector<Expression> bodies, bool interfaceMoves)
        : moment_(std::move(moment)), box_(box), bodies_(std::move(bodies)), interfaceMoves_(interfaceMoves) {}

    /// Reads a formula at the step's end. A formula that switches there keeps the branch that it had during the step.
    Expression atEnd(Expression formula) const;
    /// Reads a coefficient or a prescribed value in that way, unless it switches or has a pulse within the step. It is
    /// then replaced by its mean over the step.
    Expression held(Expression formula) const;
    /// Replaces a source or a flux by the scheme's own derivative of its integral over time, so that no heat is missed.
    /// One that is linear in t is read at the end, which keeps a solution exact that is linear in t, unless the box
    /// `isClosed` and would keep the excess heat for good.
    Expression load(Expression formula, bool isClosed, bool stepsAreChosen) const;

private:
    /// Returns the formula with each comparison of the position read at the step's end.
    Expression withEdgesAtEnd(Expression formula) const;
    /// The bounds watch the bodies at rest too, so that they notice when moving data pass over a small one.
    TimeBounds boundsOf(Expression formula) const;

    Moment moment_;
    Box box_;
    std::vector<Expression> bodies_; ///< whether a point is inside each
    bool interfaceMoves_;
};

} // namespace ifelab
