// libFuzzer's entry point. Any input must give a result or an Error, never a crash or a hang.

#include "core/analysis/errors.h"
#include "core/base/files.h"
#include "core/lesson/lesson.h"
#include "core/solution/load.h"

#include <cstdlib>

namespace {

using namespace ifelab;

/// On a mesh so small that thousands of inputs can be tried.
void solveCoarsely(Scene scene) {
    checkLimits(scene);
    scene.mesh.n = std::min(scene.mesh.n, scene.domain.dimension == 2 ? 3 : 1);
    scene.method.degree =
        std::min(settle(scene.method, scene.domain.dimension).degree, scene.domain.dimension == 2 ? 2 : 1);
    const Solution solution = solve(scene);
    if (!solution.values.allFinite())
        std::abort();
    if (const ReferenceSolution reference = exactSolutionOf(solution.model.setup.problem))
        measureErrors(solution, reference);
}

void asFile(const std::string& text) {
    if (isLesson(text)) {
        if (text.find("scene") == std::string::npos) // which would read whatever file the input names
            readLesson(text);
        return;
    }
    const Scene scene = sceneFromText(text);
    if (writeScene(readScene(writeScene(scene))) != writeScene(scene))
        std::abort();
    solveCoarsely(scene);
}

void asFormula(const std::string& text) {
    Scene scene;
    scene.interface.levelSet = text;
    scene.sides = {{{"1", "phi", ""}, {"10", "phi / 10", ""}}};
    solveCoarsely(scene);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    for (const auto attempt : {asFile, asFormula}) {
        try {
            withThreads(1, [&] { attempt(decodeText({reinterpret_cast<const char*>(data), size})); });
        } catch (const Error&) {
        }
    }
    return 0;
}
