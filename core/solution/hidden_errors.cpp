#include "core/solution/hidden_errors.h"

#include "core/geometry/resolution.h"
#include "core/solution/traces.h"

#include <map>

namespace ifelab {
namespace {

/// Which of a facet's pieces lies between the two sheets of its rule, which its normals point away from.
Side sideBetween(const Rule& sheets) {
    const Point middle = sheets.centroid();
    double spread = 0;
    for (Id i = 0; i < sheets.size(); ++i)
        spread += sheets.weights[i] * sheets.normals[i].dot(sheets.points[i] - middle);
    return spread > 0 ? Minus : Plus;
}

double bridgingError(const Solution& solution, const Facet& facet, Side inner, double stretch) {
    const InterfaceTraces traces(solution, facet);
    const Eigen::ArrayXd& outerBeta = traces.sides[opposite(inner)].beta;
    const double halfWidth =
        solution.model.geometry().cut(facet.cells[inner]).pieces[facet.pieces[inner]].measure() / facet.rule.measure();
    const Eigen::ArrayXd ofLayer = (halfWidth * (traces.sides[inner].beta.inverse() - outerBeta.inverse())).max(0);
    const Eigen::ArrayXd ofDetour = stretch / (2 * outerBeta);
    const Eigen::ArrayXd missedFlux = traces.sides[Minus].flux - traces.sides[Plus].flux - traces.fluxDatum;
    const Eigen::ArrayXd unresisted =
        traces.penalty * (traces.jump + traces.resistance * traces.flux) / (1 + traces.penalty * traces.resistance);
    const Vector density =
        missedFlux.square() * ofLayer.min(ofDetour) + unresisted.square() * traces.resistance.min(ofDetour);
    return whereDefined(density).dot(asVector(facet.rule.weights));
}

/// Heat can also pass a bridged cell by the terms on its faces, with no gradient inside it. So the outer side is read
/// from each whole cell nearby as well, and the worst counts.
double worstBridgingError(const Solution& solution, Facet facet, double stretch) {
    const CutMesh& geometry = solution.model.geometry();
    const Side inner = sideBetween(facet.rule);
    double worst = bridgingError(solution, facet, inner, stretch);
    for (const Id other : geometry.mesh().touching(facet.cells[inner])) {
        if (geometry.isCut(other) || geometry.sideOf(other) != facet.sides[opposite(inner)])
            continue;
        facet.cells[opposite(inner)] = other;
        worst = std::max(worst, bridgingError(solution, facet, inner, stretch));
    }
    return worst;
}

} // namespace

void addBridgedLayers(const Solution& solution, std::vector<double>& squares) {
    const Model& model = solution.model;
    if (model.sharpCells.empty() || model.mesh().isSplit())
        return;
    std::map<Id, const Facet*> bridged;
    for (const Facet& facet : model.geometry().interface())
        if (facet.cells[0] == facet.cells[1] && hasOpposedSheets(facet.rule))
            bridged[facet.cells[0]] = &facet;
    while (!bridged.empty()) {
        std::vector<const Facet*> run{bridged.extract(bridged.begin()).mapped()};
        double measure = 0;
        for (std::size_t k = 0; k < run.size(); ++k) {
            measure += run[k]->rule.measure();
            for (const Id other : model.mesh().touching(run[k]->cells[0]))
                if (const auto found = bridged.extract(other))
                    run.push_back(found.mapped());
        }
        const double stretch = std::pow(measure / 2, 1.0 / (model.mesh().dimension() - 1));
        for (const Facet* facet : run)
            squares[facet->cells[0]] += worstBridgingError(solution, *facet, stretch);
    }
}

void addUnfittedFeatures(const Solution& solution, std::vector<double>& squares) {
    const CutMesh& curved = solution.model.geometry();
    if (!curved.mesh().isSplit())
        return;
    for (const Id cell : curved.nearCells()) {
        const Side used = solution.discretisation.form.geometry->sideOf(cell);
        const Side missed = opposite(used);
        if (!curved.has(cell, missed) || solution.space().cellToRead(cell, missed) != cell)
            continue;
        Facet feature{{cell, cell}, {used, missed}, {used, missed}, curved.piece(cell, missed, 1)};
        for (const Point& point : feature.rule.points)
            feature.rule.normals.push_back(curved.levelSet().at(point).gradient.stableNormalized());
        const Trace theirs(solution, feature, 0);
        const Trace own(solution, feature, 1);
        squares[cell] += whereDefined((theirs.flux - own.flux).square() / own.beta).dot(asVector(feature.rule.weights));
    }
}

double hiddenContrast(const Field& beta, const CutMesh& geometry, Id cell) {
    const Mesh& mesh = geometry.mesh();
    constexpr double slackOfBounds = 2;
    constexpr double largest = 1e3;
    const Box box = mesh.bounds(cell);
    const Steepness steepness = beta.steepnessOver(box);
    const bool followsSeams = geometry.grouping() == Grouping::Connected && geometry.partition().hasSeams();
    if (steepness == Steepness::Gentle || (steepness == Steepness::Broken && followsSeams))
        return 0;
    const Interval bounds = beta.boundsOver(box);
    const Vector seen = beta.unchecked(mesh.corners(cell));
    if (!seen.allFinite() || !(seen.minCoeff() > 0))
        return 0;
    const double factor = std::max(bounds.high / seen.maxCoeff(), seen.minCoeff() / std::max(bounds.low, 0.0));
    return factor > slackOfBounds ? std::min(factor - 1, largest) : 0;
}

} // namespace ifelab
