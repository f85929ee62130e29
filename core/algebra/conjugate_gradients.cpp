#include "core/algebra/conjugate_gradients.h"

namespace ifelab {

std::optional<Iterate> conjugateGradients(const std::function<double(const Vector&, Vector&)>& multiply,
                                          const Vector& b, const Preconditioner& precondition, const StoppingRule& rule,
                                          const Control& control) {
    const double tolerance = rule.tolerance;
    const Id n = countOf(b);
    constexpr Id grain = 8192;
    Vector partial(runCount(n, grain));
    Vector x(n);
    Vector residual(n);
    Vector direction(n);
    Vector work(n);
    forRuns(n, grain, control, [&](Id first, Id last) {
        residual.segment(first, last - first) = b.segment(first, last - first);
        x.segment(first, last - first) = direction.segment(first, last - first).setZero();
    });
    double initial = 0;
    double previous = infinity;
    constexpr int mostIterations = 500;
    for (int iteration = 0; iteration <= mostIterations; ++iteration) {
        precondition(residual, work);
        forRuns(n, grain, control, [&](Id first, Id last) {
            partial[first / grain] = residual.segment(first, last - first).dot(work.segment(first, last - first));
        });
        const double energy = partial.sum();
        initial = iteration == 0 ? std::max(energy, rule.energy) : initial;
        if (!(energy >= 0) || std::isinf(energy))
            return std::nullopt;
        if (energy <= tolerance * tolerance * initial)
            return Iterate{std::move(x), iteration, initial};
        control.report("Iterating", 0.6 + 0.35 * std::max(0.0, std::log(energy / initial) / (2 * std::log(tolerance))));
        forRuns(n, grain, control, [&](Id first, Id last) {
            direction.segment(first, last - first) =
                work.segment(first, last - first) + energy / previous * direction.segment(first, last - first);
        });
        previous = energy;
        const double curvature = multiply(direction, work);
        if (!(curvature > 0))
            return std::nullopt;
        forRuns(n, grain, control, [&](Id first, Id last) {
            x.segment(first, last - first) += energy / curvature * direction.segment(first, last - first);
            residual.segment(first, last - first) -= energy / curvature * work.segment(first, last - first);
        });
    }
    return std::nullopt;
}

} // namespace ifelab
