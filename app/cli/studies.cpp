// The commands that solve many times: converge and validate.

#include "app/cli/commands.h"
#include "app/cli/report.h"
#include "core/analysis/convergence.h"
#include "core/analysis/published.h"
#include "core/base/text.h"
#include "core/solution/budget.h"

#include <iostream>

namespace ifelab::cli {
namespace {

using Cell = Table::Cell;

Json convergenceJson(const Scene& scene, const Convergence& study, const std::string& against) {
    Json rows = Json::array();
    for (std::size_t k = 0; k < study.trials.size(); ++k) {
        const Trial& trial = study.trials[k];
        Json rates;
        for (const std::string& norm : normNames())
            rates[norm] = study.rate(k, norm) ? Json(*study.rate(k, norm)) : Json();
        rows.push_back({{"n", trial.n},
                        {"h", trial.h},
                        {"unknowns", trial.unknowns},
                        {"errors", toJson(trial.errors)},
                        {"rates", rates},
                        {"seconds", {{"to_solution", trial.seconds}}},
                        {"warnings", toJson(trial.warnings)}});
    }
    return {{"method", scene.method.name},
            {"degree", settle(scene.method, scene.domain.dimension).degree},
            {"against", against},
            {"rows", rows}};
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
    Scene scene = arguments.load();
    const std::vector<int> sizes = parseMeshSizes(arguments.sizes, "--n");
    scene.mesh.n = *std::max_element(sizes.begin(), sizes.end());
    checkLimits(scene);
    checkBudget(scene, settle(scene.method, scene.domain.dimension));
    ProgressLine progress;
    const ReferenceSolution reference =
        arguments.interpolate ? ReferenceSolution{} : referenceFor(scene, progress.control("reference: "));
    Convergence study{methodLabel(scene), {}};
    for (const int n : sizes) {
        scene.mesh.n = n;
        const Control control =
            progress.control("n = " + std::to_string(n) + " (" + std::to_string(study.trials.size() + 1) + " of " +
                             std::to_string(sizes.size()) + "): ");
        Model model = makeModel(scene, control);
        study.trials.push_back(
            trialOf(arguments.interpolate ? interpolate(std::move(model), control) : solve(std::move(model), control),
                    reference, control));
    }
    progress.clear();
    const std::string against = reference ? reference.label : "the exact solution";
    if (arguments.json || arguments.format == "json") {
        print(convergenceJson(scene, study, against));
        return 0;
    }
    Table table = convergenceTable(
        {study}, arguments.format == "csv" ? normNames() : std::vector<std::string>{"l2", "h1", "energy", "max"});
    table.title = (scene.title.empty() ? "" : scene.title + ": ") + study.label +
                  (arguments.interpolate ? ", interpolant" : "") + ", against " + against;
    std::cout << (arguments.format == "csv"     ? table.csv()
                  : arguments.format == "latex" ? table.latex()
                                                : table.aligned());
    if (reference && arguments.format == "csv")
        std::cerr << "The errors are against " << against << ".\n";
    for (const Trial& trial : study.trials)
        printWarnings(trial.warnings, ", n = " + std::to_string(trial.n));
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
