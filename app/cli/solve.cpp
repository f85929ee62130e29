// The commands that look at one discretisation: solve and basis.

#include "app/cli/commands.h"
#include "app/cli/report.h"
#include "core/analysis/convergence.h"
#include "core/analysis/inspection.h"
#include "core/analysis/outflow.h"
#include "core/base/text.h"
#include "core/editing/unused_settings.h"
#include "core/files/files.h"
#include "core/output/exchange.h"
#include "core/output/series.h"
#include "core/solution/evolution.h"
#include "core/solution/interpolation.h"

#include <iostream>

namespace ifelab::cli {
namespace {

void printLine(const std::string& label, const std::string& text) {
    constexpr std::size_t width = 12;
    std::cout << label << std::string(width - std::min(label.size(), width - 1), ' ') << text << '\n';
}

void printHeading(const Scene& scene) {
    if (!scene.title.empty())
        printLine("scene", scene.title);
    printLine("method", methodLabel(scene));
}

/// The summary is printed from the JSON, so that the two cannot differ.
void printSummary(const Solution& solution, const Json& report) {
    const auto listed = [](const Json& object, const auto& format) {
        std::vector<std::string> words;
        for (const auto& item : object.items()) {
            const auto value = item.value().template get<double>();
            words.push_back(item.key() + " " + (std::isnan(value) ? "infinite" : format(value)));
        }
        return joined(words);
    };
    printHeading(solution.model.scene);
    printLine("mesh", "n = " + report["n"].dump() + ", " + groupedText(report["cells"]) + " cells, " +
                          groupedText(report["cut_cells"]) + " cut, " + groupedText(report["unknowns"]) + " unknowns");
    if (const std::optional<TimeSpan>& time = solution.model.scene.time) {
        const double moment = report["time"];
        printLine("moment",
                  "t = " + roundedText(moment) +
                      (solution.isInterpolant ? ""
                                              : ", after " + groupedText(report["steps_taken"]) + " steps of " +
                                                    timeSchemeNames.at(static_cast<int>(time->scheme))));
    }
    if (!solution.discretisation.remark.empty())
        printLine("remark", report["remark"]);
    printLine("geometry", listed(report["geometry"], [](double value) { return roundedText(value, 10); }));
    printLine(solution.isInterpolant ? "interpolant" : "errors",
              report["errors"].is_null()
                  ? "unknown, since the scene has no exact solution"
                  : listed(report["errors"], [](double value) { return scientificText(value, 3); }));
    if (solution.estimate)
        printLine("estimate",
                  scientificText(solution.estimate->energy, 1) + " in energy, or " +
                      roundedText(100 * solution.estimate->relative, 2) + "% of the solution" +
                      (solution.model.scene.time
                           ? ", with " + scientificText(solution.estimate->time, 1) + " from the steps"
                           : "") +
                      (report.contains("refinement") && report["refinement"].size() > 1
                           ? ", on mesh " + std::to_string(report["refinement"].size() - 1) + " of the refinement"
                           : ""));
    if (!report["outflow"].is_null())
        printLine("outflow", listed(report["outflow"], [](double value) { return roundedText(value); }));
    for (const Region& region : solution.model.scene.regions) {
        const Json& own = report["regions"][region.name];
        printLine("region", inQuotes(region.name) + ": measure " + roundedText(own["measure"], 10) +
                                (own["outflow"].is_null() ? "" : ", outflow " + roundedText(own["outflow"])));
    }
    if (report.contains("heat"))
        printLine("heat", listed(report["heat"], [](double value) { return roundedText(value); }));
    if (report.contains("effective_conductivity"))
        printLine("effective", "conductivity " + roundedText(report["effective_conductivity"], 10));
    for (const Json& probe : report["probes"]) {
        const std::string side = probe["side"];
        printLine(
            "probe",
            pointText(probe["at"].get<std::vector<double>>()) +
                (side == "minus" || side == "plus" ? " on the " + side + " side: " : " in " + inQuotes(side) + ": ") +
                (probe["value"].is_null() ? "a void"
                                          : "u = " + roundedText(probe["value"], 10) + ", gradient " +
                                                pointText(probe["gradient"].get<std::vector<double>>())));
    }
    printLine("time", fixedText(solution.seconds, 3) + " s to the solution (" + solution.solver +
                          (solution.iterations > 0 ? ", " + std::to_string(solution.iterations) + " iterations" : "") +
                          "), " + fixedText(report["seconds"]["total"], 3) + " s in all");
    printWarnings(solution.warnings);
}

double momentOf(const Scene& scene, std::optional<int> step) {
    return scene.time ? scene.time->after(checkedStep(*scene.time, step)) : 0;
}

/// On the mesh that a refinement to a stated tolerance ends with.
Model lastModel(Model first, std::optional<int> step, const Control& control) {
    first.scene.mesh.n = first.scene.mesh.squares();
    if (first.scene.time && first.scene.mesh.tolerance)
        return makeModel(first.scene, control, {first.problem().time}, planFor(first.scene, step, control).mesh);
    if (first.scene.time || !(first.scene.mesh.tolerance || step))
        return first;
    Solution last = refine(solve(std::move(first), control), control, {}, step);
    std::ranges::copy_if(last.warnings, std::back_inserter(last.model.warnings),
                         [](const Notice& each) { return each.code == "tolerance-not-met"; });
    return std::move(last.model);
}

/// What `solve` has found.
struct Answer {
    Solution solution;
    std::vector<RefinementStep> refinement;
    std::optional<Evolution> evolution;
};

/// A series is written by a run of its own, once the mesh and the steps are known.
Answer solveAsAsked(Model model, const Arguments& arguments, const Control& control) {
    SeriesWriter series(arguments.vtu);
    const auto record = [&](const Solution& step) {
        series.add(step, exactSolutionOf(step.model.setup.problem), control.silent());
    };
    Answer answer;
    if (arguments.interpolate) {
        answer.solution = interpolate(lastModel(std::move(model), arguments.step, control), control);
    } else if (model.scene.time) {
        answer.evolution = solveInTime(model.scene, arguments.step, control, recordingIn(answer.refinement));
        answer.solution = *answer.evolution->solution();
    } else {
        answer.solution =
            refine(solve(std::move(model), control), control, recordingIn(answer.refinement), arguments.step);
    }
    if (!namesSeries(arguments.vtu))
        return answer;
    if (answer.evolution)
        evolveUntil(answer.solution.model.scene, answer.evolution->plan(), arguments.step, control, record);
    else
        record(answer.solution);
    series.finish();
    return answer;
}

void addHeat(Json& report, const Evolution& evolution) {
    const Heat heat = evolution.heat();
    report["steps_taken"] = evolution.stepsTaken();
    report["heat"] = {{"added", heat.added}, {"stored", heat.stored}, {"lost", heat.lost}, {"swept", heat.swept}};
    if (const std::shared_ptr<const Estimate>& estimate = evolution.solution()->estimate)
        report["estimate"]["time"] = estimate->time;
}

void addOutflow(Json& report, const Outflow& outflow) {
    for (std::size_t wall = 0; wall < outflow.walls.size(); ++wall)
        report["outflow"][wallNames.at(wall)] = outflow.walls[wall];
    report["outflow"]["interface"] = outflow.interface;
    if (outflow.conductivity)
        report["effective_conductivity"] = *outflow.conductivity;
}

/// Before the solve, so that no time is lost and nothing is written.
void checkOutputs(const Arguments& arguments) {
    std::vector<std::pair<std::string, std::string>> taken;
    if (std::filesystem::is_regular_file(arguments.scene))
        taken.emplace_back("the scene", arguments.scene);
    for (const auto& [flag, path] :
         {std::pair{"--vtu", arguments.vtu}, {"--matrix", arguments.matrix}, {"--rhs", arguments.rightHandSide}}) {
        if (path.empty() || path == "/dev/null")
            continue;
        for (const auto& [owner, other] : taken)
            if (isSameFile(path, other))
                throw badInput(flag, inQuotes(path) + " is also the file of " + owner +
                                         ", which it would replace. Choose another name.");
        taken.emplace_back(flag, path);
    }
}

} // namespace

int solveCommand(const Arguments& arguments) {
    const Stopwatch stopwatch;
    const Scene scene = arguments.load();
    const int dimension = scene.domain.dimension;
    checkOutputs(arguments);
    ProgressLine progress;
    const Control control = progress.control();
    Model model = makeModel(scene, control, {arguments.interpolate ? momentOf(scene, arguments.step) : 0});
    std::vector<Point> points;
    for (const std::string& text : arguments.probes)
        cellAt(model, points.emplace_back(parsePoint(text, dimension, "--probe")), "--probe");

    Answer answer = solveAsAsked(std::move(model), arguments, control);
    Solution& solution = answer.solution;
    const std::vector<RefinementStep>& steps = answer.refinement;
    std::ranges::copy(unusedSettingWarnings(scene, arguments.settings()), std::back_inserter(solution.warnings));
    const ReferenceSolution reference = exactSolutionOf(solution.model.setup.problem);
    control.report("Measuring the errors", 0.95);
    Json errors;
    Measures measures;
    std::optional<Outflow> outflow;
    together(
        [&] {
            if (reference)
                errors = toJson(steps.empty() || scene.time ? measureErrors(solution, reference).norms
                                                            : *steps.back().errors);
        },
        [&] {
            measures = measuresOf(solution.model.geometry());
            if (!solution.isInitial())
                outflow = outflowOf(solution);
        });
    Json report{{"method", scene.method.name},
                {"degree", solution.space().degree},
                {"n", scene.mesh.squares()},
                {"cells", solution.model.mesh().cellCount()},
                {"cut_cells", solution.model.geometry().cutCells().size()},
                {"unknowns", solution.space().unknownCount()},
                {"remark", solution.discretisation.remark},
                {"geometry",
                 {{"minus", measures.sides[Minus]}, {"plus", measures.sides[Plus]}, {"interface", measures.interface}}},
                {"errors", errors},
                {"estimate", solution.estimate ? toJson(*solution.estimate) : Json()},
                {"probes", Json::array()},
                {"solver", {{"name", solution.solver}, {"iterations", solution.iterations}}}};
    report["outflow"] = Json();
    if (outflow)
        addOutflow(report, *outflow);
    for (std::size_t k = 0; k < scene.regions.size(); ++k)
        report["regions"][scene.regions[k].name] = {{"measure", measures.sides[sideOfRegion(k)]},
                                                    {"outflow", outflow ? Json(outflow->regions[k]) : Json()}};
    if (scene.time)
        report["time"] = solution.model.problem().time;
    if (answer.evolution)
        addHeat(report, *answer.evolution);
    if (!steps.empty())
        report["refinement"] = toJson(steps);
    for (const Point& point : points) {
        const Probe probe = solution.probe(point);
        report["probes"].push_back(
            {{"at", toJson(point, dimension)},
             {"side", scene.nameOf(sideOf(probe))},
             {"value", std::isnan(probe.value) ? Json() : Json(probe.value)},
             {"gradient", std::isnan(probe.value) ? Json() : toJson(Point(probe.gradient.data()), dimension)}});
    }
    if (!arguments.vtu.empty() && !namesSeries(arguments.vtu))
        writeVtu(arguments.vtu, solution, reference);
    if (!arguments.matrix.empty() || !arguments.rightHandSide.empty())
        writeSystem(arguments.matrix, arguments.rightHandSide, solution);
    report["seconds"] = {{"to_solution", solution.seconds}, {"total", stopwatch.seconds()}};
    report["warnings"] = toJson(solution.warnings);
    progress.clear();
    if (arguments.json)
        print(report);
    else
        printSummary(solution, report);
    return 0;
}

int basisCommand(const Arguments& arguments) {
    const Scene scene = arguments.load();
    const int dimension = scene.domain.dimension;
    ProgressLine progress;
    const Control control = progress.control();
    Model model = lastModel(makeModel(scene, control, {momentOf(scene, arguments.step)}), arguments.step, control);
    const Id cell = cellAt(model, parsePoint(arguments.at, dimension, "--at"), "--at");
    const Inspection inspection(std::make_shared<const Solution>(withoutSolving(std::move(model), control)), cell);
    progress.clear();
    const Construction& construction = inspection.construction();
    const std::array<double, 2> jumps = inspection.largestScaledJumps();
    Json report{{"method", scene.method.name},
                {"degree", inspection.solution().space().degree},
                {"cell", cell},
                {"vertices", Json::array()},
                {"cut", inspection.isCut()},
                {"functions", inspection.functionCount()},
                {"condition_number", std::min(construction.conditionNumber, std::numeric_limits<double>::max())},
                {"condition_of", construction.conditionOf},
                {"partition_of_unity", inspection.partitionOfUnityResidual()},
                {"largest_jumps", {{"value", jumps[0]}, {"flux", jumps[1]}}},
                {"pieces", {{"minus", 0.0}, {"plus", 0.0}}},
                {"variables", inspection.variables(false)},
                {"polynomials", Json::array()},
                {"warnings", toJson(inspection.solution().warnings)}};
    std::vector<std::string> measures;
    for (const int piece : inspection.pieces()) {
        report["pieces"][inspection.nameOf(piece)] = inspection.measure(piece);
        measures.push_back(inspection.nameOf(piece) + " " + roundedText(inspection.measure(piece)));
        if (inspection.isFree())
            report["variables_of_pieces"][inspection.nameOf(piece)] = inspection.variables(false, 10, piece);
    }
    std::vector<std::string> corners;
    for (const Point& corner : inspection.geometry().mesh().corners(cell)) {
        report["vertices"].push_back(toJson(corner, dimension));
        corners.push_back(placeText(corner, dimension));
    }
    for (int function = 0; function < inspection.functionCount(); ++function) {
        Json entry{{"node", toJson(inspection.nodes()[function], dimension)}};
        entry["minus"] = entry["plus"] = Json();
        for (const int piece : inspection.pieces())
            entry[inspection.nameOf(piece)] = inspection.polynomial(function, piece, false);
        if (inspection.isAdded(function))
            entry["added"] = inspection.purposeOf(function);
        report["polynomials"].push_back(entry);
    }
    if (arguments.json) {
        print(report);
        return 0;
    }
    printHeading(scene);
    printLine("cell", std::to_string(cell) + (inspection.isCut() ? ", cut: " : ", not cut: ") + joined(corners, " "));
    printLine("pieces", joined(measures));
    printLine("condition", scientificText(construction.conditionNumber) + ", of " + construction.conditionOf);
    printLine("functions", std::to_string(inspection.functionCount()) +
                               (inspection.addedCount() > 0 ? ", of which " + std::to_string(inspection.addedCount()) +
                                                                  " are added. The others' sum"
                                                            : ", whose sum") +
                               " is 1 within " + scientificText(report["partition_of_unity"], 0));
    if (inspection.isCut())
        printLine("jumps", "at most " + scientificText(jumps[0], 1) + " in the value and " +
                               scientificText(jumps[1], 1) + " in the scaled flux");
    for (const int piece : inspection.isFree() ? inspection.pieces() : std::vector{inspection.pieces().front()})
        printLine("variables", (inspection.isFree() ? inspection.nameOf(piece) + ": " : "") +
                                   inspection.variables(false, 10, piece));
    for (int function = 0; function < inspection.functionCount(); ++function) {
        std::cout << "\nfunction " << function + 1
                  << (inspection.isAdded(function) ? ", which " + inspection.purposeOf(function)
                                                   : ", at " + placeText(inspection.nodes()[function], dimension))
                  << '\n';
        for (const int piece : inspection.pieces())
            printLine("  " + inspection.nameOf(piece), inspection.polynomial(function, piece, false));
    }
    printWarnings(inspection.solution().warnings);
    return 0;
}

} // namespace ifelab::cli
