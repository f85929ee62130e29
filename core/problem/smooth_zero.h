#pragma once

#include "core/base/types.h"
#include "core/formula/graph.h"

namespace ifelab {

/// A function that is smooth all over the box, and zero wherever phi is. Formulas know it as psi. Any smooth multiple
/// of it, over each side's beta, is a solution without jumps.
///
/// It is phi if that is smooth. Otherwise it is the product of phi's branches, such as (r - 0.5)(r + 0.5) for r - 0.5,
/// or phi times factors that vanish to sixth order where phi breaks. If neither can be made it is a constant, which
/// still gives a true solution, but one with jumps. A drawing with creases brings a stand-in of its own.
Expression smoothZero(Expression phi, const Box& box);

} // namespace ifelab
