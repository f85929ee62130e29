#include "core/pictures/result.h"

#include "core/base/error.h"
#include "core/solution/tolerance.h"

namespace ifelab {

Yardstick Yardstick::solvedFor(const Scene& scene, const Control& control) {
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

Result Result::of(const Scene& scene, const PictureRequest& request, const Control& control,
                  std::shared_ptr<const Mesh> mesh) {
    if (scene.time) {
        Timeline timeline(scene);
        return atStep(timeline, scene, scene.time->moments(), request, control);
    }
    Result result;
    result.model = makeModel(scene, std::move(mesh), control);
    result.request = request;
    result.standing = toleranceOf(scene) ? Standing::OnTheWay : Standing::Final;
    const auto trySolving = [&] {
        try {
            result.adopt(std::make_shared<const Solution>(solve(result.model, control)));
        } catch (const Fault& error) {
            if (error.kind() == Error::Kind::BadInput)
                throw;
            result.failure = error;
            result.standing = Standing::Final;
            result.doubts = {result.model.warnings, result.model.underResolved};
        }
    };
    // The tiles keep a second core busy through the serial stretches of the solve.
    together(trySolving, [&] { result.picture = barePicture(result.model, request, control.silent()); });
    result.complete(control);
    return result;
}

Result Result::of(std::shared_ptr<const Solution> solution, const PictureRequest& request, const Control& control) {
    Result result;
    result.model = solution->model;
    result.request = request;
    result.adopt(std::move(solution));
    result.draw(control);
    return result;
}

Result Result::of(const Evolution& evolution, Standing standing, const PictureRequest& request,
                  const Control& control) {
    Result result;
    result.model = evolution.solution()->model;
    result.request = request;
    result.adopt(evolution.solution());
    result.evolution = evolution;
    result.standing = standing;
    if (standing != Standing::Steered && evolution.step() > 0)
        result.heat = evolution.heat(control);
    if (standing == Standing::Steered)
        static_cast<Yardstick&>(result) = {{},
                                           "The scene was changed on the way, so there is nothing to compare with."};
    else if (evolution.step() == 0 && !result.reference)
        result.whyNone = "There is no reference before the first step.";
    result.draw(control);
    return result;
}

Result Result::atStep(Timeline& timeline, const Scene& scene, int step, const PictureRequest& request,
                      const Control& control) {
    try {
        return of(timeline.at(step, control), Standing::Final, request, control);
    } catch (const Fault& error) {
        if (error.kind() == Error::Kind::BadInput)
            throw;
        Result result;
        result.model = makeModel(scene, scene.time->after(step), control);
        result.request = request;
        result.failure = error;
        result.doubts = {result.model.warnings, result.model.underResolved};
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
        if (standing == Standing::Final)
            doubts = remainingDoubts(*solution, *estimate);
    }
    drawCellValues(control);
}

Result Result::withoutPicture() const {
    return {{reference, whyNone},
            model,
            solution,
            failure,
            evolution,
            standing,
            errors,
            estimate,
            doubts,
            outflow,
            heat,
            request,
            {}};
}

Result Result::redrawn(const PictureRequest& other, const Control& control) const {
    Result result = withoutPicture();
    result.request = other;
    result.draw(control);
    return result;
}

Result Result::against(const Yardstick& yardstick, const Control& control) const {
    Result result = withoutPicture();
    static_cast<Yardstick&>(result) = yardstick;
    result.draw(control);
    return result;
}

std::array<double, 2> foreseenRange(Scene scene, const Control& control) {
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
