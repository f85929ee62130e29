#include "core/solvers/vertex_patches.h"

#include "core/base/marks.h"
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

std::vector<Id> patchRound(Id vertex, const Space& space, const CutMesh& geometry) {
    std::vector<Id> patch;
    for (const Id cell : space.mesh->cellsAround(vertex)) {
        const std::span<const Id> corners = space.mesh->verticesOf(cell);
        const auto corner = std::find(corners.begin(), corners.end(), vertex) - corners.begin();
        const std::span<const Id> dofs = space.cellDofs[cell];
        for (std::size_t k = 0; k < dofs.size(); ++k)
            if (dofs[k] < space.freeCount && (geometry.isCut(cell) || space.reference().nodes[k][corner] > 0))
                patch.push_back(dofs[k]);
    }
    sortUnique(patch);
    return patch;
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
    : rows_(matrix), repeats_(matrix.rows()), scales_(matrix.rows()) {
    const CutMesh& geometry = *discretisation.form.geometry;
    std::vector<Id> vertices = verticesOfCutCells(geometry);
    std::vector<std::span<Id>> clustered;
    clusterVertices(geometry.mesh(), vertices, std::min(6, static_cast<int>(std::bit_width(vertices.size() / 32))),
                    clustered);
    clusters_.resize(clustered.size());
    forEach(countOf(clusters_), 1, control, [&](Id k) {
        for (const Id vertex : clustered[k])
            clusters_[k].patches.add(patchRound(vertex, discretisation.space, geometry));
    });
    colour(control);
    forEach(countOf(touched_), 2048, control, [&](Id k) {
        const Id row = touched_[k];
        const RowFinder::Row own = rows_[row];
        repeats_[row] = row > 0 && own.shift == 0 && rows_[row - 1].shift == 0 &&
                                std::ranges::equal(own.columns, rows_[row - 1].columns)
                            ? 1
                            : 0;
        scales_[row] =
            1 / std::sqrt(own.values[std::ranges::lower_bound(own.columns, row - own.shift) - own.columns.begin()]);
    });
    for (Cluster& cluster : clusters_) { // on this thread, whose heap has room
        for (Id patch = 0; patch < cluster.patches.count(); ++patch)
            cluster.factorStarts.push_back(cluster.factorStarts.back() + packedSize(countOf(cluster.patches[patch])));
        cluster.factors.reserve(cluster.factorStarts.back());
    }
    std::atomic<bool> definite = true;
    forEach(countOf(clusters_), 1, control, [&](Id k) {
        if (definite && !factorise(clusters_[k], control))
            definite = false;
    });
    definite_ = definite;
}

void VertexPatches::colour(const Control& control) {
    std::vector<std::uint64_t> readBy(rows_.count()); // a bit for each colour
    std::vector<Id> lastCluster(rows_.count(), none);
    std::vector<Id> colourOf;
    for (const Cluster& cluster : clusters_) {
        control.check();
        std::uint64_t taken = 0;
        for (const Id row : cluster.patches.items)
            taken |= readBy[row];
        const Id number = countOf(colourOf);
        const std::uint64_t bit = std::uint64_t{1} << colourOf.emplace_back(std::countr_one(taken));
        for (const Id row : cluster.patches.items)
            if (std::exchange(lastCluster[row], number) != number)
                for (const Id column : rows_[row].columns)
                    readBy[column + rows_[row].shift] |= bit;
    }
    colours_ =
        transposed(countOf(colourOf), std::ranges::max(colourOf) + 1, [&](Id k) { return std::array{colourOf[k]}; });
    for (Id row = 0; row < rows_.count(); ++row)
        if (readBy[row] != 0)
            touched_.push_back(row);
}

bool VertexPatches::factorise(Cluster& cluster, const Control& control) const {
    Matrix block;
    Matrix noBorder;
    for (Id patch = 0; patch < cluster.patches.count(); ++patch) {
        control.check();
        const std::span<const Id> rows = cluster.patches[patch];
        block.setZero(paddedRows(countOf(rows)), countOf(rows));
        {
            const Marks placeOf(rows_.count());
            for (Id j = countOf(rows) - 1; j >= 0; --j) { // upwards, so that only the lower triangle has places
                placeOf[rows[j]] = j;
                const auto [columns, values, shift, unused] = rows_[rows[j]];
                for (Id k = countOf(columns) - 1; k >= 0 && columns[k] + shift >= rows[j]; --k)
                    if (const Id column = columns[k] + shift; placeOf[column] != none)
                        block(placeOf[column], j) = scales_[column] * values[k] * scales_[rows[j]];
            }
            for (const Id row : rows)
                placeOf[row] = none;
        }
        if (!eliminateSeparator(block, noBorder, control))
            return false;
        appendPacked(block, cluster.factors);
    }
    return true;
}

void VertexPatches::relax(const Cluster& cluster, Id patch, const Vector& b, Vector& x) const {
    const std::span<const Id> rows = cluster.patches[patch];
    thread_local std::vector<double> kept;
    std::vector<double>& step = kept;
    step.assign(paddedRows(countOf(rows)), 0.0);
    const float* factor = cluster.factors.data() + cluster.factorStarts[patch];
    const std::size_t share = packedSize(countOf(rows)) / std::max<std::size_t>(rows.size(), 1);
    forProducts(rows_, repeats_, rows, x, [&](std::size_t k, double product) {
        step[k] = scales_[rows[k]] * (b[rows[k]] - product);
        for (std::size_t entry = k * share; entry < (k + 1) * share; entry += 16) // the factor arrives meanwhile
            __builtin_prefetch(factor + entry, 0, 2);
    });
    solvePacked(factor, countOf(rows), step.data());
    for (std::size_t k = 0; k < rows.size(); ++k)
        x[rows[k]] += scales_[rows[k]] * step[k];
}

void VertexPatches::sweep(bool forwards, const Vector& b, Vector& x, const Control& control) const {
    for (Id turn = 0; turn < colours_.count(); ++turn) {
        const std::span<const Id> clusters = colours_[forwards ? turn : colours_.count() - 1 - turn];
        forEach(countOf(clusters), 1, control, [&](Id k) {
            const Cluster& cluster = clusters_[clusters[k]];
            for (Id patch = 0, count = cluster.patches.count(); patch < count; ++patch)
                relax(cluster, forwards ? patch : count - 1 - patch, b, x);
        });
    }
}

void VertexPatches::forwards(const Vector& b, Vector& x, Vector& residual, const Control& control) const {
    sweep(true, b, x, control);
    forRuns(countOf(touched_), 2048, control, [&](Id first, Id last) {
        const std::span<const Id> rows = std::span(touched_).subspan(first, last - first);
        forProducts(rows_, repeats_, rows, x,
                    [&](std::size_t k, double product) { residual[rows[k]] = b[rows[k]] - product; });
    });
}

void VertexPatches::backwards(const Vector& b, Vector& x, const Control& control) const {
    sweep(false, b, x, control);
}

} // namespace ifelab
