// Delaunay and Voronoi meshes. Both are built in units of the grid's squares and mapped onto the box afterwards,
// so they do not depend on its size or position.

#include "core/base/error.h"
#include "core/base/plane.h"
#include "core/mesh/generate.h"

#include <libqhull_r/qhull_ra.h>

#include <map>
#include <random>

namespace ifelab {
namespace {

using Flat = Eigen::Vector2d;
using Triangle = std::array<Id, 3>;

/// Uniform on (-1, 1). The standard's distributions differ between libraries, but its engines do not.
double jitter(std::mt19937& engine) {
    return static_cast<double>(engine()) / 2147483648.0 - 1;
}

/// A call of Qhull can be neither stopped nor shared between cores, so it gets only a band of rows of points. Every
/// empty circle in the box is about one row high. With a margin of a few rows, a band therefore has the same triangles
/// round its own points as the whole set has.
struct Band {
    Id first; ///< the range of its own points
    Id last;
    Id from; ///< the range with the margins
    Id to;

    bool owns(Id point) const { return first <= point && point < last; }
};

std::vector<Band> bandsOf(const std::vector<Id>& rowStarts, int margin) {
    constexpr int pointsInBand = 8192;
    const int rows = countOf(rowStarts) - 1;
    const int height = std::max(2 * margin, pointsInBand / rowStarts[1]);
    const auto start = [&](int row) { return rowStarts[std::clamp(row, 0, rows)]; };
    std::vector<Band> bands;
    for (int row = 0; row < rows; row += height)
        bands.push_back({start(row), start(row + height), start(row - margin), start(row + height + margin)});
    return bands;
}

/// The Delaunay triangles of a band's points together with those of a frame, which are numbered from band.to on. Each
/// is counter-clockwise, and their order does not depend on Qhull's.
std::vector<Triangle> triangulate(const std::vector<Flat>& all, const Band& band, const std::vector<Flat>& frame = {}) {
    std::vector<Flat> points(all.begin() + band.from, all.begin() + band.to);
    points.insert(points.end(), frame.begin(), frame.end());
    const auto state = std::make_unique<qhT>();
    qhT* qh = state.get();
    qh_zero(qh, stderr);
    std::string options = "qhull d Qt Qbb Qz Qc Q12 Pp";
    const int status = qh_new_qhull(qh, 2, countOf(points), points[0].data(), False, options.data(), nullptr, stderr);
    std::vector<Triangle> triangles;
    for (facetT* facet = qh->facet_list; status == 0 && facet->next != nullptr; facet = facet->next) {
        if (facet->upperdelaunay)
            continue;
        Triangle triangle{};
        for (int k = 0; k < 3; ++k)
            triangle[k] = qh_pointid(qh, static_cast<vertexT*>(SETelem_(facet->vertices, k))->point);
        std::sort(triangle.begin(), triangle.end());
        const double area = wedge(points[triangle[1]] - points[triangle[0]], points[triangle[2]] - points[triangle[0]]);
        if (area < 0)
            std::swap(triangle[1], triangle[2]);
        if (std::abs(area) > 1e-9)
            triangles.push_back({band.from + triangle[0], band.from + triangle[1], band.from + triangle[2]});
    }
    qh_freeqhull(qh, False);
    int blocksLeft = 0;
    int bytesLeft = 0;
    qh_memfreeshort(qh, &blocksLeft, &bytesLeft);
    if (status != 0)
        throw unsolvable("mesh", "Qhull could not triangulate the points. Choose another mesh.n.");
    std::sort(triangles.begin(), triangles.end());
    return triangles;
}

std::shared_ptr<const Mesh> meshOnBox(const Grid& grid, const std::vector<Flat>& points, Lists cells) {
    std::vector<Point> vertices(points.size(), Point::Zero());
    for (std::size_t i = 0; i < points.size(); ++i)
        for (int axis = 0; axis < 2; ++axis) // lerp is exact at both ends
            vertices[i][axis] = std::lerp(grid.box.min[axis], grid.box.max[axis], points[i][axis] / grid.counts[axis]);
    return std::make_shared<Mesh>(grid, std::move(vertices), std::move(cells));
}

/// A corner of a Voronoi cell, and what lies across the edge that leaves it: a seed, or a wall numbered below zero.
struct Corner {
    Flat at;
    Id beyond;
};
using Polygon = std::vector<Corner>;

void clipToNearerHalf(Polygon& polygon, const Flat& seed, const Flat& rival, Id rivalId) {
    const auto excess = [&](const Flat& at) { return (at - (seed + rival) / 2).dot(rival - seed); };
    Polygon kept;
    for (std::size_t k = 0; k < polygon.size(); ++k) {
        const Corner& from = polygon[k];
        const Flat& to = polygon[(k + 1) % polygon.size()].at;
        const double a = excess(from.at);
        const double b = excess(to);
        if (a <= 0)
            kept.push_back(from);
        if ((a <= 0) != (b <= 0))
            kept.push_back({from.at + a / (a - b) * (to - from.at), a <= 0 ? rivalId : from.beyond});
    }
    polygon = std::move(kept);
}

std::vector<Polygon> voronoiCells(const std::vector<Flat>& seeds, const std::vector<Band>& bands, const Flat& size,
                                  const Control& control) {
    // Four distant points keep the convex hull from degenerating, and their Voronoi cells do not reach the box.
    const double far = 3 * size.norm();
    const std::vector<Flat> frame{Flat(-far, 0), Flat(far, 0), Flat(0, -far), Flat(0, far)};
    const Polygon whole{{{0, 0}, -1}, {{size.x(), 0}, -2}, {size, -3}, {{0, size.y()}, -4}};
    std::vector<Polygon> cells(seeds.size());
    forEach(countOf(bands), 1, control, [&](Id number) {
        const Band& band = bands[number];
        std::fill(cells.begin() + band.first, cells.begin() + band.last, whole);
        for (const Triangle& triangle : triangulate(seeds, band, frame)) {
            for (int k = 0; k < 3; ++k) {
                const Id own = triangle[k];
                const Id rival = triangle[(k + 1) % 3];
                if (band.owns(own) && rival < band.to)
                    clipToNearerHalf(cells[own], seeds[own], seeds[rival], rival);
            }
        }
    });
    return cells;
}

Flat centroidOf(const Polygon& polygon) {
    Flat moment = Flat::Zero();
    double area = 0;
    for (std::size_t k = 1; k + 1 < polygon.size(); ++k) {
        const double part = wedge(polygon[k].at - polygon[0].at, polygon[k + 1].at - polygon[0].at);
        moment += part * (polygon[0].at + polygon[k].at + polygon[k + 1].at) / 3;
        area += part;
    }
    return moment / area;
}

} // namespace

std::shared_ptr<const Mesh> delaunayMesh(const Grid& grid, const Control& control) {
    const int columns = grid.counts[0];
    const int rows = static_cast<int>(std::lround(grid.counts[1] / 0.866));
    std::mt19937 engine(2004);
    std::vector<Flat> points;
    std::vector<Id> rowStarts{0};
    for (int j = 0; j <= rows; ++j) {
        const double y = static_cast<double>(grid.counts[1] * j) / rows;
        const double shift = j % 2 == 0 ? 0 : 0.5;
        points.emplace_back(0, y);
        for (int i = 1; i - shift < columns; ++i) {
            Flat move;
            do
                move = {jitter(engine), jitter(engine)};
            while (move.norm() > 1);
            // Beside a wall, a shifted row forms right angles, which must not open further.
            const bool level = j == 0 || j == rows || (shift > 0 && (i == 1 || i == columns));
            points.emplace_back(i - shift + 0.125 * move.x(), y + (level ? 0 : 0.125 * move.y()));
        }
        points.emplace_back(columns, y);
        rowStarts.push_back(countOf(points));
    }
    const std::vector<Band> bands = bandsOf(rowStarts, 3);
    std::vector<std::vector<Triangle>> triangles(bands.size());
    forEach(countOf(bands), 1, control, [&](Id k) { triangles[k] = triangulate(points, bands[k]); });
    Lists cells;
    for (Id k = 0; k < countOf(bands); ++k)
        for (const Triangle& triangle : triangles[k])
            if (bands[k].owns(triangle[0]))
                cells.add(triangle);
    return meshOnBox(grid, points, std::move(cells));
}

std::shared_ptr<const Mesh> voronoiMesh(const Grid& grid, const Control& control) {
    constexpr int lloydSteps = 8;
    const Flat size(grid.counts[0], grid.counts[1]);
    std::mt19937 engine(2004);
    std::vector<Flat> seeds;
    std::vector<Id> rowStarts{0};
    for (int j = 0; j < grid.counts[1]; ++j) {
        for (int i = 0; i < grid.counts[0]; ++i)
            seeds.push_back(Flat{i + 0.5 + 0.49 * jitter(engine), j + 0.5 + 0.49 * jitter(engine)});
        rowStarts.push_back(countOf(seeds));
    }
    constexpr int margin = 5; // neighbours start at most three rows apart, and drift little
    const std::vector<Band> bands = bandsOf(rowStarts, margin);
    std::vector<Polygon> polygons = voronoiCells(seeds, bands, size, control);
    for (int step = 0; step < lloydSteps; ++step) {
        std::transform(polygons.begin(), polygons.end(), seeds.begin(), centroidOf);
        polygons = voronoiCells(seeds, bands, size, control);
    }

    std::map<Triangle, Id> vertexOf; // a vertex is named by the three seeds or walls that meet at it
    std::vector<Flat> points;
    Lists cells;
    for (Id seed = 0; seed < countOf(polygons); ++seed) {
        control.check();
        std::vector<Id> cell;
        Id before = polygons[seed].back().beyond;
        for (const Corner& corner : polygons[seed]) {
            Triangle meeting{seed, std::exchange(before, corner.beyond), corner.beyond};
            std::sort(meeting.begin(), meeting.end());
            const auto [place, isNew] = vertexOf.try_emplace(meeting, countOf(points));
            if (isNew)
                points.push_back(corner.at);
            cell.push_back(place->second);
        }
        cells.add(cell);
    }
    return meshOnBox(grid, points, std::move(cells));
}

} // namespace ifelab
