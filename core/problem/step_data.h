#pragma once

#include "core/formula/time_bounds.h"

namespace ifelab {

/// A time at which the problem is solved, with the time steps that lead to it. It need not be an output time.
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
    /// `bodies` has a formula for each shape that the interface bounds, which tests roughly whether a point is inside.
    /// If `interfaceMoves`, a comparison such as x < t may follow the interface, and so is read at the step's end too.
    StepData(Moment moment, const Box& box, std::vector<Expression> bodies, bool interfaceMoves)
        : moment_(std::move(moment)), box_(box), bodies_(std::move(bodies)), interfaceMoves_(interfaceMoves) {}

    /// Reads a formula at the step's end. A formula that switches there keeps the branch that it had during the step.
    Expression atEnd(Expression formula) const;
    /// Reads a coefficient or a prescribed value in that way, unless it switches or has a pulse within the step. It is
    /// then replaced by its mean over the step.
    Expression held(Expression formula) const;
    /// Replaces a source or a flux f by the scheme's difference quotient of its time integral, so no heat is missed. An
    /// f that is linear in t is read at the step's end, which keeps solutions linear in t exact, unless the box
    /// `isClosed` (Neumann walls, no reaction) and would keep the error in heat. If `stepsAreChosen` (adaptive), a
    /// front such as x < t is read at the end too, except around the times when it enters or leaves a body or the box.
    Expression load(Expression formula, bool isClosed, bool stepsAreChosen) const;

private:
    /// Fixes t at the step's end in each comparison that involves the position, such as x < t, and nowhere else.
    Expression withEdgesAtEnd(Expression formula) const;
    /// The bounds include the bodies, if those are at rest, to notice when a moving source passes over a small one.
    TimeBounds boundsOf(Expression formula) const;

    Moment moment_;
    Box box_;
    std::vector<Expression> bodies_;
    bool interfaceMoves_;
};

} // namespace ifelab
