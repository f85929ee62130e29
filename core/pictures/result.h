#pragma once

// All that the window shows of one solve: the solution, its errors and warnings, and its picture.

#include "core/analysis/errors.h"
#include "core/analysis/outflow.h"
#include "core/pictures/picture.h"
#include "core/solution/timeline.h"
#include "core/solution/warnings.h"

namespace ifelab {

/// The solution that errors are measured against, or else a sentence on why there is none.
struct ErrorReference {
    ReferenceSolution reference;
    std::string whyNoReference;

    /// For a scene without an exact solution. It takes a second, more accurate solve.
    static ErrorReference solvedFor(const Scene& scene, const Control& control = {});
};

/// A scene, solved and ready to draw.
struct Result : ErrorReference {
    enum class Kind {
        Final,
        StandIn,     ///< of a coarser scene than was asked for
        Provisional, ///< on a mesh that is still to be refined, or with steps that are still to be checked
        Steered,     ///< in time, of a scene that was changed on the way
    };

    Model model;
    /// Null if the method cannot solve the scene. Then `failure` says why, and the picture has the mesh alone.
    std::shared_ptr<const Solution> solution;
    std::optional<Fault> failure;
    std::optional<Evolution> evolution;
    Kind kind = Kind::Final;
    /// These are null until measured. In time, the estimate comes with the evolution, if that has one.
    std::shared_ptr<const Errors> errors;
    std::shared_ptr<const Estimate> estimate;
    Doubts doubts;
    /// Computed only if the request asks for it.
    std::optional<Outflow> outflow;
    std::optional<Heat> heat;
    PictureRequest request;
    Picture picture;

    /// Solves on the scene's first mesh or on the given one, and to the end of its time. Bad input is thrown, and any
    /// other error becomes the `failure`.
    static Result of(const Scene& scene, const PictureRequest& request, const Control& control = {},
                     std::shared_ptr<const Mesh> mesh = nullptr);
    static Result of(std::shared_ptr<const Solution> solution, const PictureRequest& request,
                     const Control& control = {});
    static Result of(const Evolution& evolution, Kind kind, const PictureRequest& request, const Control& control = {});
    static Result atStep(Timeline& timeline, const Scene& scene, int step, const PictureRequest& request,
                         const Control& control = {});
    Result redrawn(const PictureRequest& other, const Control& control = {}) const;
    /// Takes a reference that was solved for later, and draws the error field.
    void compareWith(const ErrorReference& other, const Control& control = {});

    bool awaitsMeasuring() const;
    /// Computes the error norms and the estimate, if they are missing. Until then the picture has its error field, but
    /// no values for each cell.
    void measure(const Control& control = {});
    /// The estimate of a moment in time takes a second run, so `measure` leaves it out.
    bool awaitsEstimateOfRun() const { return evolution && evolution->step() > 0 && !estimate && kind == Kind::Final; }
    bool awaitsReference() const { return solution && !reference && whyNoReference.empty() && kind != Kind::StandIn; }

    const std::vector<Notice>& warnings() const { return doubts.warnings; }

private:
    Result(Model posed, const PictureRequest& wanted) : model(std::move(posed)), request(wanted) {}
    void adopt(std::shared_ptr<const Solution> found);
    void recordFailure(const Fault& error);
    void draw(const Control& control);
    void complete(const Control& control);
    void drawCellValues(const Control& control);
};

/// Roughly the least and the greatest value that a scene with time will reach, from a much coarser run. The window uses
/// them to keep one colour scale while the run plays.
std::array<double, 2> forecastRange(Scene scene, const Control& control = {});

} // namespace ifelab
