#include "core/pictures/result.h"

#include "core/solution/tolerance.h"

namespace ifelab {

ErrorReference ErrorReference::solvedFor(const Scene& scene, const Control& control) {
    const Control relabelled{
        control.stop, [&](std::string_view, double fraction) { control.report("Solving for a reference", fraction); },
        control.fastPaths};
    try {
        return {referenceFor(scene, relabelled), {}};
    } catch (const Fault& error) {
        return {{}, std::string("No reference solution: ") + error.what()};
    }
}

void Result::adopt(std::shared_ptr<const Solution> found) {
    solution = std::move(found);
    reference = exactSolutionOf(solution->model.setup.problem);
    estimate = solution->estimate;
    doubts = estimate || (solution->model.scene.time && !toleranceOf(solution->model.scene))
                 ? Doubts{solution->warnings, solution->model.underResolved}
                 : certainDoubts(*solution);
}

void Result::recordFailure(const Fault& error) {
    failure = error;
    kind = Kind::Final;
    doubts = {model.warnings, model.underResolved};
}

Result Result::of(const Scene& scene, const PictureRequest& request, const Control& control,
                  std::shared_ptr<const Mesh> mesh) {
    if (scene.time) {
        Timeline timeline(scene, {.mesh = std::move(mesh)});
        return atStep(timeline, scene, scene.time->moments(), request, control);
    }
    Result result(makeModel(scene, control, {}, std::move(mesh)), request);
    result.kind = toleranceOf(scene) ? Kind::Provisional : Kind::Final;
    const auto trySolving = [&] {
        try {
            result.adopt(std::make_shared<const Solution>(solve(result.model, control)));
        } catch (const Fault& error) {
            if (error.kind() == Error::Kind::BadInput)
                throw;
            result.recordFailure(error);
        }
    };
    // The tessellation needs no solution, so it keeps a second core busy during the serial parts of the solve.
    together(trySolving, [&] { result.picture = barePicture(result.model, request, control.silent()); });
    result.complete(control);
    return result;
}

Result Result::of(std::shared_ptr<const Solution> solution, const PictureRequest& request, const Control& control) {
    Result result(solution->model, request);
    result.adopt(std::move(solution));
    result.draw(control);
    return result;
}

Result Result::of(const Evolution& evolution, Kind kind, const PictureRequest& request, const Control& control) {
    Result result(evolution.solution()->model, request);
    result.adopt(evolution.solution());
    result.evolution = evolution;
    result.kind = kind;
    if (kind != Kind::Steered && evolution.step() > 0)
        result.heat = evolution.heat(control);
    if (kind == Kind::Steered)
        static_cast<ErrorReference&>(result) = {
            {}, "The scene was changed on the way, so there is nothing to compare with."};
    else if (evolution.step() == 0 && !result.reference)
        result.whyNoReference = "There is no reference before the first step.";
    result.draw(control);
    return result;
}

Result Result::atStep(Timeline& timeline, const Scene& scene, int step, const PictureRequest& request,
                      const Control& control) {
    try {
        return of(timeline.at(step, control), Kind::Final, request, control);
    } catch (const Fault& error) {
        if (error.kind() == Error::Kind::BadInput)
            throw;
        Result result(makeModel(scene, control, {scene.time->after(step)}), request);
        result.recordFailure(error);
        result.draw(control);
        return result;
    }
}

void Result::draw(const Control& control) {
    picture = barePicture(model, request, control);
    complete(control);
}

void Result::complete(const Control& control) {
    control.report("Drawing", 0.93);
    completePicture(picture, model, solution.get(), reference, request, control);
    drawCellValues(control);
    if (solution && request.outflow && !outflow && !solution->isInitial())
        outflow = outflowOf(*solution, control);
}

void Result::drawCellValues(const Control& control) {
    if (errors)
        addCellValues(
            picture, model.mesh(), &Sheet::cellError, [&](Id cell) { return errors->perCell[cell]; }, control);
    if (estimate)
        addCellValues(
            picture, model.mesh(), &Sheet::cellEstimate, [&](Id cell) { return estimate->perCell[cell]; }, control);
}

bool Result::awaitsMeasuring() const {
    return (reference && !errors) || (solution && !estimate && !model.scene.time);
}

void Result::measure(const Control& control) {
    if (!awaitsMeasuring())
        return;
    control.report("Measuring the errors", 0.95);
    if (reference && !errors)
        errors = std::make_shared<const Errors>(measureErrors(*solution, reference, control));
    if (!estimate && !model.scene.time) {
        estimate = std::make_shared<const Estimate>(estimateOf(*solution, control));
        if (kind == Kind::Final)
            doubts = remainingDoubts(*solution, *estimate);
    }
    drawCellValues(control);
}

Result Result::redrawn(const PictureRequest& other, const Control& control) const {
    Result result = *this;
    result.request = other;
    result.draw(control);
    return result;
}

void Result::compareWith(const ErrorReference& other, const Control& control) {
    static_cast<ErrorReference&>(*this) = other;
    complete(control);
}

std::array<double, 2> forecastRange(Scene scene, const Control& control) {
    scene.mesh = {scene.domain.dimension == 3 ? MeshKind::Tetrahedra : MeshKind::Triangles,
                  std::min(scene.mesh.squares(), scene.domain.dimension == 3 ? 6 : 16)};
    scene.method = {"cauchy", 1, {}};
    scene.time->steps = std::min(scene.time->moments(), 12);
    std::array range{infinity, -infinity};
    for (Evolution evolution(scene, control);; evolution.advance(control)) {
        const Solution& solution = *evolution.solution();
        const Vector values =
            sampleFields(tessellate(solution.model.geometry(), {1, 1}, control), solution, {}, control).solution;
        range = {std::min(range[0], values.minCoeff()), std::max(range[1], values.maxCoeff())};
        if (evolution.step() == scene.time->steps)
            return range;
    }
}

} // namespace ifelab
