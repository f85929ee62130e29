#include "core/analysis/published.h"

#include "core/analysis/errors.h"
#include "core/analysis/inspection.h"
#include "core/analysis/outflow.h"
#include "core/base/text.h"
#include "core/files/resources.h"
#include "core/problem/definitions.h"
#include "core/scene/examples.h"
#include "core/solution/budget.h"
#include "core/solution/interpolation.h"
#include "core/solution/load.h"

namespace ifelab {
namespace {

using Subject = PublishedValue::Quantity;

/// Inside the triangle (-0.6, 0), (-0.4, 0), (-0.6, 0.2) of Adjerid et al., Tables 1-2.
const Point inspectedPoint(-0.55, 0.05, 0);

PublishedValue fromLine(const std::string& line) {
    const std::vector<std::string> field = split(line, '\t');
    const Subject quantity = field.at(6) == "solution" ? Subject::Solution
                             : field[6] == "basis"     ? Subject::Basis
                             : field[6] == "outflow"   ? Subject::Conductivity
                                                       : Subject::Interpolant;
    return {field[0],
            field[1],
            field[2],
            std::stoi(field[3]),
            std::stoi(field[4]),
            field[5],
            quantity,
            field.at(7),
            parseNumber(field.at(8)).value(),
            parseNumber(field.at(9)),
            parseNumber(field.at(10)).value_or(0),
            field.size() > 11 && field[11] == "above"};
}

/// What is left of a scene when all that does not change its errors, or that a study varies, is made alike.
Scene essenceOf(Scene scene) {
    const std::vector<double> values = parameterValues(scene);
    for (std::size_t k = 0; k < values.size(); ++k)
        scene.parameters[k] = {scene.parameters[k].name, roundedText(values[k], 9), {}, {}};
    scene.method = {scene.method.name, settle(scene.method, scene.domain.dimension).degree, {}};
    scene.title = scene.description = "";
    scene.mesh.n = 0;
    return scene;
}

} // namespace

Scene PublishedValue::scene() const {
    std::vector<Setting> all = parseSettings(split(settings, ';'));
    all.insert(all.end(),
               {{"method.name", method}, {"method.degree", std::to_string(degree)}, {"mesh.n", std::to_string(n)}});
    return sceneFromText(builtInText(example, "examples"), all);
}

bool PublishedValue::isQuick() const {
    const Scene full = scene();
    return full.domain.dimension == 2 && estimateBudget(full, settle(full.method, 2)).unknowns < 20'000;
}

bool PublishedValue::accepts(double ours) const {
    return !expected || (ours <= *expected * (1 + tolerance) && (mayBeBeaten || ours >= *expected / (1 + tolerance)));
}

const std::vector<PublishedValue>& publishedValues() {
    static const std::vector<PublishedValue> values = [] {
        const auto file = std::ranges::find(resources(), std::string_view("published.tsv"), &Resource::path);
        const std::vector<std::string> lines = split(trimmed(file->text), '\n');
        std::vector<PublishedValue> read(lines.size() - 1);
        std::transform(lines.begin() + 1, lines.end(), read.begin(), fromLine);
        return read;
    }();
    return values;
}

std::vector<PublishedValue> publishedFor(const Scene& scene, bool interpolant) {
    const Scene wanted = essenceOf(scene);
    const MethodSettings settings = settle(scene.method, scene.domain.dimension);
    std::vector<PublishedValue> found;
    for (const PublishedValue& value : publishedValues()) {
        if (value.method != wanted.method.name || value.degree != wanted.method.degree ||
            value.quantity != (interpolant ? Subject::Interpolant : Subject::Solution))
            continue;
        const Scene theirs = value.scene();
        // Where a table has columns for both kinds of extended condition, they are different spaces.
        const auto conditions = theirs.method.options.find("conditions");
        if (essenceOf(theirs) == wanted &&
            (conditions == theirs.method.options.end() || settings.is("conditions", conditions->second.c_str())))
            found.push_back(value);
    }
    return found;
}

std::vector<double> recompute(const std::vector<PublishedValue>& values,
                              const std::function<void(std::size_t)>& onValue) {
    std::map<std::pair<std::string, Subject>, ErrorNorms> known;
    std::vector<double> ours;
    for (const PublishedValue& value : values) {
        const Scene scene = value.scene();
        if (value.quantity == Subject::Basis) {
            const auto solution = std::make_shared<const Solution>(withoutSolving(makeModel(scene)));
            ours.push_back(
                Inspection(solution, solution->model.mesh().locate(inspectedPoint)).construction().conditionNumber);
        } else if (value.quantity == Subject::Conductivity) {
            ours.push_back(outflowOf(solve(makeModel(scene))).conductivity.value());
        } else {
            const auto [place, isNew] = known.try_emplace({writeScene(scene), value.quantity});
            if (isNew) {
                const Solution solution =
                    value.quantity == Subject::Solution ? solve(scene) : interpolate(makeModel(scene));
                place->second = measureErrors(solution, exactSolutionOf(solution.model.setup.problem)).norms;
            }
            ours.push_back(normNamed(place->second, value.norm));
        }
        if (onValue)
            onValue(ours.size());
    }
    return ours;
}

} // namespace ifelab
