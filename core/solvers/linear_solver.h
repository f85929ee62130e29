#pragma once

// The solver of a discretisation's linear system. It chooses between a factorisation and multigrid, and reports how
// far the result can be trusted.

#include "core/solvers/hierarchy.h"
#include "core/solvers/rounding.h"

#include <mutex>

namespace ifelab {

struct LinearSolution {
    enum class Status { Solved, Singular, Overflow };

    Status status = Status::Solved;
    Vector x{};
    std::string solver = "none";
    int iterations = 0;
    /// Whether the matrix, or its symmetric part, has proved not to be positive definite.
    bool isIndefinite = false;
    /// An estimate of how far rounding may have changed x, relative to its size.
    double uncertainty = 0;
};

/// A matrix made ready for any number of right-hand sides. The solver keeps no reference to what it was made from, and
/// several threads may solve with it at once.
class LinearSolver {
public:
    /// How many right-hand sides to expect. For many, a factorisation pays up to a larger size.
    enum class Use { Once, Often };

    /// `wallCoupling` is as for LevelledResidual.
    LinearSolver(StencilMatrix matrix, Vector wallCoupling, const Discretisation& discretisation,
                 const SystemFacts& facts, Use use, const Control& control = {});

    /// A guess of the free unknowns, which may be followed by the fixed ones, saves iterations. If the iteration fails,
    /// the matrix is factorised, for this solve and all later ones.
    LinearSolution solve(const Vector& b, const Control& control = {}, const Vector& guess = {}) const;

private:
    struct Factors;

    std::optional<LinearSolution> iterate(const Vector& b, const Vector& guess, const Control& control) const;
    std::shared_ptr<const Factors> factorised(const Control& control) const;
    LinearSolution substitute(const Factors& factors, const Vector& b, const Control& control) const;
    /// Keeps `fresh` unless there are factors already, and returns those that are kept.
    std::shared_ptr<const Factors> keptFactors(std::shared_ptr<const Factors> fresh) const;

    StencilMatrix matrix_;
    DissectionHint hint_;
    int degree_;
    bool isSymmetric_;
    bool overflows_;
    std::vector<Dof> dofs_;
    Vector one_;
    std::optional<LevelledResidual> residual_;
    std::unique_ptr<Iteration> multigrid_;
    double sensitivity_ = 0; ///< to rounding, as the multigrid finds it
    mutable std::mutex mutex_;
    mutable std::shared_ptr<const Factors> factors_;
};

/// What the choice of a solver goes by.
struct SystemSize {
    double unknowns = 0;
    double entries = 0;
    int dimension = 2;
    int degree = 1;
    bool hasOneSetOfNodes = false; ///< whether cut cells add no unknowns; see Discretisation::suitsMultigrid
    LinearSolver::Use use = LinearSolver::Use::Once;
};

/// Whether iteration is the faster way for a symmetric system.
bool prefersIteration(const SystemSize& size);

} // namespace ifelab
