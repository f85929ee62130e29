// Times the large solves of docs/performance.md, stage by stage.
// Usage: ifelab-bench-solves [TEXT], which runs the cases whose names hold TEXT.

#include "app/allocator.h"
#include "core/analysis/errors.h"
#include "core/base/text.h"
#include "core/solution/refinement.h"
#include "tests/benchmarks/stage_clock.h"
#include "tests/support/load_scene.h"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <iostream>

namespace {

using namespace ifelab;

struct Case {
    const char* name;
    const char* example;
    const char* settings;
};

constexpr std::array<Case, 11> cases{{
    {"eight-digits", "circle-benchmark", "method.degree=6 mesh.n=10"},
    {"linear-small", "circle-benchmark", "method.name=ppife-free mesh.n=64"},
    {"cubic-large", "circle-benchmark", "mesh.n=128"},
    {"linear-256", "circle-benchmark", "method.name=ppife-free mesh.n=256"},
    {"linear-million", "circle-benchmark", "method.name=ppife-free mesh.n=1024"},
    {"linear-million-stiff-outside", "circle-benchmark", "method.name=ppife-free mesh.n=1024 plus.beta=1e5"},
    {"linear-million-stiff-inside", "circle-benchmark",
     "method.name=ppife-free mesh.n=1024 minus.beta=1e5 plus.beta=1"},
    {"cubic-million", "circle-benchmark", "mesh.n=405"},
    {"3d-quadratic", "sphere", "method.name=cauchy method.degree=2 mesh.n=32"},
    {"3d-linear", "sphere", "mesh.n=64"},
    {"3d-patch", "sphere-jump", "method.degree=3 mesh.n=32"},
}};

void run(const Case& chosen) {
    tuneAllocator();
    StageClock stages;
    const Control control = stages.control();
    const Solution solution = solve(loadScene(chosen.example, parseSettings(split(chosen.settings, ' '))), control);
    control.report("Errors", 1);
    const double l2 = measureErrors(solution, exactSolutionOf(solution.model.setup.problem)).norms.l2;
    stages.finish();
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::cout << chosen.name << ": " << fixedText(solution.seconds, 3) << " s, " << usage.ru_maxrss / 1024 << " MB, "
              << groupedText(solution.space().unknownCount()) << " unknowns, L2 " << scientificText(l2, 3) << ", "
              << solution.iterations << " iterations\n"
              << stages.report(1000) << std::endl;
}

} // namespace

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape)
    for (const Case& each : cases) {
        if (argc > 1 && std::string_view(each.name).find(argv[1]) == std::string_view::npos)
            continue;
        if (fork() == 0) { // a process of its own, so that it starts cold and its memory is its own
            run(each);
            _exit(0);
        }
        int status = 0;
        if (wait(&status) < 0 || status != 0)
            return 1;
    }
    return 0;
}
