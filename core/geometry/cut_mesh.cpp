#include "core/geometry/cut_mesh.h"

#include "core/base/error.h"
#include "core/geometry/flat_cut.h"
#include "core/mesh/tiles.h"

#include <atomic>

namespace ifelab {
namespace {

/// This many points take about 6 GB. Only an interface that fills the box reaches it.
constexpr std::int64_t mostQuadraturePoints = 200'000'000;

/// The sign of the level set on each square of a grid and a margin round it, or 0 where bounds do not settle it.
///
/// This is a fast path, which settles whole blocks of squares at once. Without it, circle-benchmark by ppife-free at
/// n = 1024 takes 1.5 times as long.
class SignMap {
public:
    SignMap(const LevelSet& levelSet, const Grid& grid, Point margin, bool fastPaths)
        : levelSet_(levelSet), grid_(grid), margin_(std::move(margin)), signs_(grid.size()) {
        if (fastPaths)
            fill({0, 0, 0}, grid.counts);
    }

    int at(Id square) const { return signs_[square]; }

private:
    using Corner = std::array<int, 3>;

    int signOver(const Corner& first, const Corner& last) const {
        const auto place = [&](const Corner& corner) -> Point {
            return grid_.box.min + grid_.spacing().cwiseProduct(Point(corner[0], corner[1], corner[2]));
        };
        const Box box{(place(first) - margin_).cwiseMax(grid_.box.min),
                      (place(last) + margin_).cwiseMin(grid_.box.max)};
        const Enclosure bounds = levelSet_.over(box);
        const Sample centre = levelSet_.at(box.centre());
        double drift = 0;
        for (int axis = 0; axis < grid_.dimension; ++axis)
            drift += bounds.gradient[axis].magnitude() * box.extent()[axis] / 2;
        const bool settled = !bounds.value.containsZero() || (bounds.smooth() && std::abs(centre.value) > drift);
        return settled ? centre.sign : 0;
    }

    void fill(const Corner& first, const Corner& last) {
        if (const int sign = signOver(first, last); sign != 0) {
            for (int k = first[2]; k < last[2]; ++k)
                for (int j = first[1]; j < last[1]; ++j)
                    std::fill_n(&signs_[grid_.number({first[0], j, k})], last[0] - first[0], sign);
            return;
        }
        int axis = 0;
        const int squares = (Eigen::Vector3i(last.data()) - Eigen::Vector3i(first.data())).maxCoeff(&axis);
        if (squares == 1)
            return;
        Corner lower = last;
        Corner upper = first;
        lower[axis] = upper[axis] = first[axis] + squares / 2;
        fill(first, lower);
        fill(upper, last);
    }

    const LevelSet& levelSet_;
    const Grid& grid_;
    Point margin_;
    std::vector<std::int16_t> signs_;
};

/// The bit mask, as cutSimplex takes it, of the faces of one triangle of a fan that lie inside its polygon.
unsigned innerFacesOfFan(int part, int parts) {
    return (part > 0 ? 4U : 0U) | (part + 1 < parts ? 2U : 0U);
}

} // namespace

void cutConvex(const LevelSet& levelSet, Points corners, int dimension, const Accuracy& accuracy, Cut& cut) {
    const int parts = countOf(corners) - dimension;
    for (int k = 0; k < parts; ++k)
        cutSimplex(levelSet, {dimension, {corners[0], corners[k + 1], corners[k + 2], corners[dimension == 3 ? 3 : 0]}},
                   accuracy, cut, innerFacesOfFan(k, parts));
}

CutMesh::CutMesh(std::shared_ptr<const Mesh> mesh, std::shared_ptr<const FormulaLevelSet> levelSet,
                 const Accuracy& accuracy, const Control& control)
    : mesh_(std::move(mesh)), levelSet_(std::move(levelSet)), accuracy_(accuracy), state_(mesh_->cellCount()) {
    accuracy_.fastPaths = control.fastPaths;
    const SignMap signs(*levelSet_, mesh_->grid(), mesh_->overhang() + 1e-3 * mesh_->grid().spacing(),
                        control.fastPaths);
    nearCells_ = numbersWhere(mesh_->cellCount(), 1024, control, [&](Id cell) {
        int sign = signs.at(mesh_->squareOf(cell));
        if (sign == 0 && mesh_->partCount(cell) == 1)
            sign = provenSign(*levelSet_, mesh_->part(cell));
        state_[cell] = wholly(sideOfSign(sign));
        return sign == 0;
    });
    cutNearCells(control);
}

CutMesh::CutMesh(const CutMesh& curved, int degree, double slack, const Control& control)
    : mesh_(curved.mesh_), levelSet_(curved.levelSet_), accuracy_{degree + 1, degree + 2}, shape_(Shape::Flat),
      slack_(slack), isRough_(curved.isRough_), state_(curved.state_), nearCells_(curved.nearCells_) {
    accuracy_.fastPaths = control.fastPaths;
    cutNearCells(control);
}

std::shared_ptr<const CutMesh> CutMesh::flattened(int degree, double slack, const Control& control) const {
    return std::shared_ptr<const CutMesh>(new CutMesh(*this, degree, slack, control));
}

std::shared_ptr<const CutMesh> CutMesh::withFinerInterface(Roughness isRough, const Control& control) const {
    const auto finer = std::make_shared<CutMesh>(*this);
    finer->isRough_ = std::move(isRough);
    finer->interface_.clear();
    finer->collectInterface(control);
    return finer;
}

/// Minus lies on the left of the way from the first end to the second.
std::vector<Point> CutMesh::chordOf(Id cell) const {
    const std::vector<Point> corners = mesh_->corners(cell);
    const int count = countOf(corners);
    std::vector<int> signs(count);
    std::ranges::transform(corners, signs.begin(), [&](const Point& corner) { return levelSet_->at(corner).sign; });
    if (std::ranges::min(signs) >= 0 || std::ranges::max(signs) <= 0)
        return {};
    std::vector<Point> ends;
    for (int k = 0; k < count; ++k) {
        const int next = signs[(k + 1) % count];
        if (signs[k] == 0 || signs[k] * next < 0)
            ends.insert(next > 0 ? ends.begin() : ends.end(),
                        signs[k] == 0 ? corners[k] : flatOn(mesh_->face(cell, k)).crossings().front());
    }
    return ends.size() == 2 ? ends : std::vector<Point>{};
}

FlatLevelSet CutMesh::flatIn(Id cell, int part) const {
    if (mesh_->shape() == CellShape::Parallelogram)
        if (const std::vector<Point> ends = chordOf(cell); !ends.empty())
            return {FlatLevelSet(ends[0], ends[1], levelSet_->tolerance() / 2), mesh_->part(cell, part), 2};
    return flatOn(mesh_->part(cell, part));
}

Cut CutMesh::cutCell(Id cell) const {
    Cut cut;
    const int parts = mesh_->partCount(cell);
    for (int k = 0; k < parts; ++k) {
        const Simplex part = mesh_->part(cell, k);
        const Sample centre = levelSet_->at(part.centroid());
        if (centre.value == 0 && centre.gradient.isZero(0) && levelSet_->at(part.at(Point::Constant(0.1))).value == 0)
            throw badInput(levelSet_->key(), "the formula is zero all round " +
                                                 placeText(part.centroid(), mesh_->dimension()) +
                                                 ". A level set is negative on one side and positive on the other, "
                                                 "as x^2 + y^2 - 0.25 is.");
        if (shape_ == Shape::Curved)
            cutSimplex(*levelSet_, part, accuracy_, cut, innerFacesOfFan(k, parts));
        else
            cutFlat(flatIn(cell, k), part, accuracy_, cut, innerFacesOfFan(k, parts));
    }
    return {cut.pieces, cut.interface, cut.singular}; // a copy, which has no spare capacity
}

void CutMesh::cutNearCells(const Control& control) {
    std::vector<Cut> found(nearCells_.size());
    std::atomic<std::int64_t> points = 0;
    forEach(countOf(nearCells_), 4, control, [&](Id k) {
        Cut cut = cutCell(nearCells_[k]);
        state_[nearCells_[k]] = wholly(cut.pieces[Minus].measure() > cut.pieces[Plus].measure() ? Minus : Plus);
        if (!cut.isCut() || cut.interface.empty())
            return;
        if ((points += cut.pieces[Minus].size() + cut.pieces[Plus].size()) > mostQuadraturePoints)
            throw unsolvable(levelSet_->key(), "the interface is too intricate to integrate. Choose a smoother one.");
        found[k] = std::move(cut);
    });
    cuts_.reserve(found.size());
    for (std::size_t k = 0; k < found.size(); ++k) {
        if (!found[k].isCut())
            continue;
        state_[nearCells_[k]] = countOf(cuts_);
        cutCells_.push_back(nearCells_[k]);
        cuts_.push_back(std::move(found[k]));
    }
    collectInterface(control);
}

/// Most faces are ruled out by their vertices, without being cut.
bool CutMesh::mayHoldInterface(Id cell, int face, Id other, bool otherIsNear) const {
    if (!isCut(cell) && !isCut(other))
        return sideOf(cell) != sideOf(other);
    if (shape_ == Shape::Curved && (levelSet_->isPiecewise() || (otherIsNear && isCut(cell) != isCut(other))))
        return true;
    const Simplex simplex = mesh_->face(cell, face);
    return std::ranges::any_of(simplex.points(), [&](const Point& corner) { return levelSet_->at(corner).sign == 0; });
}

Rule CutMesh::interfaceIn(Id cell) const {
    const Rule& plain = cut(cell).interface;
    if (!isRough_ || !isRough_(mesh_->bounds(cell)))
        return plain;
    const auto mayBeCut = [&](const Simplex& tile) {
        return (shape_ == Shape::Flat ? provenSign(flatIn(cell), tile) : provenSign(*levelSet_, tile)) == 0;
    };
    // Interface that runs between two triangles of a polygon's fan belongs to neither. The next fan then has it.
    const std::vector<Point> corners = mesh_->corners(cell);
    for (int fan = 0; fan < std::min(2, mesh_->partCount(cell)); ++fan) {
        Cut tiled;
        for (int k = 0; k < mesh_->partCount(cell); ++k) {
            const Simplex part =
                fan == 0 ? mesh_->part(cell, k)
                         : Simplex{2, {corners[1], corners[k + 2], corners[(k + 3) % corners.size()], corners[1]}};
            const std::vector<Simplex> tiles = tilesOf(part, isRough_, mayBeCut);
            for (const Simplex& tile : tiles.empty() ? std::vector{part} : tiles)
                cutPart(cell, tile, tiled);
        }
        if (tiled.interface.measure() > 0.9 * plain.measure())
            return tiled.interface;
    }
    return plain;
}

void CutMesh::collectInterface(const Control& control) {
    std::vector<std::vector<Facet>> found(nearCells_.size());
    forEach(countOf(nearCells_), 16, control, [&](Id k) {
        const Id cell = nearCells_[k];
        if (isCut(cell))
            found[k].push_back({{cell, cell}, {Minus, Plus}, interfaceIn(cell)});
        for (int face = 0; face < mesh_->faceCount(cell); ++face) {
            const Id other = mesh_->neighbour(cell, face);
            const bool otherIsNear = std::binary_search(nearCells_.begin(), nearCells_.end(), other);
            if (other == none || (other < cell && otherIsNear) || !mayHoldInterface(cell, face, other, otherIsNear))
                continue;
            const std::vector<Simplex> tiles =
                isRough_ ? tilesOf(mesh_->face(cell, face), isRough_) : std::vector<Simplex>();
            for (Facet& facet : facets(cell, face, accuracy_.along, tiles))
                if (facet.onInterface())
                    found[k].push_back(std::move(facet));
        }
    });
    interface_.reserve(cuts_.size());
    for (std::vector<Facet>& ofCell : found)
        std::move(ofCell.begin(), ofCell.end(), std::back_inserter(interface_));
}

Id CutMesh::locate(Side side, const Point& point) const {
    Id cell = mesh_->locate(point);
    if (has(cell, side))
        return cell;
    double nearest = infinity;
    for (const Id other : mesh_->touching(cell)) {
        if (const double distance = (mesh_->centroid(other) - point).norm(); has(other, side) && distance < nearest) {
            nearest = distance;
            cell = other;
        }
    }
    return cell;
}

Rule CutMesh::piece(Id cell, Side side, int count) const {
    if (isCut(cell))
        return cut(cell).pieces[side];
    Rule rule = simplexRule(mesh_->part(cell), count);
    for (int k = 1; k < mesh_->partCount(cell); ++k)
        rule.append(simplexRule(mesh_->part(cell, k), count));
    return rule;
}

void CutMesh::cutPart(Id cell, const Simplex& part, Cut& cut) const {
    if (shape_ == Shape::Flat && mesh_->partCount(cell) == 1)
        cutSimplex(flatIn(cell), part, accuracy_, cut);
    else
        cutSimplex(*levelSet_, part, accuracy_, cut);
}

/// The side of the piece of a cell that lies behind a point of its face. Asking each cell, and not the face alone,
/// means that every part of every face joins two pieces that exist, whatever rounding did.
Side CutMesh::sideBehind(Id cell, int sign, const Point& point) const {
    if (!isCut(cell))
        return sideOf(cell);
    return sign != 0 ? sideOfSign(sign) : levelSet_->sideAt(point + 1e-6 * (mesh_->centroid(cell) - point));
}

Side CutMesh::sideBehindFace(Id cell, int face, const Point& point) const {
    const Sample sample = shape_ == Shape::Flat ? flatOn(mesh_->face(cell, face)).at(point) : levelSet_->at(point);
    return sideBehind(cell, sample.sign, point);
}

std::vector<Facet> CutMesh::facets(Id cell, int face, int count, std::span<const Simplex> tiles, Shape shape,
                                   const Accuracy& accuracy) const {
    const Id other = mesh_->neighbour(cell, face);
    const Simplex simplex = mesh_->face(cell, face);
    const Point normal = mesh_->outwardNormal(cell, face);
    const auto rulesOn = [&](const Simplex& tile) -> std::array<Rule, 3> {
        if (!isCut(cell) && (other == none || !isCut(other)))
            return {Rule(), simplexRule(tile, count), Rule()};
        return shape == Shape::Curved ? cutFace(*levelSet_, tile, accuracy)
                                      : cutFlatFace(flatOn(simplex), tile, accuracy);
    };
    std::array<Rule, 3> parts = rulesOn(tiles.empty() ? simplex : tiles.front());
    for (std::size_t k = 1; k < tiles.size(); ++k) {
        const std::array<Rule, 3> more = rulesOn(tiles[k]);
        for (std::size_t sign = 0; sign < parts.size(); ++sign)
            parts[sign].append(more[sign]);
    }

    std::vector<Facet> result;
    result.reserve(2);
    for (int sign = -1; sign <= 1; ++sign) {
        const Rule& part = parts[sign + 1];
        for (Id i = 0; i < part.size(); ++i) {
            const Side own = sideBehind(cell, sign, part.points[i]);
            const Side across = other == none ? own : sideBehind(other, sign, part.points[i]);
            const bool turned = own == Plus && across == Minus;
            const Facet wanted{turned ? std::array{other, cell} : std::array{cell, other},
                               turned ? std::array{across, own} : std::array{own, across},
                               {}};
            auto match = std::find_if(result.begin(), result.end(), [&](const Facet& facet) {
                return facet.cells == wanted.cells && facet.sides == wanted.sides;
            });
            if (match == result.end()) {
                match = result.insert(match, wanted);
                match->rule.reserve(part.size() - i, true);
            }
            match->rule.add(part.points[i], part.weights[i], turned ? Point(-normal) : normal);
        }
    }
    return result;
}

} // namespace ifelab
