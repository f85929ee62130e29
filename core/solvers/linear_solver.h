#pragma once

#include "core/assembly/assemble.h"

#include <memory>

namespace ifelab {

struct LinearSolution {
    Vector x;
    std::string solver;
    int iterations = 0;
    std::vector<Notice> warnings;
};

/// A matrix made ready for any number of right-hand sides, by a factorisation or a preconditioner, as suits its size
/// and kind. It keeps no reference to what it was made from, and several threads may solve with it at once.
class LinearSolver {
public:
    /// How many right-hand sides to expect. For many, a factorisation pays up to a larger size.
    enum class Use { Once, Often };

    /// `wallCoupling` must be minus the product of the matrix with the function 1, as it would be without rounding: the
    /// sums of the Dirichlet columns, less what any term of order zero, such as a reaction or a mass, makes of 1. It is
    /// read only inside stiff inclusions, in rows clear of the walls. Throws if the matrix is singular or overflows.
    LinearSolver(StencilMatrix matrix, Vector wallCoupling, const Problem& problem,
                 const Discretisation& discretisation, Diagonal diagonal, Use use, const Control& control = {});
    ~LinearSolver();
    LinearSolver(const LinearSolver&) = delete;
    LinearSolver& operator=(const LinearSolver&) = delete;

    /// An indefinite or ill-conditioned system is solved with a warning, and a singular one is refused. A guess of the
    /// free unknowns, which may be followed by the fixed ones, saves iterations. Should those fail, this factorises
    /// once and for all.
    LinearSolution solve(const Vector& rightHandSide, const Control& control = {}, const Vector& guess = {}) const;

private:
    class State;
    std::unique_ptr<State> state_;
};

/// For one right-hand side.
LinearSolution solveSystem(LinearSystem system, const Problem& problem, const Discretisation& discretisation,
                           Diagonal diagonal, const Control& control = {});

/// What the choice of a solver goes by.
struct SystemSize {
    double unknowns = 0;
    double entries = 0;
    int dimension = 2;
    int degree = 1;
    bool hasOneSetOfNodes = false;
    LinearSolver::Use use = LinearSolver::Use::Once;
};

/// Whether iteration is the faster way for a symmetric system.
bool prefersIteration(const SystemSize& size);

} // namespace ifelab
