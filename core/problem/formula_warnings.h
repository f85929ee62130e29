#pragma once

// Warnings of formulas that are not smooth inside their own material. The problem must have its partition already.

#include "core/problem/problem.h"
#include "core/problem/side_formula.h"

namespace ifelab {

std::optional<Notice> warningOfJumpInBeta(const SideFormula& beta, const Problem& problem, Side side);

/// Where beta jumps a solution must have a kink, so one is no fault there.
std::optional<Notice> warningOfBreakInExact(const SideFormula& exact, Expression beta, const Problem& problem,
                                            Side side);

} // namespace ifelab
