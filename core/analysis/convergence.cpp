#include "core/analysis/convergence.h"

#include "core/base/limits.h"
#include "core/mesh/generate.h"

namespace ifelab {
namespace {

std::vector<int> parseCounts(std::string_view text, const std::string& key, const std::string& one,
                             const std::string& many, int largest) {
    std::vector<int> counts;
    for (const std::string& word : split(replacedAll(replacedAll(text, ",", " "), ";", " "), ' ')) {
        if (word.empty())
            continue;
        const double n = parseNumber(word).value_or(0);
        if (!(n >= 1 && n <= largest) || n != std::round(n))
            throw badInput(key, inQuotes(word) + " is not " + one + " from 1 to " + std::to_string(largest) +
                                    ". List them as in 8,16,32.");
        counts.push_back(static_cast<int>(n));
    }
    if (counts.empty())
        throw badInput(key, "there are no " + many + ". List them as in 8,16,32.");
    return counts;
}

} // namespace

std::vector<Scene> trialScenes(const Scene& scene, Refining refining, const std::vector<int>& sizes) {
    if (refining != Refining::Space && !scene.time)
        throw badInput("time", "the scene has none, so it can be refined only in space.");
    std::vector<Scene> scenes;
    for (const int size : sizes) {
        Scene& trial = scenes.emplace_back(scene);
        trial.mesh.n = scene.mesh.squares();
        if (scene.time)
            trial.time->steps = scene.time->moments();
        (refining == Refining::Time ? trial.time->steps : trial.mesh.n) = size;
        if (refining == Refining::Both)
            trial.time->steps =
                static_cast<int>(std::lround(1.0 * scene.time->moments() * size / std::ranges::min(sizes)));
    }
    return scenes;
}

const Scene& finestOf(const std::vector<Scene>& trials) {
    return *std::ranges::max_element(trials, {}, [](const Scene& trial) {
        return std::pair(trial.mesh.squares(), trial.time ? trial.time->moments() : 0);
    });
}

Trial trialOf(const Solution& solution, const ReferenceSolution& fallback, const Control& control) {
    const Model& model = solution.model;
    const ReferenceSolution reference = model.problem().hasExact ? exactSolutionOf(model.setup.problem) : fallback;
    const Mesh& mesh = model.mesh();
    Trial trial{model.scene.mesh.squares(),
                mesh.grid().h(),
                solution.space().unknownCount(),
                solution.seconds,
                measureErrors(solution, reference, control).norms,
                solution.warnings};
    if (solution.estimate)
        trial.estimate = *solution.estimate;
    if (model.scene.time) {
        trial.steps = model.scene.time->moments();
        trial.dt = model.scene.time->interval();
    }
    if (mesh.isGraded()) {
        trial.n = 0;
        trial.h *= std::pow(static_cast<double>(makeMesh(model.scene.domain, model.scene.mesh)->cellCount()) /
                                mesh.cellCount(),
                            1.0 / mesh.dimension());
    }
    return trial;
}

std::vector<Trial> refinementTrials(const Scene& scene, const ReferenceSolution& fallback, const Control& control,
                                    const std::function<void(const Trial&)>& onTrial) {
    std::vector<Trial> trials;
    const Solution last = solve(scene, control, [&](const Solution& solution) {
        trials.push_back(trialOf(solution, fallback, control));
        trials.back().warnings.clear();
        if (onTrial)
            onTrial(trials.back());
    });
    trials.back().warnings = last.warnings;
    return trials;
}

std::optional<double> Convergence::rate(std::size_t trial, const std::string& norm) const {
    // The meshes of a refinement are too alike for a rate, so it is taken since the last with a quarter of the
    // unknowns.
    std::size_t since = trial;
    while (since > 0 && trials[trial].n == 0 && 4 * trials[since - 1].unknowns > trials[trial].unknowns)
        --since;
    if (since == 0)
        return std::nullopt;
    const Trial& before = trials[since - 1];
    const double order =
        std::log(normNamed(before.errors, norm) / normNamed(trials[trial].errors, norm)) /
        std::log(before.h != trials[trial].h ? before.h / trials[trial].h : before.dt / trials[trial].dt);
    return std::isfinite(order) ? std::optional(order) : std::nullopt;
}

Table convergenceTable(const std::vector<Convergence>& studies, const std::vector<std::string>& norms) {
    using Cell = Table::Cell;
    Table table{"", {"n", "h", "unknowns"}, {}};
    const bool hasTime = std::ranges::any_of(
        studies, [](const Convergence& study) { return !study.trials.empty() && study.trials[0].steps > 0; });
    if (hasTime)
        table.headings.insert(table.headings.end(), {"steps", "dt"});
    if (studies.size() > 1)
        table.headings.insert(table.headings.begin(), "method");
    for (const std::string& norm : norms)
        table.headings.insert(table.headings.end(), {norm, norm + " rate"});
    table.headings.insert(table.headings.end(), {"seconds", "estimate"});
    for (const Convergence& study : studies) {
        for (std::size_t k = 0; k < study.trials.size(); ++k) {
            const Trial& trial = study.trials[k];
            std::vector<Cell> row{trial.n > 0 ? Cell::count(trial.n) : Cell(), Cell::rounded(trial.h, 4),
                                  Cell::count(trial.unknowns)};
            if (hasTime)
                row.insert(row.end(), {Cell::count(trial.steps), Cell::rounded(trial.dt, 4)});
            if (studies.size() > 1)
                row.insert(row.begin(), Cell::word(study.label));
            for (const std::string& norm : norms)
                row.insert(row.end(),
                           {Cell::scientific(normNamed(trial.errors, norm)), Cell::fixed(study.rate(k, norm), 2)});
            row.insert(row.end(), {Cell::fixed(trial.seconds, 3),
                                   trial.estimate ? Cell::scientific(trial.estimate->energy) : Cell()});
            table.rows.push_back(std::move(row));
        }
    }
    return table;
}

std::vector<int> parseMeshSizes(const std::string& text, const std::string& key) {
    return parseCounts(text, key, "a mesh.n", "mesh sizes", limits::meshSize2d);
}

std::vector<int> parseStepCounts(const std::string& text, const std::string& key) {
    return parseCounts(text, key, "a number of steps", "numbers of steps", limits::timeSteps);
}

} // namespace ifelab
