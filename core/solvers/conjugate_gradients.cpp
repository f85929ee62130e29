#include "core/solvers/conjugate_gradients.h"

namespace ifelab {

std::optional<Iterate> conjugateGradients(const StencilMatrix& matrix, const Vector& b,
                                          const Preconditioner& precondition, double tolerance, int mostIterations,
                                          const Control& control) {
    const Id n = matrix.rows();
    const Id grain = rowsPerRun(matrix.heads);
    Vector partial(runCount(n, grain));
    const auto sumOverRuns = [&](const auto& part) {
        forRuns(n, grain, control, [&](Id first, Id last) { partial[first / grain] = part(first, last - first); });
        return partial.sum();
    };
    Vector x = Vector::Zero(n);
    Vector residual = b;
    Vector direction = Vector::Zero(n);
    Vector work(n);
    double initial = 0;
    double previous = infinity;
    for (int iteration = 0; iteration <= mostIterations; ++iteration) {
        precondition(residual, work);
        const double energy = sumOverRuns(
            [&](Id first, Id count) { return residual.segment(first, count).dot(work.segment(first, count)); });
        initial = iteration == 0 ? energy : initial;
        if (!(energy >= 0) || std::isinf(energy))
            return std::nullopt;
        if (energy <= tolerance * tolerance * initial)
            return Iterate{std::move(x), iteration};
        control.report("Iterating", 0.6 + 0.35 * std::max(0.0, std::log(energy / initial) / (2 * std::log(tolerance))));
        forRuns(n, grain, control, [&](Id first, Id last) {
            direction.segment(first, last - first) =
                work.segment(first, last - first) + energy / previous * direction.segment(first, last - first);
        });
        previous = energy;
        const double curvature = sumOverRuns([&](Id first, Id count) {
            matrix.multiply(direction, first, first + count, work);
            return work.segment(first, count).dot(direction.segment(first, count));
        });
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
