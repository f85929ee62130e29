#include "core/solution/budget.h"

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/mesh/generate.h"
#include "core/runtime/machine.h"
#include "core/solvers/linear_solver.h"

namespace ifelab {

Budget estimateBudget(const Scene& scene, const MethodSettings& settings) {
    const int dimension = scene.domain.dimension;
    const int degree = settings.degree;
    const double squares = Grid::over(boxOf(scene.domain), dimension, scene.mesh.squares()).size();
    const double cells = squares * (dimension == 3 ? 6 : scene.mesh.kind == MeshKind::Voronoi ? 1 : 2);
    const double local = Monomials::of(dimension, degree).size();
    double unknowns = squares * std::pow(degree, dimension);
    double entries = 0.6 * cells * local * local;
    double basis = 0;
    double separator = 1; // how much thicker than one layer of nodes a cut through the mesh is
    if (settings.method->layout == Method::Layout::Discontinuous) {
        unknowns = cells * local;
        entries = unknowns * local * (dimension + 2);
        separator = 1.5;
    } else if (settings.method->layout == Method::Layout::OnePerFace) {
        unknowns = cells * (dimension + 1) / 2;
        entries = cells * local * local;
    } else if (settings.method->layout == Method::Layout::OnePerCell) {
        const double patch = 1.2 * settings.number("patch_size");
        unknowns = cells;
        entries = cells * patch * (dimension == 3 ? 10 : 5);
        basis = cells * patch * local;
        // Where no two cells are alike, each host has a block of its own for itself and for each neighbour.
        if (scene.mesh.kind == MeshKind::Delaunay || scene.mesh.kind == MeshKind::Voronoi)
            basis += cells * (scene.mesh.kind == MeshKind::Voronoi ? 13 : 6) * (local * local + 16);
        separator = std::pow(patch, 1.0 / dimension);
    }
    // Nested dissection fills n log n entries in 2D and n^(4/3) in 3D.
    const double fill = separator * separator *
                        (dimension == 2 ? 2 * unknowns * std::log2(unknowns + 1) : 5 * std::pow(unknowns, 4.0 / 3));
    const bool hasOneSetOfNodes =
        settings.method->layout == Method::Layout::Nodal || settings.method->layout == Method::Layout::OnePerFace;
    const bool isSymmetric = !settings.options.contains("scheme") || settings.symmetry() == -1;
    const bool iterates =
        isSymmetric && prefersIteration({unknowns, entries, dimension, degree, hasOneSetOfNodes,
                                         scene.time ? LinearSolver::Use::Often : LinearSolver::Use::Once});
    const double solver = !iterates                         ? (30 * entries + 10 * fill) * (isSymmetric ? 1 : 2)
                          : degree == 1 && hasOneSetOfNodes ? 18 * entries
                                                            : 30 * entries + 130 * unknowns;
    // In space the cut cells' rules and patches weigh as much as all the rest. This is for a ball of half the box's
    // width.
    const double cuts = dimension == 2 ? 0 : 6 * std::pow(squares, 2.0 / 3) * local * (4000 + 200 * local);
    return {cells, unknowns, (60 + 8 * local) * cells + 100 * unknowns + 8 * basis + cuts + solver};
}

Budget checkBudget(const Scene& scene, const MethodSettings& settings) {
    const Budget budget = estimateBudget(scene, settings);
    if (budget.unknowns > limits::unknowns)
        throw badInput("mesh.n", "at degree " + std::to_string(settings.degree) + " this gives about " +
                                     groupedText(std::llround(budget.unknowns)) + " unknowns, and the limit is " +
                                     groupedText(std::llround(limits::unknowns)) +
                                     ". Choose a coarser mesh or a lower degree.")
            .offering({{Remedy::CoarserMesh}, {Remedy::LowerDegree}});
    requireMemory(budget.bytes);
    return budget;
}

} // namespace ifelab
