#include "core/analysis/convergence.h"

#include "core/base/limits.h"
#include "core/base/text.h"

namespace ifelab {

Trial trialOf(const Solution& solution, const ReferenceSolution& fallback, const Control& control) {
    const Model& model = solution.model;
    const ReferenceSolution reference = model.problem().hasExact ? exactSolutionOf(model.setup.problem) : fallback;
    return {model.scene.mesh.n,
            model.mesh().grid().h(),
            solution.space().freeCount,
            solution.seconds,
            measureErrors(solution, reference, control).norms,
            solution.warnings};
}

ReferenceSolution referenceFor(const Scene& scene, const Control& control) {
    return scene.hasExact() ? ReferenceSolution{}
                            : finerSolutionOf(std::make_shared<const Solution>(solve(referenceScene(scene), control)));
}

std::optional<double> Convergence::rate(std::size_t trial, const std::string& norm) const {
    if (trial == 0)
        return std::nullopt;
    const Trial& before = trials[trial - 1];
    const double order = std::log(normNamed(before.errors, norm) / normNamed(trials[trial].errors, norm)) /
                         std::log(before.h / trials[trial].h);
    return std::isfinite(order) ? std::optional(order) : std::nullopt;
}

std::string methodLabel(const Scene& scene) {
    const MethodSettings settings = settle(scene.method, scene.domain.dimension);
    std::string label = scene.method.name;
    if (settings.method->highestDegree > 1)
        label.append(", degree ").append(std::to_string(settings.degree));
    for (const auto& [name, value] : scene.method.options)
        label.append(", ").append(name).append(" ").append(value);
    return label;
}

Table convergenceTable(const std::vector<Convergence>& studies, const std::vector<std::string>& norms) {
    using Cell = Table::Cell;
    Table table{"", {"n", "h", "unknowns"}, {}};
    if (studies.size() > 1)
        table.headings.insert(table.headings.begin(), "method");
    for (const std::string& norm : norms)
        table.headings.insert(table.headings.end(), {norm, norm + " rate"});
    table.headings.emplace_back("seconds");
    for (const Convergence& study : studies) {
        for (std::size_t k = 0; k < study.trials.size(); ++k) {
            const Trial& trial = study.trials[k];
            std::vector<Cell> row{Cell::count(trial.n), Cell::rounded(trial.h, 4), Cell::count(trial.unknowns)};
            if (studies.size() > 1)
                row.insert(row.begin(), Cell::word(study.label));
            for (const std::string& norm : norms)
                row.insert(row.end(),
                           {Cell::scientific(normNamed(trial.errors, norm)), Cell::fixed(study.rate(k, norm), 2)});
            row.push_back(Cell::fixed(trial.seconds, 3));
            table.rows.push_back(std::move(row));
        }
    }
    return table;
}

std::vector<int> parseMeshSizes(const std::string& text, const std::string& key) {
    std::string spaced = text;
    std::replace_if(
        spaced.begin(), spaced.end(), [](char c) { return c == ',' || c == ';'; }, ' ');
    std::vector<int> sizes;
    for (const std::string& word : split(spaced, ' ')) {
        if (word.empty())
            continue;
        const double n = parseNumber(word).value_or(0);
        if (!(n >= 1 && n <= limits::meshSize2d) || n != std::round(n))
            throw badInput(key, inQuotes(word) + " is not a mesh.n from 1 to " + std::to_string(limits::meshSize2d) +
                                    ". List them as in 8,16,32.");
        sizes.push_back(static_cast<int>(n));
    }
    if (sizes.empty())
        throw badInput(key, "there are no mesh sizes. List them as in 8,16,32.");
    return sizes;
}

} // namespace ifelab
