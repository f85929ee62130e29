#pragma once

// What passes between a problem and the linear solver, which knows neither scenes nor users.

#include "core/problem/problem.h"
#include "core/solvers/linear_solver.h"

namespace ifelab {

/// The problem must outlive the result.
SystemFacts factsOf(const Problem& problem, const Form& form);

/// Puts the status of a solve into words, with advice. Returns the warnings, or throws if there is no solution.
std::vector<Notice> noticesOf(const LinearSolution& found, const Problem& problem, const Form& form);

/// The condition number of a matrix over the unknowns of a space. Throws if it cannot be found.
double conditionNumber(const SparseMatrix& matrix, const Space& space, const Control& control = {});

} // namespace ifelab
