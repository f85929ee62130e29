#include "core/mesh/mesh.h"

#include <bit>
#include <stdexcept>

namespace ifelab {

Grid Grid::over(const Box& box, int dimension, int n, Diagonal diagonal) {
    Grid grid{.dimension = dimension, .box = box, .diagonal = diagonal};
    for (int axis = 0; axis < dimension; ++axis) // the margin keeps rounding from deciding halves
        grid.counts[axis] =
            std::max(2, static_cast<int>(std::lround(n * box.extent()[axis] / box.longestSide() + 1e-6)));
    return grid;
}

Point Grid::spacing() const {
    const Point extent = box.extent();
    return {extent.x() / counts[0], extent.y() / counts[1], dimension == 3 ? extent.z() / counts[2] : 1};
}

Mesh::Mesh(Grid grid, std::vector<Point> vertices, Lists cells, int period, Descent descent, const Control& control)
    : grid_(std::move(grid)), vertices_(std::move(vertices)), cells_(std::move(cells)),
      wallsOfVertices_(vertices_.size()), period_(period), descent_(std::move(descent)),
      smallestSize_(descent_.sizes.empty() ? grid_.h() : std::ranges::min(descent_.sizes)) {
    checkCells();
    const auto survey = [&] {
        for (std::size_t vertex = 0; vertex < vertices_.size(); ++vertex) {
            for (int axis = 0; axis < dimension(); ++axis) {
                const double place = vertices_[vertex][axis];
                wallsOfVertices_[vertex] |= (place <= grid_.box.min[axis]   ? 1
                                             : place >= grid_.box.max[axis] ? 2
                                                                            : 0)
                                            << 2 * axis;
            }
        }
        for (Id cell = 0, count = cellCount(); cell < count; ++cell) {
            control.checkAt(cell);
            unsigned touches = 0;
            for (const Id vertex : cells_[cell])
                touches |= wallsOfVertices_[vertex];
            if (touches != 0)
                boundaryCells_.push_back(cell);
        }
        for (Id cell = 0; cell < cellCount() && period_ == 0; ++cell)
            overhang_ = overhang_.cwiseMax(bounds(cell).extent() / 2);
    };
    const auto link = [&] {
        cellsAround_ =
            transposed(cellCount(), countOf(vertices_), checked([&](Id cell) { return cells_[cell]; }, control));
    };
    together(survey, link);
    std::vector<Id> steps;
    for (Id cell = 0; cell < period_; ++cell) {
        for (int face = 0; face < faceCount(cell); ++face) {
            const Id model = wallOf(cell, face) == none ? cell : cellCount() - period_ + cell;
            steps.push_back(neighbour(model, face) - model);
        }
    }
    steps_ = std::move(steps);
}

void Mesh::checkCells() {
    if (dimension() == 3)
        return;
    bool triangles = true;
    bool parallelograms = true;
    for (Id cell = 0; cell < (period_ > 0 ? period_ : cellCount()); ++cell) {
        double area = 0;
        for (int k = 0; k < partCount(cell); ++k)
            area += cross(part(cell, k).edge(0, 1), part(cell, k).edge(0, 2)).z();
        if (area < 0)
            throw std::invalid_argument("cell " + std::to_string(cell) + " of the mesh runs clockwise");
        triangles = triangles && faceCount(cell) == 3;
        parallelograms = parallelograms && faceCount(cell) == 4 &&
                         (part(cell, 0).edge(0, 1) + part(cell, 1).edge(1, 2)).squaredNorm() < 1e-20 * area;
    }
    shape_ = triangles ? CellShape::Simplex : parallelograms ? CellShape::Parallelogram : CellShape::Polygon;
}

std::vector<Mesh::WallFace> Mesh::wallFaces() const {
    std::vector<WallFace> faces;
    for (const Id cell : boundaryCells_)
        for (int face = 0; face < faceCount(cell); ++face)
            if (const int wall = wallOf(cell, face); wall != none)
                faces.push_back({cell, face, wall});
    return faces;
}

int Mesh::wallOf(Id cell, int face) const {
    const std::span<const Id> all = cells_[cell];
    const auto wallsOf = [&](int k) { return wallsOfVertices_[all[k < countOf(all) ? k : k - countOf(all)]]; };
    const unsigned walls =
        wallsOf(face + 1) & (dimension() == 2 ? wallsOf(face) : wallsOf(face + 2) & wallsOf(face + 3));
    return walls == 0 ? none : std::countr_zero(walls);
}

std::vector<Id> Mesh::touching(Id cell) const {
    std::vector<Id> cells;
    for (const Id vertex : verticesOf(cell))
        cells.insert(cells.end(), cellsAround(vertex).begin(), cellsAround(vertex).end());
    sortUnique(cells);
    std::erase(cells, cell);
    return cells;
}

std::array<Id, 3> Mesh::faceVertices(Id cell, int face) const {
    const std::span<const Id> all = cells_[cell];
    if (dimension() == 2) {
        const auto [first, second] = std::minmax(all[face], all[face + 1 < countOf(all) ? face + 1 : 0]);
        return {first, second, none};
    }
    const std::array<Id, 3> vertices{all[(face + 1) % 4], all[(face + 2) % 4], all[(face + 3) % 4]};
    const auto [least, most] = std::ranges::minmax(vertices);
    return {least, vertices[0] ^ vertices[1] ^ vertices[2] ^ least ^ most, most};
}

Simplex Mesh::face(Id cell, int face) const {
    const std::array<Id, 3> vertices = faceVertices(cell, face);
    Simplex simplex{dimension() - 1};
    for (int k = 0; k < dimension(); ++k)
        simplex.corners[k] = vertices_[vertices[k]];
    return simplex;
}

Point Mesh::outwardNormal(Id cell, int face) const {
    const std::span<const Id> all = cells_[cell];
    if (dimension() == 2) {
        const Point along = vertices_[all[(face + 1) % all.size()]] - vertices_[all[face]];
        return Point(along.y(), -along.x(), 0).normalized();
    }
    const Eigen::Matrix3d gradients = part(cell).barycentricGradients();
    return (face == 0 ? Point(gradients.colwise().sum()) : Point(-gradients.row(face - 1))).normalized();
}

Id Mesh::neighbour(Id cell, int face) const {
    if (!steps_.empty())
        return wallOf(cell, face) == none ? cell + steps_[cell % period_ * faceCount(cell) + face] : none;
    const std::array<Id, 3> vertices = faceVertices(cell, face);
    const std::span<const Id> second = cellsAround(vertices[1]);
    auto match = second.begin();
    for (const Id other : cellsAround(vertices[0])) { // both lists ascend
        while (*match < other && match + 1 != second.end())
            ++match;
        if (*match == other && other != cell &&
            (vertices[2] == none || std::ranges::find(cells_[other], vertices[2]) != cells_[other].end()))
            return other;
    }
    return none;
}

std::vector<Point> Mesh::corners(Id cell) const {
    std::vector<Point> points;
    for (const Id vertex : cells_[cell])
        points.push_back(vertices_[vertex]);
    return points;
}

double Mesh::measure(Id cell) const {
    double sum = 0;
    for (int k = 0; k < partCount(cell); ++k)
        sum += part(cell, k).measure();
    return sum;
}

Point Mesh::centroid(Id cell) const {
    if (partCount(cell) == 1)
        return part(cell).centroid();
    Point moment = Point::Zero();
    for (int k = 0; k < partCount(cell); ++k)
        moment += part(cell, k).measure() * part(cell, k).centroid();
    return moment / measure(cell);
}

double Mesh::diameter(Id cell) const {
    double squared = 0;
    const std::span<const Id> all = cells_[cell];
    for (std::size_t k = 1; k < all.size(); ++k)
        for (const Id earlier : all.first(k))
            squared = std::max(squared, (vertices_[all[k]] - vertices_[earlier]).squaredNorm());
    return std::sqrt(squared);
}

// Twice the height equals the hypotenuse of a right isosceles triangle, so on square grids these are the diameters.

double Mesh::penaltyLength(Id cell, int face) const {
    const Simplex simplex = this->face(cell, face);
    const Id other = neighbour(cell, face);
    const double smaller = other == none ? measure(cell) : std::min(measure(cell), measure(other));
    return std::min(simplex.diameter(), 2 * dimension() * smaller / simplex.measure());
}

double Mesh::penaltyLength(Id cell) const {
    double largestFace = 0;
    for (int k = 0; k < faceCount(cell); ++k)
        largestFace = std::max(largestFace, face(cell, k).measure());
    return std::min(diameter(cell), 2 * dimension() * measure(cell) / largestFace);
}

} // namespace ifelab
