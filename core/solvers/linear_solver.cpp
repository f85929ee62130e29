#include "core/solvers/linear_solver.h"

#include "core/base/text.h"
#include "core/solvers/condensation.h"
#include "core/solvers/iteration.h"
#include "core/solvers/rounding.h"

#include <mutex>

namespace ifelab {
namespace {

void checkRounding(double uncertainty, LinearSolution& solution) {
    if (uncertainty > 1e-6)
        solution.warnings.emplace_back(
            "ill-conditioned", "",
            "The matrix is so ill-conditioned that " +
                (uncertainty > 0.1
                     ? "the solution may be mere rounding. A contrast of 1e8 already acts like an infinite one."
                     : "rounding may change the solution by " + scientificText(uncertainty, 0) + " of its size."),
            "Choose a lower degree or contrast, or another mesh.", Help{{}, {{Remedy::LowerDegree}}});
}

/// Of two with the same pattern.
SparseMatrix meanOf(const SparseMatrix& matrix, SparseMatrix other) {
    for (std::size_t k = 0; k < other.values.size(); ++k)
        other.values[k] = (other.values[k] + matrix.values[k]) / 2;
    return other;
}

std::string advice(const Form& form) {
    return form.stabilisingKey.empty() ? "Choose another mesh or a lower contrast."
                                       : "Raise " + form.stabilisingKey + ", or choose a finer mesh.";
}

/// The likelier cause of a matrix that is nearly singular, where the problem has one. It ends with a space.
std::string weakHold(const Problem& problem) {
    std::string cause;
    if (std::ranges::none_of(problem.walls, [](const WallCondition& wall) { return wall.kind == WallKind::Dirichlet; }))
        cause = "No wall has a value, so a tiny reaction or transfer, or a vast step in time, may barely hold the "
                "level of u. ";
    if (problem.contact.hasResistance())
        cause += "A vast or tiny jumps.resistance may be the cause. ";
    return cause.empty() ? cause : cause + "If so, make it moderate or leave it out. ";
}

std::vector<Remedy> remedies(const Form& form) {
    std::vector<Remedy> all;
    for (const std::string& word : split(form.stabilisingKey, ' '))
        if (word.starts_with("method."))
            all.push_back({Remedy::RaiseOption, word.substr(word.find('.') + 1)});
    all.push_back({Remedy::FinerMesh});
    return all;
}

bool isFinite(const std::vector<double>& values, const Control& control) {
    constexpr Id grain = 1 << 18;
    Vector sums(runCount(countOf(values), grain));
    forRuns(countOf(values), grain, control,
            [&](Id first, Id last) { sums[first / grain] = asVector(values).segment(first, last - first).sum(); });
    return std::isfinite(sums.sum());
}

Fault overflowFault() {
    return unsolvable("method", "the system overflows the range of numbers. Scale beta and the data nearer to 1.");
}

} // namespace

class LinearSolver::State {
public:
    State(StencilMatrix matrix, Vector wallCoupling, const Problem& problem, const Discretisation& discretisation,
          Diagonal diagonal, Use use, const Control& control)
        : matrix_(std::move(matrix)), hint_(CuttingHint::of(*discretisation.space.mesh)),
          degree_(discretisation.space.degree), isSymmetric_(discretisation.form.isSymmetric()),
          weakHold_(weakHold(problem)), advice_(advice(discretisation.form)), remedies_(remedies(discretisation.form)) {
        const Space& space = discretisation.space;
        if (matrix_.rows() == 0)
            return;
        if (!isFinite(matrix_.heads.values, control))
            throw overflowFault();
        control.report("Solving", 0.6);
        // Continuous hats miss the jump at a contact resistance, so the iterations grow, and factors pay as for many
        // solves.
        use = problem.contact.resistance.isZero() ? use : Use::Often;
        const SystemSize size{static_cast<double>(matrix_.rows()),
                              matrix_.entries(),
                              hint_.grid.dimension,
                              degree_,
                              discretisation.suitsMultigrid,
                              use};
        together(
            [&] {
                if (isSymmetric_ && prefersIteration(size))
                    iteration_ = Iteration::of(matrix_, problem, discretisation, diagonal, control);
            },
            [&] {
                dofs_ = space.dofs;
                one_ = space.one;
                residual_.emplace(problem, discretisation, std::move(wallCoupling), control);
            });
        if (!iteration_) {
            factors_ = factorised(control);
            return;
        }
        sensitivity_ = sensitivityToRounding(matrix_, dofs_, one_, [&](const Vector& b) {
            const std::optional<Iterate> found = iteration_->run(b, 1e-4, 0, control.silent());
            return found ? std::optional(found->x) : std::nullopt;
        });
    }

    LinearSolution solve(const Vector& b, const Vector& guess, const Control& control) {
        if (matrix_.rows() == 0)
            return {{}, "none", 0, {}};
        if (!std::isfinite(b.sum()))
            throw overflowFault();
        // The far tail of a pulse gives a load whose squares, or even whose own digits, underflow.
        if (constexpr double tiny = 0x1p-400; b.isZero(tiny) && !b.isZero(0)) {
            LinearSolution magnified = solve(b / tiny, {}, control);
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

private:
    struct Factors {
        const char* name = "Cholesky";
        SparseMatrix writtenOut; ///< if the matrix has streaks
        std::unique_ptr<Factorisation> factors;
        bool isDefinite = true;
        double sensitivity = 0;
    };

    std::shared_ptr<const Factors> keptFactors(std::shared_ptr<const Factors> fresh) {
        const std::scoped_lock lock(mutex_);
        if (!factors_)
            factors_ = std::move(fresh);
        return factors_;
    }

    /// Round a stiff inclusion the iteration's own residual drifts from the true one, so it is restarted from that.
    std::optional<LinearSolution> iterate(const Vector& b, const Vector& guess, const Control& control) const {
        control.report("Iterating", 0.6);
        LinearSolution solution{{}, "multigrid", 0, {}};
        Vector rest;
        double energy = 0;
        if (guess.size() >= b.size()) { // its energy is positive if it is nearer to the solution than zero is
            rest = (*residual_)(matrix_, b, guess.head(b.size()));
            if (const double own = guess.head(b.size()).dot(b + rest); own > 0 && std::isfinite(own)) {
                solution.x = guess.head(b.size());
                energy = own;
            }
        }
        const bool restarts = residual_->hasInclusions();
        double change = restarts ? infinity : 0;
        for (int pass = 0; pass == 0 || (pass < 4 && change > 1e-7); ++pass) {
            if (pass > 0)
                rest = (*residual_)(matrix_, b, solution.x);
            const double tolerance = restarts && pass == 0 ? 1e-8 : degree_ == 1 ? 1e-10 : 1e-12;
            std::optional<Iterate> found =
                iteration_->run(solution.x.size() > 0 ? rest : b, tolerance, energy, control);
            if (!found)
                return std::nullopt;
            if (pass > 0)
                change = found->x.isZero(0) ? 0 : found->x.stableNorm() / solution.x.stableNorm();
            if (solution.x.size() > 0)
                solution.x += found->x;
            else
                solution.x = std::move(found->x);
            solution.iterations += found->iterations;
            energy = found->energy;
        }
        // Without a restart there is only the estimate, which errs a hundredfold on the high side.
        checkRounding(sensitivity_ > (restarts ? 0.05 : 1e-4) ? sensitivity_ : change, solution);
        return solution;
    }

    std::shared_ptr<const Factors> factorised(const Control& control) const {
        control.report("Factorising", 0.65);
        auto result = std::make_shared<Factors>();
        if (!matrix_.isWrittenOut())
            result->writtenOut = matrix_.expanded();
        const SparseMatrix& matrix = matrix_.isWrittenOut() ? matrix_.heads : result->writtenOut;
        const Dissection dissection = dissect(
            matrix, [&](Id dof) { return dofs_[dof].at; }, hint_, control);
        const SparseMatrix transpose = isSymmetric_ ? SparseMatrix() : matrix.transposed(matrix.rows(), control);
        result->factors = isSymmetric_ ? condensationOf(matrix, dissection, control)
                                       : condensationOf(meanOf(matrix, transpose), dissection, control);
        result->isDefinite = result->factors != nullptr;
        if (!result->isDefinite || !isSymmetric_) {
            result->name = "LU";
            result->factors.reset();
            result->factors = luOf(matrix, isSymmetric_ ? matrix : transpose, dissection, control);
        }
        if (!result->factors)
            throw singular();
        result->sensitivity =
            sensitivityToRounding(matrix_, dofs_, one_, [&](const Vector& b) { return result->factors->solve(b); });
        return result;
    }

    LinearSolution substitute(const Factors& factors, const Vector& b, const Control& control) const {
        LinearSolution result{factors.factors->solve(b), factors.name, 0, {}};
        if (!factors.isDefinite)
            result.warnings.emplace_back(
                "indefinite", "",
                "The matrix is not positive definite, so the method is unstable here and this solution "
                "may be far from the true one.",
                advice_, Help{{}, remedies_});
        // The size of a step of refinement shows how much of the solution is rounding.
        double change = infinity;
        for (int step = 0; step < (residual_->hasInclusions() ? 3 : 1) && change > 1e-7; ++step) {
            control.check();
            const Vector correction = factors.factors->solve((*residual_)(matrix_, b, result.x));
            result.x += correction;
            change = correction.isZero(0) ? 0 : correction.stableNorm() / result.x.stableNorm();
        }
        if (!(change < 0.1))
            throw singular();
        // Each step shrinks the error by the sensitivity. Near 1, a small step proves nothing.
        checkRounding(factors.sensitivity > 0.05 ? factors.sensitivity : change, result);
        return result;
    }

    Fault singular() const {
        return unsolvable("method", "the matrix is singular to working precision, so there is no solution to show. " +
                                        weakHold_ + advice_)
            .offering(remedies_);
    }

    StencilMatrix matrix_;
    CuttingHint hint_;
    int degree_;
    bool isSymmetric_;
    std::string weakHold_;
    std::string advice_;
    std::vector<Remedy> remedies_;
    std::vector<Dof> dofs_;
    Vector one_;
    std::optional<LevelledResidual> residual_;
    std::optional<Iteration> iteration_;
    double sensitivity_ = 0; ///< of the iteration
    std::mutex mutex_;
    std::shared_ptr<const Factors> factors_;
};

LinearSolver::LinearSolver(StencilMatrix matrix, Vector wallCoupling, const Problem& problem,
                           const Discretisation& discretisation, Diagonal diagonal, Use use, const Control& control)
    : state_(std::make_unique<State>(std::move(matrix), std::move(wallCoupling), problem, discretisation, diagonal, use,
                                     control)) {}

LinearSolver::~LinearSolver() = default;

LinearSolution LinearSolver::solve(const Vector& rightHandSide, const Control& control, const Vector& guess) const {
    return state_->solve(rightHandSide, guess, control);
}

LinearSolution solveSystem(LinearSystem system, const Problem& problem, const Discretisation& discretisation,
                           Diagonal diagonal, const Control& control) {
    return LinearSolver(std::move(system.matrix), std::move(system.wallCoupling), problem, discretisation, diagonal,
                        LinearSolver::Use::Once, control)
        .solve(system.rightHandSide, control);
}

/// Gauss-Seidel weakens as the degree rises, and the factorisation's dense work gets more efficient.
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
