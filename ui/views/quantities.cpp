#include "ui/views/quantities.h"

#include "ui/style/widgets.h"

namespace ifelab {

Vector valuesOf(const Sheet& sheet, Quantity quantity) {
    switch (quantity) {
    case Quantity::Solution:
        return sheet.fields.solution;
    case Quantity::Error:
        return sheet.fields.error;
    case Quantity::CellError:
        return sheet.cellError;
    case Quantity::Flux:
        return sheet.fields.flux.rowwise().norm();
    default:
        return {};
    }
}

std::optional<ColourScale> scaleFor(const Display& display, const std::vector<const Result*>& results) {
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
    using Map = ColourScale::Map;
    const Map map = display.quantity == Quantity::Error       ? Map::Diverging
                    : display.quantity == Quantity::CellError ? Map::Magnitude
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
    const QString against = result.reference ? ", against " + qt(result.reference.label) : "";
    const auto size = [&](const QString& symbol) { return display.logScale ? "|" + symbol + "|" : symbol; };
    switch (display.quantity) {
    case Quantity::Solution:
        return "Solution " + size("uₕ");
    case Quantity::Error:
        return "Error " + size("uₕ − u") + against;
    case Quantity::CellError:
        return "L² error of each cell" + against;
    case Quantity::Flux:
        return "Flux |β∇uₕ|";
    default:
        return result.solution && !result.solution->discretisation.remark.empty()
                   ? sentence(result.solution->discretisation.remark)
                   : "Mesh";
    }
}

QString readout(const Result& result, const Point& point) {
    const Model& model = result.model;
    if (!model.problem().box.contains(point))
        return {};
    const Id cell = model.mesh().locate(point);
    const Side side = model.geometry().sideAt(cell, point);
    QStringList coordinates;
    for (int axis = 0; axis < model.mesh().dimension(); ++axis)
        coordinates << prettyNumber(point[axis]);
    QString text = "(" + coordinates.join(", ") + ")  " + nameOf(side);
    if (!result.solution)
        return text;
    const Probe probe = result.solution->probe(point);
    const double beta = model.problem().beta[side].unchecked(Points(&point, 1))(0, 0);
    text +=
        "   uₕ " + prettyNumber(probe.value, 5) + "   flux " + prettyNumber(beta * Point(probe.gradient.data()).norm());
    if (result.reference)
        text += "   error " + prettyNumber(probe.value - result.reference.values(side, Points(&point, 1))[0], 2);
    return text;
}

} // namespace ifelab
