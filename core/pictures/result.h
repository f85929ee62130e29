#pragma once

#include "core/pictures/picture.h"

namespace ifelab {

/// A scene, solved and ready to draw.
struct Result {
    Model model;
    /// Null if the method cannot solve the scene. Then `failure` says why, and the picture has the mesh alone.
    std::shared_ptr<const Solution> solution;
    std::optional<Fault> failure;
    ReferenceSolution reference;
    std::shared_ptr<const Errors> errors; ///< null until measured
    std::string whyNoErrors;              ///< if even a reference solution could not be had
    PictureRequest request;
    Picture picture;

    /// Throws for bad input.
    static Result of(const Scene& scene, const PictureRequest& request, const Control& control = {});
    Result redrawn(const PictureRequest& other, const Control& control = {}) const;

    bool awaitsMeasuring() const { return reference && !errors; }
    /// Integrates the errors, if they await that. The picture has its error field without them, but not its cell
    /// errors.
    void measure(const Control& control = {});

    /// Without an exact solution the errors take a second, dearer solve.
    bool awaitsReference() const { return solution && !reference && whyNoErrors.empty(); }
    Result withReference(const Control& control = {}) const;

    const std::vector<Notice>& warnings() const { return solution ? solution->warnings : model.warnings; }

private:
    Result withoutPicture() const;
    void draw(const Control& control);
    void complete(const Control& control);
};

} // namespace ifelab
