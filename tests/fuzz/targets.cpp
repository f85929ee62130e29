// libFuzzer's entry points; --target=NAME chooses what is tried. Any input must give a result or an Error, never a
// crash or a hang, and what is read must be written so that it reads the same again.

#include "core/analysis/errors.h"
#include "core/files/encoding.h"
#include "core/formula/parse.h"
#include "core/formula/typeset.h"
#include "core/lesson/lesson.h"
#include "core/scene/comments.h"
#include "core/solution/load.h"

#include <cstdlib>
#include <iostream>

namespace {

using namespace ifelab;

/// Reads back what was written, and writes it again.
template <class Rewrite>
void requireStable(const std::string& written, const Rewrite& rewrite) {
    try {
        if (rewrite(written) == written)
            return;
    } catch (const Error& error) {
        std::cerr << error.what() << '\n';
    }
    std::cerr << "This does not read back:\n" << written;
    std::abort();
}

void asFormula(const std::string& text) {
    Graph graph;
    const Scope scope{.names = {"x", "y", "z", "r", "theta", "t", "a", "r0", "beta_minus"},
                      .resolve = [&](const std::string& name) { return graph.input(name == "x" ? 0 : 1); },
                      .allowsEquation = true};
    latexOf(readFormula(text, "formula", scope));
    parseFormula(graph, text, "formula", scope);
}

void asScene(const std::string& text) {
    const Scene scene = sceneFromText(text);
    const auto rewrite = [](const std::string& written) { return writeScene(readScene(written)); };
    requireStable(writeScene(scene), rewrite);
    requireStable(writeScene(scene),
                  [&](const std::string& written) { return rewrite(withCommentsOf(text, written)); });
    readSavedView(text, scene);
}

void asLesson(const std::string& text) {
    if (text.find("/dev") != std::string::npos) // a scene's file that may never end
        return;
    isLesson(text);
    requireStable(writeLesson(readLesson(text)),
                  [](const std::string& written) { return writeLesson(readLesson(written)); });
}

/// On a mesh so small that thousands of inputs can be tried.
void asSolve(const std::string& text) {
    Scene scene = sceneFromText(text);
    checkLimits(scene);
    const bool isFlat = scene.domain.dimension == 2;
    scene.mesh.n = std::min(scene.mesh.squares(), isFlat ? 3 : 1);
    scene.mesh.maxUnknowns = std::min(scene.mesh.maxUnknowns.value_or(200), 200);
    scene.method.degree = std::min(settle(scene.method, scene.domain.dimension).degree, isFlat ? 2 : 1);
    if (scene.time)
        scene.time->steps = std::min(scene.time->moments(), 2);
    withThreads(1, [&] {
        const Solution solution = solve(scene);
        if (!solution.values.allFinite())
            std::abort();
        if (const ReferenceSolution reference = exactSolutionOf(solution.model.setup.problem))
            measureErrors(solution, reference);
    });
}

void (*target)(const std::string&) = nullptr;

} // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-non-const-parameter)
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
    for (const std::string_view argument : std::span(*arguments, *count))
        for (const auto& [name, function] :
             {std::pair{"formulas", &asFormula}, {"scenes", &asScene}, {"lessons", &asLesson}, {"solves", &asSolve}})
            if (argument == std::string("--target=") + name)
                target = function;
    if (target == nullptr) {
        std::cerr << "Give --target=formulas, scenes, lessons or solves.\n";
        std::_Exit(2);
    }
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        target(decodeText({reinterpret_cast<const char*>(data), size}));
    } catch (const Error&) {
    }
    return 0;
}
// NOLINTEND(readability-identifier-naming, readability-non-const-parameter)
