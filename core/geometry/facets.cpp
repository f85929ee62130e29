// The members of CutMesh that divide faces, and that collect the borders between materials.

#include "core/geometry/cut_mesh.h"

#include "core/geometry/flat_cut.h"
#include "core/mesh/tiles.h"

namespace ifelab {
namespace {

/// A facet is the same as another but for its rule.
bool joinsSamePieces(const Facet& a, const Facet& b) {
    return a.cells == b.cells && a.sides == b.sides && a.pieces == b.pieces;
}

} // namespace

bool CutMesh::orient(Facet& facet) const {
    const bool turned =
        partition_->isVoid(facet.sides[0]) || (!partition_->isVoid(facet.sides[1]) && facet.sides[0] > facet.sides[1]);
    if (turned) {
        std::swap(facet.cells[0], facet.cells[1]);
        std::swap(facet.sides[0], facet.sides[1]);
        std::swap(facet.pieces[0], facet.pieces[1]);
    }
    if (partition_->isVoid(facet.sides[1]))
        facet.cells[1] = none;
    return turned;
}

Facet CutMesh::facetOf(Id cell, CellPieces::Border border) const {
    Facet facet{{cell, cell},
                {sideOf(cell, border.pieces[0]), sideOf(cell, border.pieces[1])},
                border.pieces,
                std::move(border.rule)};
    if (orient(facet))
        for (Point& normal : facet.rule.normals)
            normal = -normal;
    return facet;
}

/// Most faces are ruled out by their vertices, without being cut.
bool CutMesh::mayHoldInterface(Id cell, int face, Id other, bool otherIsNear) const {
    if (!isCut(cell) && !isCut(other))
        return sideOf(cell) != sideOf(other);
    const Simplex simplex = mesh_->face(cell, face);
    const auto touches = [&](const LevelSet& levelSet) {
        return std::ranges::any_of(simplex.points(),
                                   [&](const Point& corner) { return levelSet.at(corner).sign == 0; });
    };
    if (shape_ == Shape::Flat)
        return touches(levelSet());
    if (otherIsNear && isCut(cell) != isCut(other))
        return true;
    return std::ranges::any_of(cut(isCut(cell) ? cell : other).branches, [&](const Branch& branch) {
        return branch.levelSet->isPiecewise() || touches(*branch.levelSet);
    });
}

std::vector<CellPieces::Border> CutMesh::bordersIn(Id cell) const {
    const CellPieces& plain = cut(cell);
    if (!isRough_ || !isRough_(mesh_->bounds(cell)))
        return plain.borders;
    const auto mayBeCut = [&](const Simplex& tile) {
        return shape_ == Shape::Flat ? provenSign(flatIn(cell), tile) == 0
                                     : std::ranges::any_of(plain.branches, [&](const Branch& each) {
                                           return provenSign(*each.levelSet, tile) == 0;
                                       });
    };
    // Interface that runs between two triangles of a polygon's fan belongs to neither. The next fan then has it.
    std::vector<Point> corners = mesh_->corners(cell);
    for (int fan = 0; fan < std::min(2, mesh_->partCount(cell)); ++fan) {
        std::vector<Simplex> all;
        for (const Simplex& part : partsOf(corners, mesh_->dimension())) {
            const std::vector<Simplex> tiles = tilesOf(part, isRough_, mayBeCut);
            std::ranges::copy(tiles.empty() ? std::vector{part} : tiles, std::back_inserter(all));
        }
        CellPieces tiled = cutWithin(cell, all);
        const auto isWhole = [](const auto& finer, const auto& first) {
            return finer.rule.measure() > 0.9 * first.rule.measure();
        };
        if (std::ranges::equal(tiled.borders, plain.borders, isWhole))
            return std::move(tiled.borders);
        std::rotate(corners.begin(), corners.begin() + 1, corners.end());
    }
    return plain.borders;
}

void CutMesh::collectInterface(const Control& control) {
    std::vector<std::vector<Facet>> found(nearCells_.size());
    forEach(countOf(nearCells_), 16, control, [&](Id k) {
        const Id cell = nearCells_[k];
        for (CellPieces::Border& border : isCut(cell) ? bordersIn(cell) : std::vector<CellPieces::Border>())
            found[k].push_back(facetOf(cell, std::move(border)));
        for (int face = 0; face < mesh_->faceCount(cell); ++face) {
            const Id other = mesh_->neighbour(cell, face);
            const bool otherIsNear = std::binary_search(nearCells_.begin(), nearCells_.end(), other);
            if (other == none || (other < cell && otherIsNear) || !mayHoldInterface(cell, face, other, otherIsNear))
                continue;
            const std::vector<Simplex> tiles =
                isRough_ ? tilesOf(mesh_->face(cell, face), isRough_) : std::vector<Simplex>();
            for (Facet& facet : facets(cell, face, accuracy_.along, tiles, shape_, accuracy_))
                if (facet.onInterface())
                    found[k].push_back(std::move(facet));
        }
    });
    interface_.clear();
    surfaces_.clear();
    interface_.reserve(cuts_.size());
    for (std::vector<Facet>& ofCell : found)
        for (Facet& facet : ofCell)
            if (!partition_->isVoid(facet.sides[0]))
                (facet.onBoundary() ? surfaces_ : interface_).push_back(std::move(facet));
}

/// Asking each cell, and not the face alone, means that every part of every face joins two pieces that exist, whatever
/// rounding did. `sign` is that of the only branch on the face, or 0 if that does not tell.
int CutMesh::pieceBehind(Id cell, int sign, const Point& point) const {
    if (!isCut(cell))
        return onlyPieceOf(cell);
    if (sign != 0)
        return cut(cell).pieceWith({sign < 0 ? 1U : 0U});
    const Point inwards = mesh_->centroid(cell) - point;
    return shape_ == Shape::Flat ? levelSet().sideAt(point + 1e-6 * inwards) : cut(cell).pieceAt(point, inwards);
}

int CutMesh::pieceBehindFace(Id cell, int face, const Point& point) const {
    return pieceBehind(cell, shape_ == Shape::Flat ? flatOn(mesh_->face(cell, face)).at(point).sign : 0, point);
}

std::vector<Facet> CutMesh::withoutSurfaces(std::vector<Facet> facets) const {
    std::erase_if(facets, [&](const Facet& facet) { return partition_->isVoid(facet.sides[1]); });
    return facets;
}

std::vector<Facet> CutMesh::roughFacets(Id cell, int face, int degree) const {
    Accuracy rough = Accuracy::forFitting(degree);
    rough.fastPaths = accuracy_.fastPaths;
    return withoutSurfaces(facets(cell, face, degree + 1, {}, mesh_->dimension() == 3 ? Shape::Flat : shape_, rough));
}

std::vector<CutMesh::FacePart> CutMesh::partsOfFace(Id cell, int face, int count, std::span<const Simplex> tiles,
                                                    Shape shape, const Accuracy& accuracy) const {
    const Id other = mesh_->neighbour(cell, face);
    const Simplex simplex = mesh_->face(cell, face);
    const Branches noBranches;
    const Branches& own = isCut(cell) ? cut(cell).branches : noBranches;
    const Branches& theirs = other != none && isCut(other) ? cut(other).branches : noBranches;
    const Branches& longer = own.size() < theirs.size() ? theirs : own;
    std::vector<FacePart> result;
    result.reserve(2);
    for (const Simplex& tile : tiles.empty() ? std::span(&simplex, 1) : tiles) {
        if (!isCut(cell) && (other == none || !isCut(other))) {
            result.push_back({simplexRule(tile, count)});
        } else if (longer.size() <= 1 && (own == theirs || own.empty() || theirs.empty())) {
            const LevelSet& only = longer.empty() ? levelSet() : *longer[0].levelSet;
            std::array<Rule, 3> parts = shape == Shape::Curved && !(only.isFlat() && !partition_->isSingle())
                                            ? cutFace(only, tile, accuracy)
                                            : cutFlatFace({only, simplex, mesh_->dimension(), slack_}, tile, accuracy);
            for (int sign = -1; sign <= 1; ++sign)
                if (!parts[sign + 1].empty())
                    result.push_back({std::move(parts[sign + 1]), sign, sign == 0});
        } else {
            Branches all = own;
            std::ranges::copy_if(theirs, std::back_inserter(all),
                                 [&](const Branch& each) { return std::ranges::count(own, each) == 0; });
            Arrangement several;
            several.addFace(all, tile, accuracy);
            for (auto& [signs, rule] : several.bands)
                result.push_back({std::move(rule), 0, signs.zero != 0});
        }
    }
    return result;
}

std::vector<Facet> CutMesh::facets(Id cell, int face, int count, std::span<const Simplex> tiles, Shape shape,
                                   const Accuracy& accuracy) const {
    const Id other = mesh_->neighbour(cell, face);
    const Point normal = mesh_->outwardNormal(cell, face);
    std::vector<Facet> result;
    result.reserve(2);
    const auto add = [&](Rule rule, int sign) {
        const Point point = rule.points[sign != 0 ? 0 : rule.heaviest()];
        const int own = pieceBehind(cell, sign, point);
        const int across = other == none ? own : pieceBehind(other, sign, point);
        Facet wanted{
            {cell, other}, {sideOf(cell, own), sideOf(other == none ? cell : other, across)}, {own, across}, {}};
        rule.normals.assign(rule.points.size(), orient(wanted) ? Point(-normal) : normal);
        const auto match =
            std::ranges::find_if(result, [&](const Facet& facet) { return joinsSamePieces(facet, wanted); });
        (match != result.end() ? *match : result.emplace_back(std::move(wanted))).rule.absorb(std::move(rule));
    };
    for (auto& [rule, sign, liesInSheet] : partsOfFace(cell, face, count, tiles, shape, accuracy)) {
        if (!liesInSheet)
            add(std::move(rule), sign);
        else
            for (Id i = 0; i < rule.size(); ++i)
                add({{rule.points[i]}, {rule.weights[i]}, {}}, 0);
    }
    return result;
}

} // namespace ifelab
