// Time, refinement, the system and the basis through the public header. Like outside.cpp, it must pass unchanged in
// every later release.

#include <ifelab/ifelab.h>

#include <cmath>
#include <iostream>

namespace {

using ifelab::Simulation;

bool stepsThroughTime() {
    ifelab::Options options;
    options.step = 0;
    int count = 0;
    double time = -1;
    for (std::optional<Simulation> run = Simulation::load("cooling", {"time.end=0.5", "time.steps=4"}, options); run;
         run = run->next()) {
        time = run->time().value_or(-1);
        ++count;
    }
    return count == 5 && time == 0.5;
}

bool refines() {
    const Simulation run = Simulation::load("wedge-soft", {"mesh.n=8", "mesh.tolerance=0.01"});
    return run.refinement().size() > 1 && run.refinement().back().unknowns == run.unknowns() &&
           run.estimate().value().relative <= 0.01;
}

bool givesItsParts() {
    const Simulation run = Simulation::load("conductivity", {"minus.beta=3", "plus.beta=3", "method.name=ppife-free"});
    const ifelab::System system = run.system();
    const std::vector<double> x = run.coefficients();
    bool good = x.size() == run.unknowns() && std::abs(run.outflow().conductivity.value() - 3) < 1e-9;
    for (std::size_t row = 0; row < x.size(); ++row) {
        double residual = system.rightHandSide[row];
        for (std::int32_t k = system.rowStarts[row]; k < system.rowStarts[row + 1]; ++k)
            residual -= system.values[k] * x[system.columns[k]];
        good = good && std::abs(residual) < 1e-9;
    }
    const ifelab::Basis basis = run.basis(0.3, 0.2);
    const std::vector<ifelab::Probe> atNodes = basis.evaluate(basis.nodes());
    return good && atNodes.size() == 9 && std::abs(atNodes[4].value - 1) + std::abs(atNodes[5].value) < 1e-12;
}

bool stops() {
    const ifelab::Options options;
    options.stopper.stop();
    try {
        Simulation::load("flower", {}, options);
    } catch (const ifelab::Stopped&) {
        return true;
    }
    return false;
}

} // namespace

int main() { // NOLINT(bugprone-exception-escape): which fails the test, as it should
    int faults = 0;
    for (const auto& [name, holds] : {std::pair{"time", stepsThroughTime()},
                                      {"refinement", refines()},
                                      {"parts", givesItsParts()},
                                      {"stop", stops()}}) {
        std::cout << name << (holds ? " works\n" : " is wrong\n");
        faults += holds ? 0 : 1;
    }
    return faults;
}
