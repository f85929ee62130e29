#include "core/solvers/vertex_patches.h"

#include "core/algebra/marks.h"
#include "core/solvers/front_algebra.h"
#include "core/solvers/transfer.h"

#include <atomic>
#include <bit>

namespace ifelab {
namespace {

std::vector<Id> verticesOfCutCells(const CutMesh& geometry) {
    std::vector<Id> vertices;
    for (const Id cell : geometry.cutCells())
        vertices.insert(vertices.end(), geometry.mesh().verticesOf(cell).begin(),
                        geometry.mesh().verticesOf(cell).end());
    return sortedSet(std::move(vertices));
}

/// Halves the vertices across their longest extent, this many times.
void clusterVertices(const Mesh& mesh, std::span<Id> vertices, int halvings, std::vector<std::span<Id>>& clusters) {
    if (halvings == 0) {
        std::sort(vertices.begin(), vertices.end());
        return clusters.push_back(vertices);
    }
    Box box;
    for (const Id vertex : vertices)
        box.include(mesh.vertices()[vertex]);
    int axis = 0;
    box.extent().maxCoeff(&axis);
    std::nth_element(vertices.begin(), vertices.begin() + countOf(vertices) / 2, vertices.end(), [&](Id a, Id b) {
        return std::pair(mesh.vertices()[a][axis], a) < std::pair(mesh.vertices()[b][axis], b);
    });
    clusterVertices(mesh, vertices.first(vertices.size() / 2), halvings - 1, clusters);
    clusterVertices(mesh, vertices.subspan(vertices.size() / 2), halvings - 1, clusters);
}

/// Always the one with the fewest neighbours left goes next, which then become each other's. So a factor stays sparse.
std::vector<Id> byLeastDegree(const Mesh& mesh, const std::vector<Id>& cells) {
    if (cells.size() > 64)
        return cells;
    const auto bitOf = [](std::ptrdiff_t k) { return std::uint64_t{1} << k; };
    std::vector<std::uint64_t> neighbours(cells.size());
    std::vector<Id> left(cells.size());
    for (Id k = 0; k < countOf(cells); ++k) {
        left[k] = k;
        for (int face = 0; face < mesh.faceCount(cells[k]); ++face)
            if (const auto other = std::ranges::find(cells, mesh.neighbour(cells[k], face)); other != cells.end())
                neighbours[k] |= bitOf(other - cells.begin());
    }
    std::vector<Id> order;
    while (!left.empty()) {
        const Id next = std::ranges::min(left, {}, [&](Id k) { return std::popcount(neighbours[k]); });
        std::erase(left, next);
        order.push_back(cells[next]);
        for (const Id k : left)
            if ((neighbours[next] & bitOf(k)) != 0)
                neighbours[k] = (neighbours[k] | neighbours[next]) & ~bitOf(k) & ~bitOf(next);
    }
    return order;
}

/// In groups, in the order of elimination: those of each cut cell, and last those of the uncut ones.
Lists patchRound(Id vertex, const Space& space, const CutMesh& geometry) {
    constexpr std::size_t worthABlock = 6;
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
            if (dofs[k] < space.unknownCount() && space.reference().nodes[k][corner] > 0)
                ofUncut.push_back(dofs[k]);
    }
    sortUnique(ofUncut);
    cutCells = byLeastDegree(*space.mesh, cutCells);
    Lists reversed; // since an unknown that several cells share must wait for the last of them
    const Marks isTaken(space.unknownCount());
    const auto take = [&](std::span<const Id> dofs) {
        for (Id k = countOf(dofs) - 1; k >= 0; --k)
            if (dofs[k] < space.unknownCount() && std::exchange(isTaken[dofs[k]], 0) == none)
                reversed.items.push_back(dofs[k]);
        if (reversed.items.size() >= reversed.starts.back() + worthABlock)
            reversed.add({});
    };
    take(ofUncut);
    std::for_each(cutCells.rbegin(), cutCells.rend(), [&](Id cell) { take(space.cellDofs[cell]); });
    if (countOf(reversed.items) > reversed.starts.back())
        reversed.add({});
    for (const Id dof : reversed.items)
        isTaken[dof] = none;
    std::ranges::reverse(reversed.items);
    std::ranges::reverse(reversed.starts);
    for (Id& start : reversed.starts)
        start = countOf(reversed.items) - start;
    return reversed;
}

/// Calls visit(k, product) with the product of x and each of the rows. Those of one cell have the same columns, so x is
/// gathered once for them all.
template <class Visit>
void forProducts(const RowFinder& matrix, const std::vector<std::uint8_t>& repeats, std::span<const Id> rows,
                 const Vector& x, const Visit& visit) {
    thread_local std::vector<double> kept;
    std::vector<double>& gathered = kept;
    constexpr std::size_t mostAtOnce = 20;
    std::array<double, mostAtOnce> products; // NOLINT(*-member-init): filled before use
    for (std::size_t first = 0, count = 1; first < rows.size(); first += count) {
        count = 1;
        while (count < mostAtOnce && first + count < rows.size() &&
               rows[first + count] == rows[first + count - 1] + 1 && repeats[rows[first + count]] != 0)
            ++count;
        const auto [columns, values, shift, unused] = matrix[rows[first]];
        gathered.resize(std::max(gathered.size(), columns.size()));
        std::transform(columns.begin(), columns.end(), gathered.begin(),
                       [from = x.data() + shift](Id column) { return from[column]; });
        denseProducts(values, static_cast<Id>(count), gathered.data(), countOf(columns), products.data());
        for (std::size_t k = 0; k < count; ++k)
            visit(first + k, products[k]);
    }
}

} // namespace

VertexPatches::VertexPatches(const StencilMatrix& matrix, const Discretisation& discretisation, const Control& control)
    : rows_(matrix), repeats_(matrix.rows()), scales_(Vector::Zero(matrix.rows())) {
    const CutMesh& geometry = *discretisation.form.geometry;
    std::vector<Id> vertices = verticesOfCutCells(geometry);
    std::vector<std::span<Id>> clustered;
    clusterVertices(geometry.mesh(), vertices, std::min(6, static_cast<int>(std::bit_width(vertices.size() / 32))),
                    clustered);
    std::vector<std::vector<Lists>> patches(clustered.size());
    std::vector<std::vector<Id>> rowsOfClusters(clustered.size());
    forEach(countOf(clustered), 1, control, [&](Id k) {
        for (const Id vertex : clustered[k])
            patches[k].push_back(patchRound(vertex, discretisation.space, geometry));
        const Marks isListed(rows_.count());
        for (const Lists& patch : patches[k])
            std::ranges::copy_if(patch.items, std::back_inserter(rowsOfClusters[k]),
                                 [&](Id row) { return std::exchange(isListed[row], 0) == none; });
        for (const Id row : rowsOfClusters[k])
            isListed[row] = none;
    });
    schedule(rowsOfClusters, control);
    forEach(countOf(touched_), 2048, control, [&](Id k) {
        const Id row = touched_[k];
        const RowFinder::Row own = rows_[row];
        repeats_[row] = row > 0 && own.shift == 0 && rows_[row - 1].shift == 0 &&
                                std::ranges::equal(own.columns, rows_[row - 1].columns)
                            ? 1
                            : 0;
    });
    forEach(countOf(band_), 2048, control, [&](Id k) {
        const auto [columns, values, shift, unused] = rows_[band_[k]];
        scales_[band_[k]] =
            1 / std::sqrt(values[std::ranges::lower_bound(columns, band_[k] - shift) - columns.begin()]);
    });
    clusters_.resize(clustered.size());
    std::atomic<bool> definite = true;
    forEach(countOf(clusters_), 1, control, [&](Id k) {
        for (Id patch = 0; patch < countOf(patches[k]) && definite; ++patch) {
            control.check();
            if (std::optional<PatchSolver> solver = PatchSolver::of(patches[k][patch], rows_, scales_))
                clusters_[k].push_back(std::move(*solver));
            else
                definite = false;
        }
    });
    definite_ = definite;
}

/// Two clusters clash if they change the residual of one row in the band.
void VertexPatches::schedule(const std::vector<std::vector<Id>>& rowsOfClusters, const Control& control) {
    std::vector<std::uint64_t> ownedBy(rows_.count()); // a bit for each cluster
    std::vector<std::uint64_t> changedBy(rows_.count());
    for (Id k = 0; k < countOf(rowsOfClusters); ++k) {
        control.check();
        for (const Id row : rowsOfClusters[k]) {
            ownedBy[row] |= std::uint64_t{1} << k;
            const auto [columns, values, shift, unused] = rows_[row];
            for (const Id column : columns)
                changedBy[column + shift] |= std::uint64_t{1} << k;
        }
    }
    std::vector<std::uint64_t> clashes(rowsOfClusters.size());
    for (Id row = 0; row < rows_.count(); ++row) {
        if (changedBy[row] != 0)
            touched_.push_back(row);
        if (ownedBy[row] == 0)
            continue;
        band_.push_back(row);
        for (std::uint64_t bits = changedBy[row]; bits != 0; bits &= bits - 1)
            clashes[std::countr_zero(bits)] |= changedBy[row];
    }
    schedule_ = Schedule(countOf(clashes), [&](Id a, Id b) { return (clashes[a] >> b & 1) != 0; });
}

void VertexPatches::writeResiduals(std::span<const Id> rows, const Vector& b, const Vector& x, Vector& residual,
                                   const Control& control) const {
    forRuns(countOf(rows), 2048, control, [&](Id first, Id last) {
        const std::span<const Id> run = rows.subspan(first, last - first);
        forProducts(rows_, repeats_, run, x,
                    [&](std::size_t k, double product) { residual[run[k]] = b[run[k]] - product; });
    });
}

void VertexPatches::sweep(bool forwards, Vector& residual, Vector& x, const Control& control) const {
    forEach(countOf(band_), 1 << 15, control, [&](Id k) { residual[band_[k]] *= scales_[band_[k]]; });
    schedule_.run(forwards, control, [&](Id k) {
        for (Id patch = 0, count = countOf(clusters_[k]); patch < count; ++patch)
            clusters_[k][forwards ? patch : count - 1 - patch].relax(scales_, residual, x);
    });
}

/// The sweep's own residuals have single precision, whose errors the coarse correction would magnify.
void VertexPatches::forwards(const Vector& b, Vector& x, Vector& residual, const Control& control) const {
    sweep(true, residual, x, control);
    writeResiduals(touched_, b, x, residual, control);
}

void VertexPatches::backwards(const Vector& b, Vector& x, Vector& work, const Control& control) const {
    writeResiduals(band_, b, x, work, control);
    sweep(false, work, x, control);
}

} // namespace ifelab
