#include "core/solvers/linear_solver.h"

namespace ifelab {
namespace {

/// The mean of two matrices with the same pattern.
SparseMatrix meanOf(const SparseMatrix& matrix, SparseMatrix other) {
    for (std::size_t k = 0; k < other.values.size(); ++k)
        other.values[k] = (other.values[k] + matrix.values[k]) / 2;
    return other;
}

bool isFinite(const std::vector<double>& values, const Control& control) {
    constexpr Id grain = 1 << 18;
    Vector sums(runCount(countOf(values), grain));
    forRuns(countOf(values), grain, control,
            [&](Id first, Id last) { sums[first / grain] = asVector(values).segment(first, last - first).sum(); });
    return std::isfinite(sums.sum());
}

double relativeSize(const Vector& correction, const Vector& x) {
    return correction.isZero(0) ? 0 : correction.stableNorm() / x.stableNorm();
}

} // namespace

struct LinearSolver::Factors {
    std::unique_ptr<Factorisation> factors; ///< null if the matrix is singular
    bool isDefinite = true;
    double sensitivity = 0;
};

LinearSolver::LinearSolver(StencilMatrix matrix, Vector wallCoupling, const Discretisation& discretisation,
                           const SystemFacts& facts, Use use, const Control& control)
    : matrix_(std::move(matrix)), hint_(dissectionHintOf(*discretisation.space.mesh)),
      degree_(discretisation.space.degree), isSymmetric_(discretisation.form.isSymmetric()),
      overflows_(!isFinite(matrix_.heads.values, control)) {
    const Space& space = discretisation.space;
    if (matrix_.rows() == 0 || overflows_)
        return;
    control.report("Solving", 0.6);
    // The continuous coarse levels miss the jump at a contact resistance or a thin layer. The iterations then grow, so
    // a factorisation pays up to the same size as for many solves.
    use = facts.mayJump ? Use::Often : use;
    const bool iterates =
        isSymmetric_ && prefersIteration({static_cast<double>(matrix_.rows()), matrix_.entries(),
                                          space.mesh->dimension(), degree_, discretisation.suitsMultigrid, use});
    dofs_.reserve(space.dofs.size()); // on this thread, whose heap has room
    together([&] { multigrid_ = iterates ? multigridFor(matrix_, discretisation, facts, control) : nullptr; },
             [&] {
                 dofs_ = space.dofs;
                 one_ = space.one;
                 residual_.emplace(discretisation, matrix_.rows(), facts, std::move(wallCoupling), control);
             });
    if (!multigrid_) {
        factors_ = factorised(control);
        return;
    }
    sensitivity_ = sensitivityToRounding(matrix_, dofs_, one_, [&](const Vector& b) {
        const std::optional<Iterate> found = multigrid_->solve(b, {1e-4}, control.silent());
        return found ? std::optional(found->x) : std::nullopt;
    });
}

LinearSolution LinearSolver::solve(const Vector& b, const Control& control, const Vector& guess) const {
    if (matrix_.rows() == 0)
        return {};
    if (overflows_ || !std::isfinite(b.sum()))
        return {LinearSolution::Status::Overflow};
    // The far tail of a pulse gives a load whose squares, or even whose own digits, underflow.
    if (constexpr double tiny = 0x1p-400; b.isZero(tiny) && !b.isZero(0)) {
        LinearSolution magnified = solve(b / tiny, control);
        magnified.x *= tiny;
        return magnified;
    }
    std::shared_ptr<const Factors> factors = keptFactors(nullptr);
    if (!factors) {
        if (std::optional<LinearSolution> solution = iterate(b, guess, control))
            return std::move(*solution);
        factors = keptFactors(factorised(control)); // with no lock held, since a waiting thread takes on other work
    }
    return substitute(*factors, b, control);
}

std::shared_ptr<const LinearSolver::Factors> LinearSolver::keptFactors(std::shared_ptr<const Factors> fresh) const {
    const std::scoped_lock lock(mutex_);
    if (!factors_)
        factors_ = std::move(fresh);
    return factors_;
}

/// Round a stiff inclusion, the residual that conjugate gradients update drifts from the true one. So there the
/// iteration is restarted from the true residual until the solution settles.
std::optional<LinearSolution> LinearSolver::iterate(const Vector& b, const Vector& guess,
                                                    const Control& control) const {
    control.report("Iterating", 0.6);
    LinearSolution solution{.solver = "multigrid"};
    Vector rest;
    double energy = 0;
    if (guess.size() >= b.size()) {
        rest = (*residual_)(matrix_, b, guess.head(b.size()));
        // This is positive if the guess is nearer to the solution than zero is, in the energy norm.
        if (const double gain = guess.head(b.size()).dot(b + rest); gain > 0 && std::isfinite(gain)) {
            solution.x = guess.head(b.size());
            energy = gain;
        }
    }
    const bool restarts = residual_->hasInclusions();
    double change = restarts ? infinity : 0;
    for (int pass = 0; pass == 0 || (pass < 4 && change > 1e-7); ++pass) {
        if (pass > 0)
            rest = (*residual_)(matrix_, b, solution.x);
        const double tolerance = restarts && pass == 0 ? 1e-8 : degree_ == 1 ? 1e-10 : 1e-12;
        std::optional<Iterate> found =
            multigrid_->solve(solution.x.size() > 0 ? rest : b, {tolerance, energy}, control);
        if (!found)
            return std::nullopt;
        if (pass > 0)
            change = relativeSize(found->x, solution.x);
        if (solution.x.size() > 0)
            solution.x += found->x;
        else
            solution.x = std::move(found->x);
        solution.iterations += found->iterations;
        energy = found->energy;
    }
    // Without a restart there is only the sensitivity to go by, which errs a hundredfold on the high side.
    solution.uncertainty = sensitivity_ > (restarts ? 0.05 : 1e-4) ? sensitivity_ : change;
    return solution;
}

/// Cholesky's factorisation of the symmetric part is always tried, since it tells whether the matrix is definite.
std::shared_ptr<const LinearSolver::Factors> LinearSolver::factorised(const Control& control) const {
    control.report("Factorising", 0.65);
    const SparseMatrix expanded = matrix_.isWrittenOut() ? SparseMatrix() : matrix_.expanded();
    const SparseMatrix& matrix = matrix_.isWrittenOut() ? matrix_.heads : expanded;
    const auto placeOf = [&](Id dof) { return dofs_[dof].at; };
    const Dissection dissection = dissect(matrix, placeOf, hint_, control);
    const SparseMatrix transpose = isSymmetric_ ? SparseMatrix() : matrix.transposed(matrix.rows(), control);
    auto result = std::make_shared<Factors>();
    result->factors = isSymmetric_ ? choleskyOf(matrix, dissection, control)
                                   : choleskyOf(meanOf(matrix, transpose), dissection, control);
    result->isDefinite = result->factors != nullptr;
    if (!result->isDefinite || !isSymmetric_) {
        result->factors.reset();
        result->factors = luOf(matrix, isSymmetric_ ? matrix : transpose, dissection, control);
    }
    if (result->factors)
        result->sensitivity =
            sensitivityToRounding(matrix_, dofs_, one_, [&](const Vector& b) { return result->factors->solve(b); });
    return result;
}

/// The size of a step of iterative refinement shows how much of the solution is rounding.
LinearSolution LinearSolver::substitute(const Factors& factors, const Vector& b, const Control& control) const {
    if (!factors.factors)
        return {LinearSolution::Status::Singular};
    LinearSolution result{.x = factors.factors->solve(b),
                          .solver = factors.isDefinite && isSymmetric_ ? "Cholesky" : "LU",
                          .isIndefinite = !factors.isDefinite};
    double change = infinity;
    for (int step = 0; step < (residual_->hasInclusions() ? 3 : 1) && change > 1e-7; ++step) {
        control.check();
        const Vector correction = factors.factors->solve((*residual_)(matrix_, b, result.x));
        result.x += correction;
        change = relativeSize(correction, result.x);
    }
    if (!(change < 0.1))
        return {LinearSolution::Status::Singular};
    // Each step multiplies the error by about the sensitivity. If that is near 1, a small step proves nothing.
    result.uncertainty = factors.sensitivity > 0.05 ? factors.sensitivity : change;
    return result;
}

/// The limits are the sizes at which both ways take equally long. They rise with the degree, since Gauss-Seidel weakens
/// and the factorisation's dense work gets more efficient.
bool prefersIteration(const SystemSize& size) {
    constexpr std::array evenEntries{5e5, 5e5, 1.7e6, 1e7, 5e7, 5e7};
    const double reuse = size.use == LinearSolver::Use::Once ? 1 : size.dimension == 2 ? 40 : 3;
    if (size.dimension == 3)
        return size.unknowns > 3000 * reuse;
    if (size.degree == 1 && size.hasOneSetOfNodes)
        return size.unknowns > 8000 * reuse;
    return size.entries > std::min(evenEntries.at(size.degree - 1) * reuse, evenEntries.back());
}

} // namespace ifelab
