#include "core/analysis/playground.h"

#include "core/base/text.h"
#include "core/geometry/arc.h"
#include "core/mesh/generate.h"

namespace ifelab {
namespace {

constexpr double sharpestBend = 0.35;

Point rightOf(const Point& direction) {
    return {direction.y(), -direction.x(), 0};
}

double nearestPlace(const std::array<Point, 3>& corners, const Point& point) {
    std::pair<double, double> nearest{infinity, 0};
    for (int k = 0; k < 3; ++k) {
        const Point edge = corners[(k + 1) % 3] - corners[k];
        const double t = std::clamp((point - corners[k]).dot(edge) / edge.squaredNorm(), 1e-4, 1 - 1e-4);
        nearest = std::min(nearest, {(corners[k] + t * edge - point).norm(), k + t});
    }
    return nearest.second;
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
    const std::shared_ptr<const Mesh> square = structuredMesh(Grid::over(unit, 2, side), Diagonal::Falling);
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
    const CutMesh& geometry = inspection.geometry();
    const Mesh& mesh = geometry.mesh();
    Playground result{{Point::Zero(), Point(mesh.grid().h(), 0, 0), Point(0, mesh.grid().h(), 0)}};
    result.h = mesh.grid().h();
    if (inspection.isCut())
        result.betas = interfaceBetas(inspection.solution().model.problem(), geometry, inspection.cell());
    if (mesh.dimension() == 3 || mesh.partCount(inspection.cell()) > 1)
        return result;
    std::copy_n(mesh.part(inspection.cell()).corners.begin(), 3, result.corners.begin());
    std::vector<ArcEnd> ends = inspection.isCut() ? arcEnds(geometry, inspection.cell()) : std::vector<ArcEnd>{};
    if (ends.size() != 2)
        return result;
    if (ends[0].sense > 0)
        std::swap(ends[0], ends[1]);
    const std::array places{nearestPlace(result.corners, ends[0].at), nearestPlace(result.corners, ends[1].at)};
    if (const Rule arc = inspection.arc(); std::floor(places[0]) != std::floor(places[1]) && !arc.empty()) {
        result.ends = places;
        result.moveMiddle(arc.points[arc.size() / 2]);
    }
    return result;
}

Point Playground::end(int which) const {
    const int edge = static_cast<int>(ends[which]);
    return corners[edge] + (ends[which] - edge) * (corners[(edge + 1) % 3] - corners[edge]);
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
    const double place = nearestPlace(corners, towards);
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
    const Id cell = mesh->locate((corners[0] + corners[1] + corners[2]) / 3);
    return {std::make_shared<const Solution>(withoutSolving(makeModel(scene, mesh, control), control)), cell};
}

} // namespace ifelab
