#include "ui/views/quantities.h"

#include "ui/style/numbers.h"
#include "ui/style/widgets.h"

namespace ifelab {

namespace {

/// It grows seldom, and then with room to spare. Values a little beyond it get the colour of its end.
std::array<double, 2> grownToHold(const std::optional<std::array<double, 2>>& range, double lowest, double highest) {
    if (!range)
        return {lowest, highest};
    const auto [low, high] = *range;
    const double span = std::max(high, highest) - std::min(low, lowest);
    const auto spare = [&](double end, double outwards) { // without giving a field of one sign the other
        const double further = end + outwards * span / 4;
        return further * end > 0 ? further : 0;
    };
    return {lowest < low - span / 20 ? spare(lowest, -1) : low, highest > high + span / 20 ? spare(highest, 1) : high};
}

QString quantityCaption(const Display& display, const Result& result) {
    const QString against = result.reference ? ", against " + qt(result.reference.label) : "";
    const auto size = [&](const QString& symbol) { return display.logScale ? "|" + symbol + "|" : symbol; };
    switch (display.quantity) {
    case Quantity::Solution:
        return "Solution " + size("uₕ");
    case Quantity::Error:
        return "Error " + size("uₕ − u") + against;
    case Quantity::CellError:
        return "L² error of each cell" + against;
    case Quantity::Estimate:
        return "Estimated energy error of each cell";
    case Quantity::Flux:
        return "Flux |β∇uₕ|";
    default:
        return result.solution && !result.solution->discretisation.remark.empty()
                   ? sentence(result.solution->discretisation.remark)
                   : "Mesh";
    }
}

} // namespace

Vector valuesOf(const Sheet& sheet, Quantity quantity) {
    switch (quantity) {
    case Quantity::Solution:
        return sheet.fields.solution;
    case Quantity::Error:
        return sheet.fields.error;
    case Quantity::CellError:
        return sheet.cellError;
    case Quantity::Estimate:
        return sheet.cellEstimate;
    case Quantity::Flux:
        return sheet.fields.flux.rowwise().norm();
    default:
        return {};
    }
}

std::optional<ColourScale> scaleFor(const Display& display, const std::vector<const Result*>& results,
                                    std::optional<std::array<double, 2>>* held) {
    double lowest = infinity;
    double highest = -infinity;
    for (const Result* result : results) {
        for (const Sheet* sheet : {&result->picture.domain, &result->picture.interface}) {
            if (const Vector values = valuesOf(*sheet, display.quantity); values.size() > 0) {
                lowest = std::min(lowest, values.minCoeff());
                highest = std::max(highest, values.maxCoeff());
            }
        }
    }
    if (lowest > highest)
        return std::nullopt;
    if (held != nullptr)
        std::tie(lowest, highest) = std::tuple_cat(*(*held = grownToHold(*held, lowest, highest)));
    using Map = ColourScale::Map;
    const Map map = display.quantity == Quantity::Error ? Map::Diverging
                    : isPerCell(display.quantity)       ? Map::Magnitude
                                                        : Map::Sequential;
    const bool fromZero = display.quantity != Quantity::Solution && map != Map::Diverging && !display.logScale;
    ColourScale scale = ColourScale::covering(map, fromZero ? 0 : lowest, highest, display.logScale);
    if (display.lockedRange) {
        scale.min = (*display.lockedRange)[0];
        scale.max = (*display.lockedRange)[1];
    }
    return scale;
}

QString captionFor(const Display& display, const Result& result) {
    const Scene& scene = result.model.scene;
    QString caption = quantityCaption(display, result);
    if (scene.time)
        caption += " at t = " + prettyNumber(result.model.problem().time, 4);
    if (result.outflow && result.outflow->conductivity)
        caption += ";  effective conductivity " + prettyNumber(*result.outflow->conductivity, 5);
    if (scene.time && result.kind == Result::Kind::Provisional)
        caption += ", first pass";
    if (result.kind == Result::Kind::Steered)
        caption += ", changed on the way";
    if (result.kind != Result::Kind::StandIn)
        return caption;
    const QString steps = scene.time && scene.time->steps ? QString(", %1 steps").arg(*scene.time->steps) : QString();
    return QString("Coarse preview, n = %1%2: %3").arg(QString::number(scene.mesh.squares()), steps, caption);
}

QString readout(const Result& result, Quantity shown, const Point& point) {
    const Model& model = result.model;
    if (!model.problem().box.contains(point))
        return {};
    const Id cell = model.mesh().locate(point);
    const Side side = model.geometry().sideAt(cell, point);
    QStringList coordinates;
    for (int axis = 0; axis < model.mesh().dimension(); ++axis)
        coordinates << prettyNumber(point[axis]);
    QString text = "(" + coordinates.join(", ") + ")  " + qt(model.scene.nameOf(side));
    if (!result.solution || model.scene.dataOf(side).isVoid)
        return text;
    const Probe probe = result.solution->probe(point);
    text += "   uₕ " + prettyNumber(probe.value, 5);
    if (shown == Quantity::Estimate && result.estimate)
        return text + "   cell's estimate " + prettyNumber(result.estimate->perCell[cell], 2);
    text += "   flux " + prettyNumber(result.solution->heatFlowAt(point).norm());
    if (result.reference)
        text += "   error " + prettyNumber(probe.value - result.reference.values(side, Points(&point, 1))[0], 2);
    return text;
}

} // namespace ifelab
