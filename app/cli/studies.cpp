// The commands that solve many times: converge and validate.

#include "app/cli/commands.h"
#include "app/cli/report.h"
#include "core/analysis/convergence.h"
#include "core/analysis/published.h"
#include "core/base/text.h"
#include "core/solution/budget.h"
#include "core/solution/interpolation.h"

#include <iostream>

namespace ifelab::cli {
namespace {

using Cell = Table::Cell;

Json rowsOf(const Convergence& study) {
    Json rows = Json::array();
    for (std::size_t k = 0; k < study.trials.size(); ++k) {
        const Trial& trial = study.trials[k];
        Json rates;
        for (const std::string& norm : normNames())
            rates[norm] = study.rate(k, norm) ? Json(*study.rate(k, norm)) : Json();
        rows.push_back({{"n", trial.n > 0 ? Json(trial.n) : Json()},
                        {"h", trial.h},
                        {"unknowns", trial.unknowns},
                        {"errors", toJson(trial.errors)},
                        {"estimate", toJson(trial.estimate)},
                        {"rates", rates},
                        {"seconds", {{"to_solution", trial.seconds}}},
                        {"warnings", toJson(trial.warnings)}});
        if (trial.steps > 0)
            rows.back().update({{"steps", trial.steps}, {"dt", trial.dt}});
    }
    return rows;
}

Json convergenceJson(const Scene& scene, const std::vector<Convergence>& studies, const std::string& against) {
    Json json{{"method", scene.method.name},
              {"degree", settle(scene.method, scene.domain.dimension).degree},
              {"against", against},
              {"rows", rowsOf(studies[0])}};
    if (studies.size() > 1)
        json["refinement"] = rowsOf(studies[1]);
    return json;
}

std::vector<Scene> askedTrials(Scene scene, const Arguments& arguments) {
    const std::string name = !arguments.refining.empty() ? arguments.refining
                             : arguments.steps.empty()   ? "space"
                                                         : "time";
    const auto refining = static_cast<Refining>(std::ranges::find(refiningNames, name) - refiningNames.begin());
    if (refining != Refining::Time && !arguments.steps.empty())
        throw badInput("--steps",
                       "this is for --refine time. The first mesh has the scene's time.steps, which --set changes.");
    if (refining != Refining::Time)
        return trialScenes(scene, refining, parseMeshSizes(arguments.sizes, "--n"));
    const std::vector<int> sizes =
        arguments.sizes.empty() ? std::vector{scene.mesh.squares()} : parseMeshSizes(arguments.sizes, "--n");
    if (sizes.size() > 1)
        throw badInput("--n", "a study in time has one mesh. Give one size, or choose --refine both.");
    scene.mesh.n = sizes[0];
    return trialScenes(scene, refining, parseStepCounts(arguments.steps, "--steps"));
}

std::string sizeOf(int n, int steps) {
    return "n = " + std::to_string(n) + (steps > 0 ? ", " + std::to_string(steps) + " steps" : "");
}

std::string shortened(const PublishedValue& value) {
    std::string text = value.settings;
    for (const std::string_view prefix : {"method.", "parameters.", "mesh."})
        for (std::size_t at = text.find(prefix); at != std::string::npos; at = text.find(prefix))
            text.erase(at, prefix.size());
    return (value.quantity == PublishedValue::Quantity::Interpolant ? "interpolant;" : "") + text;
}

/// The range of our values over the printed ones, for each norm of each table.
Table validationSummary(const std::vector<PublishedValue>& values, const std::vector<double>& ours) {
    Table table{"Summary: ours / printed", {"table", "norm", "values", "lowest", "highest"}, {}};
    std::vector<std::pair<std::string, std::string>> groups;
    for (const PublishedValue& value : values)
        if (std::find(groups.begin(), groups.end(), std::pair(value.source, value.norm)) == groups.end())
            groups.emplace_back(value.source, value.norm);
    for (const auto& [source, norm] : groups) {
        std::vector<double> ratios;
        for (std::size_t k = 0; k < values.size(); ++k)
            if (values[k].source == source && values[k].norm == norm)
                ratios.push_back(ours[k] / values[k].published);
        table.rows.push_back({Cell::word(source), Cell::word(norm), Cell::count(countOf(ratios)),
                              Cell::fixed(asVector(ratios).minCoeff(), 3),
                              Cell::fixed(asVector(ratios).maxCoeff(), 3)});
    }
    return table;
}

} // namespace

int convergeCommand(const Arguments& arguments) {
    std::vector<Scene> trials = askedTrials(arguments.load(), arguments);
    Scene scene = finestOf(trials);
    checkLimits(scene);
    checkBudget(scene, settle(scene.method, scene.domain.dimension));
    ProgressLine progress;
    const ReferenceSolution reference = arguments.interpolate ? ReferenceSolution{}
                                                              : referenceFor(scene, progress.control("reference: "),
                                                                             trials.front().time == trials.back().time);
    const std::optional<double> tolerance = std::exchange(scene.mesh.tolerance, std::nullopt);
    Convergence study{"uniform", {}};
    for (Scene& trial : trials) {
        trial.mesh.tolerance.reset();
        const Control control =
            progress.control(sizeOf(trial.mesh.squares(), trial.time ? trial.time->moments() : 0) + " (" +
                             std::to_string(study.trials.size() + 1) + " of " + std::to_string(trials.size()) + "): ");
        study.trials.push_back(trialOf(arguments.interpolate
                                           ? interpolate(makeModel(trial, control, {trial.endTime()}), control)
                                           : solve(trial, control),
                                       reference, control));
    }
    std::vector<Convergence> studies{study};
    if (tolerance && !arguments.interpolate) {
        for (const Scene& trial : trials)
            scene.mesh.n = std::min(scene.mesh.n, trial.mesh.n);
        scene.mesh.tolerance = tolerance;
        studies.push_back({"adaptive", refinementTrials(scene, reference, progress.control())});
    }
    progress.clear();
    const std::string against = reference ? reference.label : "the exact solution";
    if (arguments.json || arguments.format == "json") {
        print(convergenceJson(scene, studies, against));
        return 0;
    }
    Table table = convergenceTable(
        studies, arguments.format == "csv" ? normNames() : std::vector<std::string>{"l2", "h1", "energy", "max"});
    table.title = (scene.title.empty() ? "" : scene.title + ": ") + methodLabel(scene) +
                  (arguments.interpolate ? ", interpolant" : "") + ", against " + against;
    std::cout << (arguments.format == "csv"     ? table.csv()
                  : arguments.format == "latex" ? table.latex()
                                                : table.aligned());
    if (reference && arguments.format == "csv")
        std::cerr << "The errors are against " << against << ".\n";
    for (const Convergence& each : studies)
        for (const Trial& trial : each.trials)
            printWarnings(trial.warnings, ", " + (trial.n > 0 ? sizeOf(trial.n, trial.steps) : each.label));
    return 0;
}

int validateCommand(const Arguments& arguments) {
    std::vector<PublishedValue> values = publishedValues();
    std::erase_if(values, [&](const PublishedValue& value) {
        return value.source.find(arguments.only) == std::string::npos || (arguments.quick && !value.isQuick());
    });
    if (values.empty())
        throw badInput("--only", "no table has " + inQuotes(arguments.only) +
                                     " in its name. Try \"Ji et al.\" or \"Table 6.1\".");
    ProgressLine progress;
    const std::vector<double> ours = recompute(values, [&](std::size_t done) {
        progress.show(std::to_string(done) + " of " + std::to_string(values.size()) + " values");
    });
    progress.clear();

    int misses = 0;
    Json rows = Json::array();
    std::vector<Table> tables;
    for (std::size_t k = 0; k < values.size(); ++k) {
        const PublishedValue& value = values[k];
        const std::string title = value.source + " (" + value.example + ", " + value.method + ")";
        if (tables.empty() || tables.back().title != title)
            tables.push_back({title, {"degree", "n", "norm", "printed", "ours", "ratio", "check", "settings"}, {}});
        const bool good = value.accepts(ours[k]);
        misses += good ? 0 : 1;
        tables.back().rows.push_back({Cell::count(value.degree), Cell::count(value.n), Cell::word(value.norm),
                                      Cell::scientific(value.published), Cell::scientific(ours[k]),
                                      Cell::fixed(ours[k] / value.published, 3),
                                      Cell::word(!value.expected ? "none"
                                                 : good          ? "ok"
                                                                 : "MISS"),
                                      Cell::word(shortened(value))});
        rows.push_back({{"source", value.source},
                        {"example", value.example},
                        {"method", value.method},
                        {"degree", value.degree},
                        {"n", value.n},
                        {"settings", value.settings},
                        {"norm", value.norm},
                        {"published", value.published},
                        {"ours", ours[k]},
                        {"compared", value.expected.has_value()},
                        {"ok", good}});
    }
    const auto compared =
        std::ranges::count_if(values, [](const PublishedValue& value) { return value.expected.has_value(); });
    if (arguments.json) {
        print({{"values", rows},
               {"passes", compared - misses},
               {"misses", misses},
               {"not_compared", countOf(values) - compared}});
    } else {
        for (const Table& table : tables)
            std::cout << table.aligned() << '\n';
        std::cout << validationSummary(values, ours).aligned() << '\n'
                  << compared << " values compared, of which " << misses << " miss the expected one; "
                  << countOf(values) - compared << " more have nothing to be compared with\n";
    }
    return misses == 0 ? 0 : 1;
}

} // namespace ifelab::cli
