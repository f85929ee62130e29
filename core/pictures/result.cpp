#include "core/pictures/result.h"

namespace ifelab {

Result Result::of(const Scene& scene, const PictureRequest& request, const Control& control) {
    Result result;
    result.model = makeModel(scene, control);
    result.request = request;
    const auto trySolving = [&] {
        try {
            result.solution = std::make_shared<const Solution>(solve(result.model, control));
            result.reference = exactSolutionOf(result.model.setup.problem);
        } catch (const Fault& error) {
            if (error.kind() == Error::Kind::BadInput)
                throw;
            result.failure = error;
        }
    };
    // The tiles keep a second core busy through the serial stretches of the solve.
    together(trySolving, [&] { result.picture = barePicture(result.model, request, control.silent()); });
    result.complete(control);
    return result;
}

void Result::draw(const Control& control) {
    picture = barePicture(model, request, control);
    complete(control);
}

void Result::complete(const Control& control) {
    control.report("Drawing", 0.93);
    completePicture(picture, model, solution.get(), reference, request, control);
    if (errors)
        addCellErrors(picture, model.mesh(), *errors, control);
}

void Result::measure(const Control& control) {
    if (!awaitsMeasuring())
        return;
    control.report("Measuring the errors", 0.95);
    errors = std::make_shared<const Errors>(measureErrors(*solution, reference, control));
    addCellErrors(picture, model.mesh(), *errors, control);
}

Result Result::withoutPicture() const {
    return {model, solution, failure, reference, errors, whyNoErrors, request, {}};
}

Result Result::redrawn(const PictureRequest& other, const Control& control) const {
    Result result = withoutPicture();
    result.request = other;
    result.draw(control);
    return result;
}

Result Result::withReference(const Control& control) const {
    Result result = withoutPicture();
    const Control relabelled{
        control.stop, [&](std::string_view, double fraction) { control.report("Solving for a reference", fraction); }};
    try {
        result.reference =
            finerSolutionOf(std::make_shared<const Solution>(solve(referenceScene(model.scene), relabelled)));
    } catch (const Fault& error) {
        result.whyNoErrors = std::string("No reference solution: ") + error.what();
    }
    result.draw(relabelled);
    return result;
}

} // namespace ifelab
