#include "core/analysis/playground.h"

#include "core/base/text.h"
#include "core/geometry/arc.h"
#include "core/mesh/generate.h"

#include <set>

namespace ifelab {
namespace {

constexpr double sharpestBend = 0.35;

Point rightOf(const Point& direction) {
    return {direction.y(), -direction.x(), 0};
}

/// It keeps this part of an edge clear of the corners.
double nearestPlace(const std::vector<Point>& outline, const Point& point, double margin) {
    std::pair<double, double> nearest{infinity, 0};
    for (int k = 0; k < countOf(outline); ++k) {
        const Point edge = outline[(k + 1) % outline.size()] - outline[k];
        const double t = std::clamp((point - outline[k]).dot(edge) / edge.squaredNorm(), margin, 1 - margin);
        nearest = std::min(nearest, {(outline[k] + t * edge - point).norm(), k + t});
    }
    return std::fmod(nearest.second, countOf(outline));
}

/// Takes the ends and the bend of a cell's arc, exactly: which side a vertex is on matters to most methods.
void copyArc(Playground& playground, const CutMesh& geometry, Id cell) {
    std::vector<ArcEnd> ends = geometry.isCut(cell) ? arcEnds(geometry, cell) : std::vector<ArcEnd>{};
    if (ends.size() != 2)
        return;
    if (ends[0].sense > 0)
        std::swap(ends[0], ends[1]);
    const Point chord = ends[1].at - ends[0].at;
    if (chord.norm() < 1e-9 * playground.h)
        return;
    for (int k = 0; k < 2; ++k)
        playground.ends[k] = nearestPlace(playground.outline(), ends[k].at, 0);
    // Of the points on the arc, the one furthest from both ends settles the circle best.
    const Point centre = (ends[0].at + ends[1].at) / 2;
    const Point third = std::ranges::min(geometry.cut(cell).interface().points, {},
                                         [&](const Point& point) { return std::abs((point - centre).dot(chord)); });
    const Point offset = (third - centre) / chord.norm();
    const double slope =
        offset.dot(rightOf(chord).normalized()) / (0.25 - offset.squaredNorm()); // bend / (1/4 - bend^2)
    playground.bend = std::clamp(slope / (2 + 2 * std::hypot(1, slope)), -sharpestBend, sharpestBend);
}

/// The triangle that a cell was split from, alone. Its corners are older than the vertices that the split added.
CutMesh parentAlone(const Model& model, Id cell) {
    const Mesh& mesh = model.mesh();
    std::set<Id> vertices(mesh.verticesOf(cell).begin(), mesh.verticesOf(cell).end());
    for (const Id other : mesh.touching(cell))
        if (mesh.parentOf(other) == mesh.parentOf(cell))
            vertices.insert(mesh.verticesOf(other).begin(), mesh.verticesOf(other).end());
    std::vector<Point> corners;
    for (auto vertex = vertices.begin(); corners.size() < 3; ++vertex)
        corners.push_back(mesh.vertices()[*vertex]);
    if (cross(corners[1] - corners[0], corners[2] - corners[0]).z() < 0)
        std::swap(corners[1], corners[2]);
    return {std::make_shared<Mesh>(mesh.grid(), corners, Lists{{0, 3}, {0, 1, 2}}), model.problem().partition,
            Accuracy::forDegree(1, 2)};
}

/// The circle through the three points, in a form that becomes their line as the bend vanishes.
std::string levelSetOf(const Playground& playground) {
    const Point chord = playground.end(1) - playground.end(0);
    const Point centre = (playground.end(0) + playground.end(1)) / 2;
    const Point normal = rightOf(chord).normalized();
    const double halfCurvature = playground.bend / (0.25 - playground.bend * playground.bend) / chord.norm();
    const auto number = [](double value) { return "(" + exactText(value) + ")"; };
    const std::string x = "(x - " + number(centre.x()) + ")";
    const std::string y = "(y - " + number(centre.y()) + ")";
    return number(normal.x()) + "*" + x + " + " + number(normal.y()) + "*" + y + " + " + number(halfCurvature) + "*(" +
           x + "^2 + " + y + "^2 - " + number(chord.squaredNorm() / 4) + ")";
}

std::shared_ptr<const Mesh> latticeRound(const Playground& playground, int layers) {
    const int side = 2 * layers + 1;
    const Box unit{Point(-layers, -layers, 0), Point(layers + 1, layers + 1, 0)};
    const std::shared_ptr<const Mesh> square = structuredMesh(Grid::over(unit, 2, side, Diagonal::Falling));
    std::vector<Point> vertices;
    Simplex{2, {playground.corners[0], playground.corners[1], playground.corners[2], playground.corners[0]}}.map(
        square->vertices(), vertices);
    Lists cells;
    for (Id cell = 0; cell < square->cellCount(); ++cell)
        cells.add(square->verticesOf(cell));
    const Box bounds = Box::around(vertices);
    const int n = 2 + static_cast<int>(bounds.longestSide() / playground.h);
    const Point half(n * playground.h / 2, n * playground.h / 2, 0);
    return std::make_shared<Mesh>(Grid::over({bounds.centre() - half, bounds.centre() + half}, 2, n),
                                  std::move(vertices), std::move(cells));
}

} // namespace

Playground Playground::like(const Inspection& inspection) {
    const Model& model = inspection.solution().model;
    const std::optional<CutMesh> parent =
        model.mesh().isSplit() ? std::optional(parentAlone(model, inspection.cell())) : std::nullopt;
    const CutMesh& geometry = parent ? *parent : model.geometry();
    const Mesh& mesh = geometry.mesh();
    const Id cell = parent ? 0 : inspection.cell();
    const double h = mesh.size(cell);
    Playground result{{Point::Zero(), Point(h, 0, 0), Point(0, h, 0)}};
    result.h = h;
    result.hasResistance = model.setup.needs.resistance;
    result.hasReaction = model.setup.needs.reaction || model.setup.needs.time;
    if (geometry.isCut(cell) &&
        (geometry.cut(cell).count() > 2 || geometry.partition().isVoid(geometry.sideOf(cell, 0)) ||
         geometry.partition().isVoid(geometry.sideOf(cell, 1))))
        return result;
    if (geometry.isCut(cell))
        result.betas = interfaceBetas(model.problem(), geometry, cell);
    if (mesh.dimension() == 3 || mesh.shape() == CellShape::Polygon)
        return result;
    const std::vector<Point> outline = mesh.corners(cell);
    result.corners = {outline[0], outline[1], outline.back()};
    result.sides = countOf(outline);
    result.ends[1] += result.sides - 3;
    copyArc(result, geometry, cell);
    return result;
}

std::vector<Point> Playground::outline() const {
    if (sides == 3)
        return {corners.begin(), corners.end()};
    return {corners[0], corners[1], corners[1] + corners[2] - corners[0], corners[2]};
}

Playground Playground::shapedFor(const MethodChoice& method) const {
    if (sides == (findMethod(method.name).takesUnstructured ? 3 : 4))
        return *this;
    Playground turned = *this; // until its longest edge is the one that the other half is laid against
    const auto opposite = [&](int k) { return (turned.corners[(k + 1) % 3] - turned.corners[(k + 2) % 3]).norm(); };
    while (sides == 3 && opposite(0) < std::max(opposite(1), opposite(2))) {
        std::rotate(turned.corners.begin(), turned.corners.begin() + 1, turned.corners.end());
        for (double& place : turned.ends)
            place = std::fmod(place + 2, 3);
    }
    Playground result = like(turned.inspect(method));
    result.betas = betas;
    result.hasResistance = hasResistance;
    return result;
}

Point Playground::end(int which) const {
    const std::vector<Point> points = outline();
    const int edge = static_cast<int>(ends[which]);
    return points[edge] + (ends[which] - edge) * (points[(edge + 1) % sides] - points[edge]);
}

Point Playground::middle() const {
    return (end(0) + end(1)) / 2 + bend * rightOf(end(1) - end(0));
}

void Playground::moveCorner(int corner, const Point& to) {
    const Point a = corners[(corner + 1) % 3] - to;
    const Point b = corners[(corner + 2) % 3] - to;
    if (cross(a, b).z() > 0.05 * h * h && std::max(a.norm(), b.norm()) < 4 * h)
        corners[corner] = to;
}

void Playground::moveEnd(int which, const Point& towards) {
    const double place = nearestPlace(outline(), towards, 1e-4);
    if (std::floor(place) == std::floor(ends[1 - which]))
        return;
    const double curvature = bend / (end(1) - end(0)).norm();
    ends[which] = place;
    bend = std::clamp(curvature * (end(1) - end(0)).norm(), -sharpestBend, sharpestBend); // the circle keeps its size
}

void Playground::moveMiddle(const Point& towards) {
    const Point chord = end(1) - end(0);
    bend = std::clamp((towards - end(0)).dot(rightOf(chord)) / chord.squaredNorm(), -sharpestBend, sharpestBend);
}

Inspection Playground::inspect(const MethodChoice& method, const Control& control) const {
    const std::shared_ptr<const Mesh> mesh =
        latticeRound(*this, findMethod(method.name).layout == Method::Layout::OnePerCell ? 6 : 1);
    Scene scene;
    const Box& box = mesh->grid().box;
    scene.domain = {2, {box.min.x(), box.min.y(), 0}, {box.max.x(), box.max.y(), 0}};
    scene.interface.levelSet = levelSetOf(*this);
    for (const Side side : bothSides)
        scene.sides[side].beta = exactText(betas[side]);
    scene.method = method;
    scene.resistance = hasResistance && findMethod(method.name).takesResistance ? "1" : "";
    scene.sides[Minus].reaction = hasReaction ? "1" : "";
    const auto solution =
        std::make_shared<const Solution>(withoutSolving(makeModel(scene, control, {}, mesh), control));
    const Id cell = solution->model.mesh().locate((corners[0] + corners[1] + corners[2]) / 3);
    return {solution, cell};
}

} // namespace ifelab
