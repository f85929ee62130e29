// Standard linear elements on a mesh that is split to fit the interface: what immersed elements spare us.
//
// Each edge whose ends differ in sign gets a vertex at its true crossing, and each quadrilateral that this leaves is
// split by the diagonal that gives the smaller largest angle. Beta goes by the side of the chord, f by the true side,
// and the flux jump acts on the chord. The orders are 2 in L2 and 1 in H1. The mesh and the unknowns change whenever
// the interface moves, and the smallest angle has no lower bound.

#include "core/algebra/dense.h"
#include "core/base/text.h"
#include "core/geometry/resolution.h"
#include "core/geometry/roots.h"
#include "core/methods/chords.h"
#include "core/methods/requirements.h"
#include "core/methods/rows.h"
#include "core/space/numbering.h"

#include <map>
#include <numbers>

namespace ifelab {
namespace {

/// A vertex nearer to a crossing than this part of the edge moves there. A thinner triangle would cost six digits.
constexpr double nearestCrossing = 1e-6;

/// Returns the angles in degrees, in ascending order.
std::array<double, 3> anglesOf(const Simplex& triangle) {
    std::array<double, 3> angles{};
    for (int k = 0; k < 3; ++k) {
        const Point a = triangle.edge(k, (k + 1) % 3);
        const Point b = triangle.edge(k, (k + 2) % 3);
        angles[k] = std::atan2(std::abs(cross(a, b).z()), a.dot(b)) * 180 / std::numbers::pi;
    }
    std::ranges::sort(angles);
    return angles;
}

class Splitter {
public:
    Splitter(const Mesh& mesh, const LevelSet& levelSet, const Control& control)
        : mesh_(mesh), levelSet_(levelSet), vertices_(mesh.vertices()), signs_(vertices_.size()) {
        forEach(countOf(vertices_), 2048, control,
                [&](Id vertex) { signs_[vertex] = levelSet.at(vertices_[vertex]).sign; });
        for (Id cell = 0; cell < mesh.cellCount(); ++cell)
            for (int face = 0; face < 3 && isCrossed(cell); ++face)
                if (const auto [a, b, unused] = mesh.faceVertices(cell, face); signs_[a] * signs_[b] < 0)
                    moveOntoNearCrossing(a, b);
        control.check();
    }

    std::shared_ptr<const Mesh> split() && {
        for (Id cell = 0; cell < mesh_.cellCount(); ++cell) {
            if (isCrossed(cell))
                for (const int sign : {-1, 1})
                    addPolygon(pieceOf(cell, sign));
            else
                cells_.add(mesh_.verticesOf(cell));
            descent_.parents.resize(cells_.count(), cell);
            descent_.sizes.resize(cells_.count(), mesh_.size(cell));
        }
        return std::make_shared<Mesh>(mesh_.grid(), std::move(vertices_), std::move(cells_), 0, std::move(descent_));
    }

private:
    bool isCrossed(Id cell) const {
        const std::span<const Id> ends = mesh_.verticesOf(cell);
        const auto [least, most] = std::minmax({signs_[ends[0]], signs_[ends[1]], signs_[ends[2]]});
        return least < 0 && most > 0;
    }

    double rootBetween(Id a, Id b) const {
        return findRoot(levelSet_, vertices_[a], vertices_[b], levelSet_.at(vertices_[a]), levelSet_.at(vertices_[b]))
            .t;
    }

    void moveOntoNearCrossing(Id a, Id b) {
        const double t = rootBetween(a, b);
        const Id nearer = t < 0.5 ? a : b;
        const Box& box = mesh_.grid().box;
        bool moves = std::min(t, 1 - t) < nearestCrossing;
        for (int axis = 0; axis < 2; ++axis) // only along its walls
            if (const double place = vertices_[nearer][axis]; place <= box.min[axis] || place >= box.max[axis])
                moves = moves && vertices_[a][axis] == vertices_[b][axis];
        if (moves) {
            vertices_[nearer] = vertices_[a] + t * (vertices_[b] - vertices_[a]);
            signs_[nearer] = 0;
        }
    }

    Id crossing(Id a, Id b) {
        const auto [place, isNew] = crossings_.try_emplace({a, b}, countOf(vertices_));
        if (isNew)
            vertices_.emplace_back(Point(vertices_[a] + rootBetween(a, b) * (vertices_[b] - vertices_[a])));
        return place->second;
    }

    std::vector<Id> pieceOf(Id cell, int sign) {
        std::vector<Id> polygon;
        for (int k = 0; k < 3; ++k) {
            const Id from = mesh_.verticesOf(cell)[k];
            const Id to = mesh_.verticesOf(cell)[(k + 1) % 3];
            if (signs_[from] != -sign)
                polygon.push_back(from);
            if (signs_[from] * signs_[to] < 0)
                polygon.push_back(crossing(std::min(from, to), std::max(from, to)));
        }
        return polygon;
    }

    void addPolygon(const std::vector<Id>& polygon) {
        if (polygon.size() == 3)
            return cells_.add(polygon);
        const auto from = [&](int k) { return std::array{polygon[k % 4], polygon[(k + 1) % 4], polygon[(k + 2) % 4]}; };
        const auto largestAngle = [&](int k) {
            const auto [a, b, c] = from(k);
            return anglesOf({2, {vertices_[a], vertices_[b], vertices_[c], vertices_[a]}})[2];
        };
        // The margin keeps rounding from deciding ties.
        const int first =
            std::max(largestAngle(1), largestAngle(3)) < std::max(largestAngle(0), largestAngle(2)) - 1e-7 ? 1 : 0;
        cells_.add(from(first));
        cells_.add(from(first + 2));
    }

    const Mesh& mesh_;
    const LevelSet& levelSet_;
    std::vector<Point> vertices_;
    std::vector<int> signs_;
    std::map<std::pair<Id, Id>, Id> crossings_;
    Lists cells_;
    Mesh::Descent descent_;
};

std::shared_ptr<const Mesh> splitAlongInterface(const Mesh& mesh, const LevelSet& levelSet, const Control& control) {
    return Splitter(mesh, levelSet, control).split();
}

void markWorstAngles(Discretisation& discretisation, const CutMesh& geometry) {
    std::pair<double, Id> smallest{180, none};
    std::pair<double, Id> largest{0, none};
    for (const Id cell : geometry.nearCells()) {
        const std::array<double, 3> angles = anglesOf(geometry.mesh().part(cell));
        smallest = std::min(smallest, {angles[0], cell});
        largest = std::max(largest, {angles[2], cell});
    }
    if (smallest.second == none)
        return;
    discretisation.markedCells = {smallest.second};
    if (largest.second != smallest.second)
        discretisation.markedCells.push_back(largest.second);
    discretisation.remark =
        "smallest angle " + roundedText(smallest.first, 2) + "°, largest " + roundedText(largest.first, 3) + "°";
}

Construction explainSplit(const Space& space, const CutMesh& flat, Id cell) {
    const Mesh& mesh = *space.mesh;
    const Rule rule = simplexRule(mesh.part(cell), 1);
    const Vector energies =
        symmetricEigenvalues(space.standardPiece(cell).energies(rule.points, asVector(rule.weights)).leftCols(3));
    Construction result{energies[1] > 0 ? energies[2] / energies[1] : infinity,
                        "the cell's stiffness matrix, apart from constants",
                        {},
                        {},
                        {unitUnknowns(space, flat, cell)}};
    for (const Id other : mesh.touching(cell))
        if (mesh.parentOf(other) == mesh.parentOf(cell))
            result.overlays.push_back({Overlay::Kind::Chord, flat.sideOf(other), mesh.corners(other), true});
    return result;
}

/// A sliver's neighbour is the cell across the chord if there is one, and else the nearest that touches its cell. A
/// layer that the chords miss is no sliver.
void findSliverNeighbours(Space& space, const CutMesh& curved, const CutMesh& flat) {
    const Mesh& mesh = curved.mesh();
    for (const Id cell : curved.nearCells()) {
        const Side side = opposite(flat.sideOf(cell));
        if (!curved.has(cell, side) || (curved.isCut(cell) && hasOpposedSheets(curved.cut(cell).interface())))
            continue;
        std::vector<Id> candidates(mesh.faceCount(cell));
        for (int face = 0; face < mesh.faceCount(cell); ++face)
            candidates[face] = mesh.neighbour(cell, face);
        const auto isUnfit = [&](Id other) { return other == none || flat.sideOf(other) != side; };
        if (std::ranges::all_of(candidates, isUnfit))
            candidates = mesh.touching(cell);
        std::erase_if(candidates, isUnfit);
        const Point middle = curved.piece(cell, side, 1).centroid();
        if (!candidates.empty())
            space.sliverNeighbours[cell] = {side, std::ranges::min(candidates, {}, [&](Id other) {
                                                return (mesh.centroid(other) - middle).norm();
                                            })};
    }
}

Discretisation buildFitted(const Setup& setup, const Control& control) {
    const std::shared_ptr<const CutMesh> flat = setup.geometry->flattened(1, infinity, control);
    Discretisation result;
    Space& space = result.space = numberNodes(*setup.problem, *flat, setup.lagrange(), Sharing::Everywhere, control);
    if (setup.needs.valueJump) {
        const std::vector<Id> cells = cellsBesideChords(setup, space, *flat);
        space.reserveElements(cells);
        forEach(countOf(cells), 32, control,
                [&](Id k) { space.element(cells[k]) = unbentElement(setup, space, *flat, cells[k]); });
    }
    findSliverNeighbours(space, *setup.geometry, *flat);
    result.form.geometry = flat;
    result.form.loadGeometry = setup.geometry;
    result.form.fluxJumpOnChords = true;
    result.suitsMultigrid = true;
    result.explain = [flat](const Space& built, Id cell) { return explainSplit(built, *flat, cell); };
    markWorstAngles(result, *flat);
    return result;
}

} // namespace

Method fittedMethod() {
    return {.name = "fitted",
            .title = "Standard elements, fitted mesh",
            .family = families::standard,
            .idea = "The cut triangles are split along their chords, and ordinary linear elements do the rest. The "
                    "mesh then changes whenever the interface moves, and can have very thin triangles.",
            .definition = "No cell is cut by a chord: each function is linear on a triangle of the split mesh, 1 at "
                          "its own vertex and 0 at the others.",
            .form = plainForm,
            .orders = linearOrders,
            .citation = "",
            .options = {},
            .remesh = splitAlongInterface,
            .build = buildFitted};
}

} // namespace ifelab
