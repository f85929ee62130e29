#include "core/analysis/reference.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/solution/budget.h"

namespace ifelab {

ReferenceSolution exactSolutionOf(const std::shared_ptr<const Problem>& problem) {
    if (!problem->hasExact)
        return {};
    return {[problem](Side side, Points points, std::span<const Id> ends) {
                return problem->exactWithGradient[side](points, {}, ends);
            },
            [problem](Side side, Points points) { return problem->exactWithGradient[side].unchecked(points); },
            [problem](Side side, Points points) -> Vector { return problem->exact[side].unchecked(points); },
            "the exact solution"};
}

ReferenceSolution finerSolutionOf(const std::shared_ptr<const Solution>& reference) {
    const auto jets = [reference](Side side, Points points) { return reference->evaluate(side, points); };
    const Scene& scene = reference->model.scene;
    return {[jets](Side side, Points points, std::span<const Id>) { return jets(side, points); }, jets,
            [jets](Side side, Points points) -> Vector { return jets(side, points).col(0); },
            "a reference solution (" + methodTitle(scene.method, scene.domain.dimension) + ", " +
                (reference->model.mesh().isGraded() ? groupedText(reference->space().freeCount) + " unknowns"
                                                    : "n = " + std::to_string(scene.mesh.n)) +
                (scene.time ? ", " + groupedText(scene.time->steps) + " steps" : "") + ")"};
}

/// A higher degree gains more than a finer mesh does, so the mesh is doubled only while that is cheap.
Scene referenceScene(const Scene& scene, bool keepsSteps) {
    const int dimension = scene.domain.dimension;
    const int degree = settle(scene.method, dimension).degree;
    Scene finer = scene;
    finer.mesh = {dimension == 3 ? MeshKind::Tetrahedra : MeshKind::Triangles, 2 * scene.mesh.n, scene.mesh.diagonal};
    finer.method = {"cauchy", std::min(degree + 1, findMethod("cauchy").highestDegreeIn(dimension)), {}};
    if (scene.mesh.tolerance) {
        finer.mesh.n = scene.mesh.n;
        finer.mesh.tolerance = *scene.mesh.tolerance / 8;
        finer.mesh.maxUnknowns = static_cast<int>(std::min(
            limits::unknowns, std::max(2.0 * scene.mesh.maxUnknowns,
                                       2 * estimateBudget(finer, settle(finer.method, dimension)).unknowns + 5000)));
        return finer;
    }
    if (scene.time && !keepsSteps)
        finer.time = {scene.time->end, std::min(4 * scene.time->steps, limits::timeSteps), TimeScheme::Bdf2};
    const double solves = scene.time ? std::max(1.0, finer.time->steps / 20.0) : 1;
    const bool dear =
        solves * estimateBudget(finer, settle(finer.method, dimension)).unknowns > (dimension == 3 ? 2e4 : 2e5);
    if (dear)
        finer.mesh.n = *finer.method.degree > degree ? scene.mesh.n : (3 * scene.mesh.n + 1) / 2;
    return finer;
}

ReferenceSolution referenceFor(const Scene& scene, const Control& control, bool keepsSteps) {
    return scene.hasExact()
               ? ReferenceSolution{}
               : finerSolutionOf(std::make_shared<const Solution>(solve(referenceScene(scene, keepsSteps), control)));
}

} // namespace ifelab
