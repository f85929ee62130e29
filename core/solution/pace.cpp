#include "core/solution/pace.h"

#include "core/methods/table.h"
#include "core/solution/budget.h"

namespace ifelab {
namespace {

constexpr double slowestToFollow = 0.1;
constexpr double aimOfAStandIn = 0.05;

/// In unknowns of a steady plane problem.
double workOf(const Scene& scene) {
    const double unknowns = estimateBudget(scene, settle(scene.method, scene.domain.dimension)).unknowns;
    return unknowns * (scene.domain.dimension == 3 ? 12 : 1) * (scene.time ? scene.time->moments() : 1);
}

} // namespace

std::optional<Scene> Pace::standInFor(const Scene& scene) const {
    constexpr int fewestSteps = 4;
    Scene coarse = scene;
    try {
        checkLimits(scene);
        if (rates_[0] * workOf(scene) < slowestToFollow)
            return std::nullopt;
    } catch (const Error&) {
        return std::nullopt;
    }
    const int fewestSquares = scene.domain.dimension == 3 ? 5 : 12;
    for (int degree = settle(scene.method, scene.domain.dimension).degree;
         rates_[1] * workOf(coarse) > aimOfAStandIn;) {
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

void Pace::learn(const Scene& scene, double seconds, bool isStandIn) {
    // Averaging keeps the stand-in's mesh from changing with every solve.
    double& rate = rates_.at(isStandIn ? 1 : 0);
    const double measured = seconds / workOf(scene);
    rate = isStandIn ? std::pow(rate, 0.7) * std::pow(measured, 0.3) : measured;
}

} // namespace ifelab
