#include "core/mesh/generate.h"

namespace ifelab {
namespace {

void addLatticePoints(const Grid& grid, std::vector<Point>& points) {
    std::array<std::vector<double>, 3> lines{{{}, {}, {0.0}}};
    for (int axis = 0; axis < grid.dimension; ++axis) {
        const int count = grid.counts[axis];
        lines[axis].resize(count + 1);
        for (int i = 0; i <= count; ++i) // exact at both ends, and symmetric about the middle
            lines[axis][i] = i == 0       ? grid.box.min[axis]
                             : i == count ? grid.box.max[axis]
                                          : (grid.box.min[axis] * (count - i) + grid.box.max[axis] * i) / count;
    }
    for (const double z : lines[2])
        for (const double y : lines[1])
            for (const double x : lines[0])
                points.emplace_back(x, y, z);
}

/// The vertices of one square's cells, relative to its first corner.
std::vector<Id> pattern(const Grid& grid) {
    const Id row = grid.counts[0] + 1;
    if (grid.dimension == 2 && grid.diagonal == Diagonal::Rising)
        return {0, 1, row + 1, 0, row + 1, row};
    if (grid.dimension == 2)
        return {0, 1, row, 1, row + 1, row};
    std::array<Id, 3> steps{1, row, row * (grid.counts[1] + 1)};
    std::vector<Id> offsets;
    do
        offsets.insert(offsets.end(), {0, steps[0], steps[0] + steps[1], steps[0] + steps[1] + steps[2]});
    while (std::next_permutation(steps.begin(), steps.end()));
    return offsets;
}

} // namespace

Box boxOf(const Domain& domain) {
    return {Point(domain.min.data()), Point(domain.max.data())};
}

std::shared_ptr<const Mesh> structuredMesh(const Grid& grid, const Control& control) {
    const std::vector<Id> offsets = pattern(grid);
    const int corners = grid.dimension + 1;
    Lists cells;
    const auto addCells = [&] {
        cells = Lists::uniform(grid.size() * (countOf(offsets) / corners), corners);
        control.check();
        Id* next = cells.items.data();
        for (int k = 0; k < grid.counts[2]; ++k)
            for (int j = 0; j < grid.counts[1]; ++j)
                for (int i = 0; i < grid.counts[0]; ++i)
                    for (const Id offset : offsets)
                        *next++ = offset + i + (grid.counts[0] + 1) * (j + (grid.counts[1] + 1) * k);
    };
    std::vector<Point> vertices;
    vertices.reserve(grid.vertexCount()); // on this thread, whose heap has room
    together(addCells, [&] { addLatticePoints(grid, vertices); });
    return std::make_shared<Mesh>(grid, std::move(vertices), std::move(cells), countOf(offsets) / corners,
                                  Mesh::Descent(), control);
}

std::shared_ptr<const Mesh> makeMesh(const Domain& domain, const MeshChoice& choice, const Control& control) {
    const Grid grid = Grid::over(boxOf(domain), domain.dimension, choice.squares(), choice.diagonal);
    if (choice.kind == MeshKind::Delaunay)
        return delaunayMesh(grid, control);
    return choice.kind == MeshKind::Voronoi ? voronoiMesh(grid, control) : structuredMesh(grid, control);
}

} // namespace ifelab
