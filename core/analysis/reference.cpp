#include "core/analysis/reference.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/solution/budget.h"
#include "core/solution/tolerance.h"

namespace ifelab {

ReferenceSolution exactSolutionOf(const std::shared_ptr<const Problem>& problem) {
    if (!problem->hasExact)
        return {};
    return {[problem](Side side, Points points) { return problem->exactWithGradient[side](points); },
            [problem](Side side, Points points) { return problem->exactWithGradient[side].unchecked(points); },
            [problem](Side side, Points points) -> Vector { return problem->exact[side].unchecked(points); },
            "the exact solution"};
}

ReferenceSolution finerSolutionOf(const std::shared_ptr<const Solution>& reference) {
    const auto jets = [reference](Side side, Points points) { return reference->evaluate(side, points); };
    const Scene& scene = reference->model.scene;
    return {jets, jets, [jets](Side side, Points points) -> Vector { return jets(side, points).col(0); },
            "a reference solution (" + methodTitle(scene.method, scene.domain.dimension) + ", " +
                (reference->model.mesh().isGraded() ? groupedText(reference->space().unknownCount()) + " unknowns"
                                                    : "n = " + std::to_string(scene.mesh.squares())) +
                (scene.time && scene.time->steps ? ", " + groupedText(*scene.time->steps) + " steps" : "") + ")"};
}

/// A higher degree gains more than a finer mesh does, so the mesh is doubled only while that is cheap.
Scene referenceScene(const Scene& scene, bool keepsSteps) {
    const int dimension = scene.domain.dimension;
    const int degree = settle(scene.method, dimension).degree;
    const int n = scene.mesh.squares();
    Scene finer = scene;
    finer.mesh = {dimension == 3 ? MeshKind::Tetrahedra : MeshKind::Triangles, 2 * n, scene.mesh.diagonal};
    finer.method = {"cauchy", std::min(degree + 1, findMethod("cauchy").highestDegreeIn(dimension)), {}};
    if (scene.time && !keepsSteps) {
        finer.time->scheme = TimeScheme::Bdf2;
        if (scene.time->steps)
            finer.time->steps = std::min(4 * *scene.time->steps, limits::timeSteps);
    }
    if (const std::optional<double> tolerance = toleranceOf(scene)) {
        finer.mesh.n = n;
        finer.mesh.tolerance = *tolerance / 8;
        if (!scene.time)
            finer.mesh.maxUnknowns = static_cast<int>(
                std::min(limits::unknowns,
                         std::max(2.0 * scene.mesh.maxUnknowns.value_or(usualMostUnknowns),
                                  2 * estimateBudget(finer, settle(finer.method, dimension)).unknowns + 5000)));
        return finer;
    }
    const double solves = scene.time ? std::max(1.0, finer.time->steps.value_or(200) / 20.0) : 1;
    const bool dear =
        solves * estimateBudget(finer, settle(finer.method, dimension)).unknowns > (dimension == 3 ? 2e4 : 2e5);
    if (dear)
        finer.mesh.n = *finer.method.degree > degree ? n : (3 * n + 1) / 2;
    return finer;
}

ReferenceSolution referenceFor(const Scene& scene, const Control& control, bool keepsSteps) {
    constexpr double quarterSteps = 1.0 / 64; // the local error of BDF2 goes as the cube of the step
    if (scene.hasExact())
        return {};
    const Scene finer = referenceScene(scene, keepsSteps);
    if (!finer.time)
        return finerSolutionOf(std::make_shared<const Solution>(solve(finer, control)));
    return finerSolutionOf(finer.mesh.tolerance
                               ? solveInTime(finer, {}, control).solution()
                               : evolveUntil(finer, {.strictness = quarterSteps}, {}, control).solution());
}

} // namespace ifelab
