#pragma once

#include "core/assembly/assemble.h"

namespace ifelab {

struct LinearSolution {
    Vector x;
    std::string solver;
    int iterations = 0;
    std::vector<Notice> warnings;
};

/// Chooses a solver by the size and kind of the system. An indefinite or ill-conditioned system is solved with a
/// warning, and a singular one is refused.
LinearSolution solveSystem(LinearSystem system, const Problem& problem, const Discretisation& discretisation,
                           Diagonal diagonal, const Control& control = {});

/// Whether a system of this size is solved by iteration, given a way to precondition it.
bool prefersIteration(double unknowns, int dimension, int degree, bool multigrid);

} // namespace ifelab
