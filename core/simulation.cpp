// The public interface, over the internal stages.

#include "core/analysis/errors.h"
#include "core/base/host.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

/// Within the machine's limits, and with the host's libraries left as they were found.
template <class Work>
auto asGuest(const Work& work) {
    const SerialLibraries serial;
    std::optional<decltype(work())> result;
    try {
        withThreads(affordableThreads(), [&] { result = work(); });
    } catch (const std::bad_alloc&) {
        throw tooLarge("the memory ran out");
    }
    return std::move(*result);
}

} // namespace

struct Simulation::Data {
    explicit Data(Solution solved)
        : solution(std::move(solved)), warnings(solution.warnings.begin(), solution.warnings.end()) {}

    Solution solution;
    std::vector<Warning> warnings;
};

const char* version() {
    return IFELAB_VERSION;
}

Simulation::Simulation(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

Simulation Simulation::load(const std::string& fileOrExample, const std::vector<std::string>& settings) {
    return Simulation(
        std::make_shared<Data>(asGuest([&] { return solve(loadScene(fileOrExample, parseSettings(settings))); })));
}

Simulation Simulation::fromText(const std::string& toml, const std::vector<std::string>& settings) {
    return Simulation(
        std::make_shared<Data>(asGuest([&] { return solve(sceneFromText(toml, parseSettings(settings))); })));
}

std::size_t Simulation::unknowns() const {
    return data_->solution.space().freeCount;
}

Probe Simulation::evaluate(double x, double y, double z) const {
    return data_->solution.probe({x, y, z});
}

std::optional<ErrorNorms> Simulation::errors() const {
    const ReferenceSolution reference = exactSolutionOf(data_->solution.model.setup.problem);
    return reference ? std::optional(asGuest([&] { return measureErrors(data_->solution, reference).norms; }))
                     : std::nullopt;
}

const std::vector<Warning>& Simulation::warnings() const {
    return data_->warnings;
}

} // namespace ifelab
