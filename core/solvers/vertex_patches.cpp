#include "core/solvers/vertex_patches.h"

#include "core/algebra/index_set.h"
#include "core/algebra/patch_smoother.h"
#include "core/runtime/pool.h"

#include <bit>

namespace ifelab {
namespace {

/// The vertices of the cut cells, in at most 64 compact clusters.
std::vector<std::vector<Id>> clustersOf(const CutMesh& geometry) {
    AscendingSet found(countOf(geometry.mesh().vertices()));
    for (const Id cell : geometry.cutCells())
        for (const Id vertex : geometry.mesh().verticesOf(cell))
            found.insert(vertex);
    const std::vector<Id> vertices = found.drained();
    std::vector<Box> places(vertices.size());
    for (Id k = 0; const Id vertex : vertices)
        places[k++].include(geometry.mesh().vertices()[vertex]);
    const Id size = std::max<Id>(32, std::bit_ceil(vertices.size()) / 64);
    std::vector<std::vector<Id>> clusters(runCount(countOf(vertices), size));
    Id leaf = 0;
    BoxTree(places).forWhere([](const Box&) { return true; },
                             [&](Id k) { clusters[leaf++ / size].push_back(vertices[k]); });
    std::ranges::for_each(clusters, sortUnique);
    return clusters;
}

/// The degrees of freedom of the free piece that holds a vertex, of those that border on it, and of those that hold no
/// vertex. Leaving out the far side of a thin layer halves the work on its patches.
std::vector<Id> dofsNear(Id vertex, const Space& space, const CutMesh& geometry, Id cell) {
    const CellPieces& cut = geometry.cut(cell);
    const Mesh& mesh = *space.mesh;
    const auto pieceAt = [&](Id corner) {
        return cut.pieceAt(mesh.vertices()[corner], mesh.centroid(cell) - mesh.vertices()[corner]);
    };
    std::vector<bool> isWanted(cut.count(), true);
    for (const Id corner : mesh.verticesOf(cell))
        isWanted[pieceAt(corner)] = false;
    const int own = pieceAt(vertex);
    for (const CellPieces::Border& border : cut.borders)
        if (std::ranges::count(border.pieces, own) > 0)
            isWanted[border.pieces[0]] = isWanted[border.pieces[1]] = true;
    std::vector<Id> dofs;
    geometry.forPieces(cell, [&](int piece, Side) {
        for (Id k = 0; k < countOf(space.cellDofs[cell]) && isWanted[piece]; ++k)
            if (!space.element(cell).coefficients[piece].col(k).isZero(0))
                dofs.push_back(space.cellDofs[cell][k]);
    });
    return dofs;
}

/// The unknowns of a vertex's patch, in groups in the order of elimination: those of each cut cell, and last those of
/// the uncut cells. `taken` is scratch memory.
Lists patchRound(Id vertex, const Space& space, Id unknowns, const CutMesh& geometry, IndexSet& taken) {
    constexpr Id smallestGroup = 6;
    std::vector<Id> cutCells;
    std::vector<Id> ofUncut;
    for (const Id cell : space.mesh->cellsAround(vertex)) {
        if (geometry.isCut(cell)) {
            cutCells.push_back(cell);
            continue;
        }
        const std::span<const Id> corners = space.mesh->verticesOf(cell);
        const auto corner = std::find(corners.begin(), corners.end(), vertex) - corners.begin();
        const std::span<const Id> dofs = space.cellDofs[cell];
        for (std::size_t k = 0; k < dofs.size(); ++k)
            if (dofs[k] < unknowns && space.reference().nodes[k][corner] > 0)
                ofUncut.push_back(dofs[k]);
    }
    sortUnique(ofUncut);
    Lists reversed; // built backwards, since an unknown that several cells share must wait for the last of them
    taken.truncate(0);
    const auto take = [&](std::span<const Id> dofs) {
        for (Id k = countOf(dofs) - 1; k >= 0; --k)
            if (dofs[k] < unknowns)
                taken.insert(dofs[k]);
        if (countOf(taken.members()) >= reversed.starts.back() + smallestGroup)
            reversed.starts.push_back(countOf(taken.members()));
    };
    take(ofUncut);
    std::for_each(cutCells.rbegin(), cutCells.rend(), [&](Id cell) {
        if (space.isFree(cell) && geometry.cut(cell).count() > 2)
            take(dofsNear(vertex, space, geometry, cell));
        else
            take(space.cellDofs[cell]);
    });
    reversed.items = taken.members();
    if (countOf(reversed.items) > reversed.starts.back())
        reversed.add({});
    std::ranges::reverse(reversed.items);
    std::ranges::reverse(reversed.starts);
    for (Id& start : reversed.starts)
        start = countOf(reversed.items) - start;
    return reversed;
}

} // namespace

std::unique_ptr<Smoother> vertexPatchSmoother(const StencilMatrix& matrix, const Discretisation& discretisation,
                                              const Control& control) {
    const CutMesh& geometry = *discretisation.form.geometry;
    const std::vector<std::vector<Id>> clusters = clustersOf(geometry);
    std::vector<std::vector<Lists>> patches(clusters.size());
    Pool<IndexSet> scratch(matrix.rows());
    forEach(countOf(clusters), 1, control, [&](Id k) {
        for (const Id vertex : clusters[k])
            patches[k].push_back(patchRound(vertex, discretisation.space, matrix.rows(), geometry, *scratch.borrow()));
    });
    return patchSmoother(matrix, patches, control);
}

} // namespace ifelab
