#pragma once

#include "core/analysis/errors.h"
#include "core/analysis/outflow.h"
#include "core/pictures/picture.h"
#include "core/solution/timeline.h"
#include "core/solution/warnings.h"

namespace ifelab {

/// What errors are measured against, or why there is nothing.
struct Yardstick {
    ReferenceSolution reference;
    std::string whyNone;

    /// For a scene without an exact solution: a second, dearer solve.
    static Yardstick solvedFor(const Scene& scene, const Control& control = {});
};

/// A scene, solved and ready to draw.
struct Result : Yardstick {
    enum class Standing {
        Final,
        StandIn,  ///< of a coarser scene than was asked for
        OnTheWay, ///< on a mesh that is still to be refined, or with steps that are still to be checked
        Steered,  ///< in time, of a scene that was changed on the way
    };

    Model model;
    /// Null if the method cannot solve the scene. Then `failure` says why, and the picture has the mesh alone.
    std::shared_ptr<const Solution> solution;
    std::optional<Fault> failure;
    std::optional<Evolution> evolution;
    Standing standing = Standing::Final;
    /// These are null until measured. In time, the estimate comes with the evolution, if that has one.
    std::shared_ptr<const Errors> errors;
    std::shared_ptr<const Estimate> estimate;
    Doubts doubts;
    /// If the picture asks for it.
    std::optional<Outflow> outflow;
    std::optional<Heat> heat;
    PictureRequest request;
    Picture picture;

    /// On the scene's first mesh or on the given one, and at the end of its time. Throws for bad input.
    static Result of(const Scene& scene, const PictureRequest& request, const Control& control = {},
                     std::shared_ptr<const Mesh> mesh = nullptr);
    static Result of(std::shared_ptr<const Solution> solution, const PictureRequest& request,
                     const Control& control = {});
    static Result of(const Evolution& evolution, Standing standing, const PictureRequest& request,
                     const Control& control = {});
    static Result atStep(Timeline& timeline, const Scene& scene, int step, const PictureRequest& request,
                         const Control& control = {});
    Result redrawn(const PictureRequest& other, const Control& control = {}) const;
    Result against(const Yardstick& yardstick, const Control& control = {}) const;

    bool awaitsMeasuring() const;
    /// Integrates the errors and the estimate, if they await that. The picture has its error field without them, but
    /// not its values on cells.
    void measure(const Control& control = {});
    /// The estimate of a moment in time takes a second run, so `measure` leaves it out.
    bool awaitsEstimateOfRun() const {
        return evolution && evolution->step() > 0 && !estimate && standing == Standing::Final;
    }
    bool awaitsReference() const { return solution && !reference && whyNone.empty() && standing != Standing::StandIn; }

    const std::vector<Notice>& warnings() const { return doubts.warnings; }

private:
    void adopt(std::shared_ptr<const Solution> found);
    Result withoutPicture() const;
    void draw(const Control& control);
    void complete(const Control& control);
    void drawCellValues(const Control& control);
};

/// About the least and the greatest value that a scene with time will reach, from a much coarser run.
std::array<double, 2> foreseenRange(Scene scene, const Control& control = {});

} // namespace ifelab
