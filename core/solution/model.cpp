#include "core/solution/model.h"

#include "core/mesh/generate.h"
#include "core/runtime/stopwatch.h"
#include "core/solution/budget.h"
#include "core/solution/tolerance.h"
#include "core/solution/warnings.h"

namespace ifelab {
namespace {

/// Quadrature points are inside the cells, so they would miss a beta that vanishes at a vertex or along the boundary.
void checkBetaAtVertices(const Problem& problem, const CutMesh& geometry) {
    const Mesh& mesh = geometry.mesh();
    for (const Side side : problem.solids) {
        if (problem.materials[side].conductivity().constant())
            continue;
        std::vector<Point> points;
        for (Id vertex = 0; vertex < countOf(mesh.vertices()); ++vertex)
            if (const Id cell = mesh.cellsAround(vertex).front();
                geometry.sideAt(cell, mesh.vertices()[vertex]) == side)
                points.push_back(mesh.vertices()[vertex]);
        problem.materials[side].conductivity()(points);
    }
}

Needs needsOf(const Model& model, const Control& control) {
    const Problem& problem = model.problem();
    Needs needs = needsOfMesh(model.scene);
    needs.variableBeta = problem.hasVariableBeta();
    needs.reaction = problem.hasReaction();
    needs.time = !problem.isSteady();
    needs.resistance = problem.contact.hasResistance();
    const std::array<bool, 2> jumps = problem.jumpsOn(model.geometry().interface(), control);
    needs.valueJump = jumps[0];
    needs.fluxJump = jumps[1];
    return needs;
}

/// Cuts the base mesh, or the cells that the method makes from it.
std::shared_ptr<const CutMesh> cutAnew(const Model& model, const Control& control) {
    const Method& method = *model.setup.settings.method;
    const bool remeshes = method.remesh != nullptr && obstacle(method, needsOfMesh(model.scene)).empty();
    std::shared_ptr<const Mesh> mesh =
        remeshes ? method.remesh(*model.baseMesh, *model.problem().levelSet, control) : model.baseMesh;
    const bool separates = method.separatesPieces != nullptr && method.separatesPieces(model.setup.settings);
    return std::make_shared<CutMesh>(std::move(mesh), model.problem().partition,
                                     Accuracy::forDegree(model.setup.degree(), model.problem().dimension),
                                     separates ? Grouping::Connected : Grouping::BySide, control);
}

void requireSomethingToSolve(const Model& model, const CutMesh& geometry) {
    if (!model.problem().partition->hasVoids() || !geometry.sidesAmong(0, geometry.mesh().cellCount()).empty())
        return;
    throw badInput(
        model.scene.tableOf(geometry.sideOf(0)) + ".void",
        "voids fill the whole box, so nothing is left to solve. Make a void smaller, or give it a material.");
}

void setGeometry(Model& model, std::shared_ptr<const CutMesh> geometry, const Control& control) {
    requireSomethingToSolve(model, *geometry);
    CutMesh::Roughness isRough = model.problem().interfaceRoughness();
    model.setup.geometry = isRough ? geometry->withFinerInterface(std::move(isRough), control) : std::move(geometry);
    checkBetaAtVertices(model.problem(), model.geometry());
    model.setup.needs = needsOf(model, control);
    setWarnings(model);
}

} // namespace

Model makeModel(const Scene& scene, const Control& control, const Moment& moment, std::shared_ptr<const Mesh> mesh) {
    Model model;
    model.scene = scene;
    checkLimits(scene);
    requireBisectable(scene);
    model.setup.settings = settle(scene.method, scene.domain.dimension);
    checkBudget(scene, model.setup.settings);
    control.report("Reading the formulas", 0);
    model.setup.problem = std::make_shared<Problem>(scene, moment);
    const Stopwatch stopwatch;
    control.report("Meshing", 0);
    model.baseMesh = mesh ? std::move(mesh) : makeMesh(scene.domain, scene.mesh, control);
    control.report("Cutting", 0.05);
    setGeometry(model, cutAnew(model, control), control);
    model.seconds = stopwatch.seconds();
    return model;
}

Model refinedModel(const Model& earlier, std::shared_ptr<const Mesh> finer, const Control& control) {
    const Stopwatch stopwatch;
    Model model = earlier;
    model.baseMesh = std::move(finer);
    setGeometry(model, cutAnew(model, control), control);
    model.seconds = stopwatch.seconds();
    return model;
}

Model modelAt(const Model& earlier, const Moment& moment, const Control& control) {
    const Stopwatch stopwatch;
    Model model = earlier;
    model.setup.problem = std::make_shared<Problem>(earlier.problem(), model.scene, moment);
    if (model.problem().changes.interface) {
        setGeometry(model, cutAnew(model, control), control);
    } else if (const Changes& changes = model.problem().changes; changes.coefficients || changes.jumps) {
        setGeometry(model, earlier.setup.geometry, control);
    } else if (changes.walls) {
        setWarnings(model);
    }
    model.seconds = stopwatch.seconds();
    return model;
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
