#include "core/solution/solver_report.h"

#include "core/algebra/condition.h"
#include "core/base/text.h"

namespace ifelab {
namespace {

std::string adviceForStability(const Form& form) {
    return form.stabilisingKey.empty() ? "Choose another mesh or a lower contrast."
                                       : "Raise " + form.stabilisingKey + ", or choose a finer mesh.";
}

std::vector<Remedy> remediesForStability(const Form& form) {
    std::vector<Remedy> all;
    for (const std::string& word : split(form.stabilisingKey, ' '))
        if (word.starts_with("method."))
            all.push_back({Remedy::RaiseOption, word.substr(word.find('.') + 1)});
    all.push_back({Remedy::FinerMesh});
    return all;
}

/// What in the problem itself may make the matrix nearly singular. The text is empty, or ends with a space.
std::string causesOfSingularity(const Problem& problem) {
    std::string cause;
    if (std::ranges::none_of(problem.walls, [](const WallCondition& wall) { return wall.kind == WallKind::Dirichlet; }))
        cause = "No wall has a value, so a tiny reaction or transfer, or a vast step in time, may barely hold the "
                "level of u. ";
    if (problem.contact.hasResistance())
        cause += "A vast or tiny jumps.resistance may be the cause. ";
    return cause.empty() ? cause : cause + "If so, make it moderate or leave it out. ";
}

} // namespace

SystemFacts factsOf(const Problem& problem, const Form& form) {
    const std::vector<Id>& cells = form.geometry->cutCells();
    const auto layers = std::ranges::count_if(cells, [&](Id cell) { return form.geometry->cut(cell).count() > 2; });
    return {[&problem](Side side, const Point& point) { return problem.materials[side].conductivity().at(point); },
            [&problem](int wall) { return problem.isDirichlet(wall); }, problem.stiffSide(*form.geometry),
            problem.contact.hasResistance() || 4 * layers > countOf(cells)};
}

std::vector<Notice> noticesOf(const LinearSolution& found, const Problem& problem, const Form& form) {
    if (found.status == LinearSolution::Status::Overflow)
        throw unsolvable("method", "the system overflows the range of numbers. Scale beta and the data nearer to 1.");
    if (found.status == LinearSolution::Status::Singular)
        throw unsolvable("method", "the matrix is singular to working precision, so there is no solution to show. " +
                                       causesOfSingularity(problem) + adviceForStability(form))
            .offering(remediesForStability(form));
    std::vector<Notice> notices;
    if (found.isIndefinite)
        notices.emplace_back("indefinite", "",
                             "The matrix is not positive definite, so the method is unstable here and this solution "
                             "may be far from the true one.",
                             adviceForStability(form), Help{{}, remediesForStability(form)});
    if (found.uncertainty > 1e-6)
        notices.emplace_back(
            "ill-conditioned", "",
            "The matrix is so ill-conditioned that " +
                (found.uncertainty > 0.1
                     ? "the solution may be mere rounding. A contrast of 1e8 already acts like an infinite one."
                     : "rounding may change the solution by " + scientificText(found.uncertainty, 0) + " of its size."),
            "Choose a lower degree or contrast, or another mesh.", Help{{}, {{Remedy::LowerDegree}}});
    return notices;
}

double conditionNumber(const SparseMatrix& matrix, const Space& space, const Control& control) {
    const auto placeOf = [&](Id dof) { return space.dofs[dof].at; };
    if (const std::optional<double> found =
            conditionNumber(matrix, dissect(matrix, placeOf, dissectionHintOf(*space.mesh), control), control))
        return *found;
    throw unsolvable("", "the iteration for the condition number did not converge. Choose a coarser mesh.");
}

} // namespace ifelab
