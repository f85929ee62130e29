#include "core/live/stand_in.h"

#include "core/methods/table.h"
#include "core/solution/budget.h"

namespace ifelab {
namespace {

constexpr double mostSecondsWithoutStandIn = 0.1;
constexpr double secondsForStandIn = 0.05;

/// The work of a solve, as the number of unknowns of a steady 2D problem that would take as long.
double workOf(const Scene& scene) {
    const double unknowns = estimateBudget(scene, settle(scene.method, scene.domain.dimension)).unknowns;
    return unknowns * (scene.domain.dimension == 3 ? 12 : 1) * (scene.time ? scene.time->moments() : 1);
}

} // namespace

std::optional<Scene> StandInChooser::standInFor(const Scene& scene) const {
    constexpr int fewestSteps = 4;
    Scene coarse = scene;
    try {
        checkLimits(scene);
        if (secondsPerWork_[0] * workOf(scene) < mostSecondsWithoutStandIn)
            return std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }
    const int fewestSquares = scene.domain.dimension == 3 ? 5 : 12;
    for (int degree = settle(scene.method, scene.domain.dimension).degree;
         secondsPerWork_[1] * workOf(coarse) > secondsForStandIn;) {
        if (coarse.time && coarse.time->moments() > fewestSteps)
            coarse.time->steps = std::max(fewestSteps, coarse.time->moments() / 2);
        else if (coarse.mesh.squares() > fewestSquares)
            coarse.mesh.n = std::max(fewestSquares, 3 * coarse.mesh.squares() / 4);
        else if (degree > 1)
            coarse.method.degree = --degree;
        else
            break;
    }
    return coarse == scene ? std::nullopt : std::optional(coarse);
}

void StandInChooser::recordTime(const Scene& scene, double seconds, bool isStandIn) {
    // Averaging keeps the stand-in's mesh from changing with every solve.
    double& rate = secondsPerWork_.at(isStandIn ? 1 : 0);
    const double measured = seconds / workOf(scene);
    rate = isStandIn ? std::pow(rate, 0.7) * std::pow(measured, 0.3) : measured;
}

} // namespace ifelab
