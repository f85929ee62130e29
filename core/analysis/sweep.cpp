#include "core/analysis/sweep.h"

#include "core/analysis/inspection.h"
#include "core/analysis/outflow.h"
#include "core/assembly/assemble.h"
#include "core/mesh/generate.h"
#include "core/problem/definitions.h"
#include "core/solution/load.h"
#include "core/solution/solver_report.h"

namespace ifelab {
namespace {

void setOutflows(SweepPoint& point, const Solution& solution, const Control& control) {
    const Outflow outflow = outflowOf(solution, control);
    point.results = outflow.walls;
    point.names.assign(wallNames.begin(), wallNames.begin() + countOf(outflow.walls));
    point.results.push_back(outflow.interface);
    point.names.emplace_back("interface");
    point.results.insert(point.results.end(), outflow.regions.begin(), outflow.regions.end());
    for (const Region& region : solution.model.scene.regions)
        point.names.push_back("region " + region.name);
    if (outflow.conductivity) {
        point.results.push_back(*outflow.conductivity);
        point.names.emplace_back("effective conductivity");
    }
}

} // namespace

std::vector<double> SweepAxis::values(int count) const {
    if (logarithmic && !(from > 0 && to > 0))
        throw badInput("sweep", "a logarithmic range must be positive at both ends. Change it, or sweep evenly.");
    std::vector<double> all;
    for (int k = 0; k < count; ++k) {
        const double fraction = k / std::max(count - 1.0, 1.0);
        all.push_back(logarithmic ? from * std::pow(to / from, fraction) : std::lerp(from, to, fraction));
    }
    return all;
}

std::pair<double, double> sliderRange(const Parameter& parameter, double value) {
    const double reach = value == 0 ? 1 : std::abs(value);
    const double centre = value == 0 ? 0 : *parseNumber(roundedText(value, 1));
    const double half = *parseNumber(roundedText(reach, 1));
    return {parameter.min.value_or(std::min(centre, parameter.max.value_or(centre)) - half),
            parameter.max.value_or(std::max(centre, parameter.min.value_or(centre)) + half)};
}

std::vector<SweepAxis> sweepAxes(const Scene& scene) {
    std::vector<SweepAxis> axes;
    axes.reserve(scene.domain.dimension + scene.parameters.size());
    const double h = Grid::over(boxOf(scene.domain), scene.domain.dimension, scene.mesh.squares()).h();
    for (int axis = 0; axis < scene.domain.dimension; ++axis)
        axes.push_back({std::string("shift.") + "xyz"[axis], std::string("position along ") + "xyz"[axis], 0, h});
    const std::vector<double> values = parameterValues(scene);
    for (std::size_t k = 0; k < values.size(); ++k) {
        const auto [from, to] = sliderRange(scene.parameters[k], values[k]);
        axes.push_back({"parameters." + scene.parameters[k].name, scene.parameters[k].name, from, to});
    }
    for (const Side side : scene.allSides())
        if (!scene.dataOf(side).isVoid)
            axes.push_back({scene.tableOf(side) + ".beta", "beta " + scene.nameOf(side), 1e-4, 1e4, true});
    for (const FormulaKey& key : formulaKeys(scene))
        if (key.range == FormulaKey::Range::NotNegative && !key.of(scene).empty())
            axes.push_back(
                {key.key(),
                 key.table == "jumps" ? key.name : key.name + " " + key.table.substr(key.table.find('.') + 1), 1e-3,
                 1e3, true});
    const MethodSettings settings = settle(scene.method, scene.domain.dimension);
    for (const Option& option : settings.method->options) {
        if (!option.choices.empty())
            continue;
        const double value = parseNumber(settings.options.at(option.name)).value_or(0);
        if (option.max > 1e4)
            axes.push_back(
                {"method." + option.name, option.name, std::max(value, 0.1) / 100, std::max(value, 0.1) * 100, true});
        else
            axes.push_back({"method." + option.name, option.name, option.whole ? value : option.min,
                            option.whole ? 3 * value : option.max});
    }
    return axes;
}

Scene sweptScene(const Scene& scene, const std::string& key, double value) {
    if (key.starts_with("shift.")) {
        Scene shifted = scene;
        shifted.domain.min.at(key.back() - 'x') -= value;
        shifted.domain.max.at(key.back() - 'x') -= value;
        return shifted;
    }
    const Option* option =
        key.starts_with("method.") ? findMethod(scene.method.name).option(key.substr(key.find('.') + 1)) : nullptr;
    return sceneFromText(writeScene(scene),
                         {{key, exactText(option != nullptr && option->whole ? std::round(value) : value)}});
}

std::vector<std::string> sweepResultNames(SweepQuantity quantity, const std::vector<SweepPoint>& points) {
    if (quantity == SweepQuantity::Outflow)
        return points.empty()
                   ? std::vector<std::string>()
                   : std::ranges::max(points, {}, [](const SweepPoint& point) { return point.names.size(); }).names;
    if (quantity == SweepQuantity::Errors) {
        std::vector<std::string> names{"L2 error", "H1 error", "energy estimate"};
        if (std::ranges::none_of(points, [](const SweepPoint& point) { return point.results.size() > 2; }))
            names.pop_back();
        return names;
    }
    return {quantity == SweepQuantity::GlobalCondition ? "global condition number" : "largest local condition number"};
}

SweepPoint sweepPoint(const Scene& scene, const std::string& key, double value, SweepQuantity quantity,
                      const Control& control) {
    SweepPoint point{value, {}, {}};
    try {
        const Scene changed = sweptScene(scene, key, value);
        const Solution solution = quantity == SweepQuantity::Errors || quantity == SweepQuantity::Outflow
                                      ? solve(changed, control)
                                      : withoutSolving(makeModel(changed, control), control);
        if (quantity == SweepQuantity::Errors) {
            const ErrorNorms errors = trialOf(solution, referenceFor(changed, control), control).errors;
            point.results = {errors.l2, errors.h1};
            if (solution.estimate)
                point.results.push_back(solution.estimate->energy);
        } else if (quantity == SweepQuantity::Outflow) {
            setOutflows(point, solution, control);
        } else if (quantity == SweepQuantity::GlobalCondition) {
            point.results = {
                conditionNumber(assemble(solution.model.problem(), solution.discretisation, control).matrix.expanded(),
                                solution.space(), control)};
        } else {
            point.results = {largestLocalCondition(solution, control)};
        }
        for (const Warning& warning : solution.warnings)
            point.remark += (point.remark.empty() ? "" : ", ") + warning.code;
    } catch (const Error& error) {
        point.remark = error.what();
    }
    return point;
}

Table sweepTable(const std::string& label, SweepQuantity quantity, const std::vector<SweepPoint>& points) {
    Table table{"", sweepResultNames(quantity, points), {}};
    table.headings.insert(table.headings.begin(), label);
    table.headings.emplace_back("remark");
    for (const SweepPoint& point : points) {
        std::vector<Table::Cell> row{Table::Cell::rounded(point.value)};
        for (const double result : point.results)
            row.push_back(quantity == SweepQuantity::Outflow ? Table::Cell::rounded(result)
                                                             : Table::Cell::scientific(result));
        row.resize(table.headings.size());
        row.back() = Table::Cell::word(point.remark);
        table.rows.push_back(std::move(row));
    }
    return table;
}

} // namespace ifelab
