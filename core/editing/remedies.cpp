#include "core/editing/remedies.h"

#include "core/base/text.h"
#include "core/editing/edits.h"
#include "core/methods/table.h"
#include "core/solution/tolerance.h"

namespace ifelab {
namespace {

void applyRemedy(Scene& scene, const Remedy& remedy) {
    const auto settings = [&] { return settle(scene.method, scene.domain.dimension); };
    switch (remedy.kind) {
    case Remedy::FinerMesh:
        scene.mesh.tolerance = toleranceOf(scene);
        scene.mesh.n = 2 * scene.mesh.squares();
        break;
    case Remedy::CoarserMesh:
        scene.mesh.n = scene.mesh.squares() / 2;
        break;
    case Remedy::LowerDegree:
        scene.method.degree = settings().degree - 1;
        break;
    case Remedy::UseMethod:
        scene.method = switchedTo({scene.method.name, scene.method.degree, {}}, remedy.subject, scene.domain.dimension);
        break;
    case Remedy::RaiseOption: { // to its default, or fourfold if that is no higher
        const auto number = [&] { return parseNumber(settings().options[remedy.subject]); };
        const std::optional<double> value = number(); // none if the remedy was meant for an earlier method
        if (value)
            scene.method.options.erase(remedy.subject);
        if (value && number().value_or(infinity) <= *value)
            scene.method.options[remedy.subject] = roundedText(4 * *value);
        break;
    }
    case Remedy::MakeExact:
        scene = withExactSolution(scene);
        break;
    case Remedy::DropUnusedData:
        scene = withoutUnusedData(scene);
        break;
    case Remedy::Refine:
        scene.mesh.tolerance = parseNumber(remedy.subject);
        break;
    case Remedy::StopRefining:
        scene.mesh.tolerance.reset();
        scene.mesh.n = scene.mesh.squares();
        break;
    case Remedy::MoreUnknowns:
        scene.mesh.maxUnknowns = static_cast<int>(parseNumber(remedy.subject).value_or(0));
        break;
    case Remedy::ChooseSteps:
        if (scene.time)
            scene.time->steps.reset();
        break;
    case Remedy::AddParameter: // the formula's field offers this
        break;
    }
    checkLimits(scene);
    settings();
}

} // namespace

std::optional<Scene> remedied(const Scene& scene, const Remedy& remedy) {
    Scene changed = scene;
    try {
        applyRemedy(changed, remedy);
    } catch (const Error&) {
        return std::nullopt;
    }
    return changed == scene ? std::nullopt : std::optional(changed);
}

} // namespace ifelab
