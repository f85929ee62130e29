#include "core/base/host.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/geometry/resolution.h"
#include "core/mesh/generate.h"
#include "core/solution/budget.h"
#include "core/solution/solution.h"

namespace ifelab {
namespace {

/// Quadrature points are inside the cells, so they would miss a beta that vanishes at a vertex or along the boundary.
void checkBetaAtVertices(const Problem& problem, const CutMesh& geometry) {
    const Mesh& mesh = geometry.mesh();
    for (const Side side : bothSides) {
        if (problem.beta[side].constant())
            continue;
        std::vector<Point> points;
        for (Id vertex = 0; vertex < countOf(mesh.vertices()); ++vertex)
            if (const Id cell = mesh.cellsAround(vertex).front();
                geometry.sideAt(cell, mesh.vertices()[vertex]) == side)
                points.push_back(mesh.vertices()[vertex]);
        problem.beta[side](points);
    }
}

Notice underResolved(const Model& model, const std::string& finding, const std::optional<Place>& place) {
    return {"under-resolved",
            "",
            finding,
            "Try mesh.n = " + std::to_string(2 * model.scene.mesh.n) + ".",
            {place, {{Remedy::FinerMesh}}}};
}

void checkThinSides(Model& model) {
    const Grid& grid = model.mesh().grid();
    for (int axis = 0; axis < grid.dimension; ++axis) {
        const int count = grid.counts[axis];
        if (count < 4 && count * model.setup.degree() <= 6 && 2 * count < model.scene.mesh.n)
            return model.warnings.push_back(underResolved(
                model,
                "The box is so thin that only " + std::to_string(count) + " cells lie across it, along " + "xyz"[axis] +
                    ". That is too few to trust, unless the solution is nearly linear across it.",
                {}));
    }
}

void addWarnings(Model& model) {
    const Mesh& mesh = model.mesh();
    model.warnings = model.problem().warnings;
    if (model.geometry().interface().empty())
        model.warnings.emplace_back(
            "no-interface", "",
            std::string("The level set does not change sign in the box, so all of it is on the ") +
                nameOf(model.geometry().sideOf(0)) + " side.",
            "");
    checkThinSides(model);

    model.underResolved = underResolvedCells(model.geometry());
    if (const std::size_t count = model.underResolved.size(); count > 0) {
        const Place place{model.geometry().cut(model.underResolved[0]).interface.centroid(), mesh.dimension()};
        model.warnings.push_back(
            underResolved(model,
                          "The interface has a corner, a crossing or a feature finer than the mesh in " +
                              (count == 1 ? "1 cell, near "
                                          : groupedText(static_cast<long long>(count)) + " cells, the first near ") +
                              place.text() + ". The error may be larger there.",
                          place));
    }

    std::vector<std::string> reasons;
    for (const DrawingFault& fault : model.problem().drawingFaults) {
        model.underResolved.push_back(mesh.locate(fault.at));
        if (std::find(reasons.begin(), reasons.end(), fault.reason) != reasons.end())
            continue;
        reasons.push_back(fault.reason);
        const Place place{fault.at};
        model.warnings.emplace_back("under-resolved", "",
                                    "Near " + place.text() + " " + fault.reason +
                                        ". Check that the interface is what you meant, or move or add points.",
                                    "", Help{place, {}});
    }
    std::sort(model.underResolved.begin(), model.underResolved.end());
    model.underResolved.erase(std::unique(model.underResolved.begin(), model.underResolved.end()),
                              model.underResolved.end());
}

Needs needsOfMesh(const Scene& scene) {
    return {.dimension = scene.domain.dimension,
            .polygons = scene.mesh.kind == MeshKind::Voronoi,
            .unstructured = scene.mesh.kind == MeshKind::Voronoi || scene.mesh.kind == MeshKind::Delaunay};
}

Needs needsOf(const Model& model) {
    const Problem& problem = model.problem();
    Needs needs = needsOfMesh(model.scene);
    needs.variableBeta = problem.hasVariableBeta();
    Rule sample;
    for (const Facet& facet : model.geometry().interface())
        sample.append(facet.rule);
    if (!sample.empty()) {
        const std::array<bool, 2> jumps = problem.jumpsOn(sample);
        needs.valueJump = jumps[0];
        needs.fluxJump = jumps[1];
    }
    return needs;
}

} // namespace

Model makeModel(const Scene& scene, std::shared_ptr<const Mesh> mesh, const Control& control) {
    Model model;
    model.scene = scene;
    checkLimits(scene);
    model.setup.settings = settle(scene.method, scene.domain.dimension);
    const Budget budget = checkBudget(scene, model.setup.settings);
    control.report("Reading the formulas", 0);
    model.setup.problem = std::make_shared<Problem>(scene);
    const Stopwatch stopwatch;
    control.report("Meshing", 0);
    if (memoryHerald != nullptr)
        memoryHerald(0.4 * budget.bytes, control); // the estimate errs on the high side
    if (!mesh)
        mesh = makeMesh(scene.domain, scene.mesh, control);
    if (const Method& method = *model.setup.settings.method;
        method.remesh != nullptr && obstacle(method, needsOfMesh(scene)).empty())
        mesh = method.remesh(*mesh, *model.problem().levelSet, control);
    control.report("Cutting", 0.05);
    model.setup.geometry =
        std::make_shared<CutMesh>(std::move(mesh), model.problem().levelSet,
                                  Accuracy::forDegree(model.setup.degree(), scene.domain.dimension), control);
    checkBetaAtVertices(model.problem(), model.geometry());
    model.setup.needs = needsOf(model);
    addWarnings(model);
    model.seconds = stopwatch.seconds();
    return model;
}

Model makeModel(const Scene& scene, const Control& control) {
    return makeModel(scene, nullptr, control);
}

Id cellAt(const Model& model, const Point& point, const std::string& key) {
    const Problem& problem = model.problem();
    if (!point.allFinite() || !problem.box.contains(point, problem.levelSet->tolerance()))
        throw badInput(key, placeText(point, point.z() == 0 ? problem.dimension : 3) +
                                " lies outside the box, which runs from " +
                                placeText(problem.box.min, problem.dimension) + " to " +
                                placeText(problem.box.max, problem.dimension) + ".");
    return model.mesh().locate(point);
}

} // namespace ifelab
