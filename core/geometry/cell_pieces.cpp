#include "core/geometry/cell_pieces.h"

#include "core/base/disjoint_sets.h"
#include <bit>

namespace ifelab {
namespace {

/// A set of bands that may become a piece.
struct BandGroup {
    Side side;
    std::uint64_t zone;
    double measure;
    bool hasBorder = false;
};

/// Joins the bands of one material: all of them, or those that meet on a sheet. Returns the first band of each band's
/// group, whose entry in `groups` then describes the group.
std::vector<Id> joinBands(const Arrangement& arrangement, Grouping grouping, std::vector<BandGroup>& groups) {
    const auto bandOf = [&](const Signs& signs) {
        return static_cast<Id>(std::ranges::find(arrangement.bands, signs, &Arrangement::Band::signs) -
                               arrangement.bands.begin());
    };
    const Id count = countOf(groups);
    DisjointSets sets(count);
    const auto joinIfAlike = [&](Id a, Id b) {
        if (std::max(a, b) < count && groups[a].side == groups[b].side && groups[a].zone == groups[b].zone)
            sets.join(a, b);
    };
    for (const Arrangement::Sheet& sheet : arrangement.sheets)
        joinIfAlike(bandOf(sheet.behind), bandOf(sheet.ahead));
    for (Id a = 0; a < count && grouping == Grouping::BySide; ++a)
        for (Id b = 0; b < a; ++b)
            joinIfAlike(a, b);
    std::vector<Id> firsts(count);
    for (Id band = 0; band < count; ++band)
        if ((firsts[band] = sets.firstOf(band)) != band)
            groups[firsts[band]].measure += groups[band].measure;
    for (const Arrangement::Sheet& sheet : arrangement.sheets)
        if (const Id a = bandOf(sheet.behind), b = bandOf(sheet.ahead);
            std::max(a, b) < count && firsts[a] != firsts[b])
            groups[firsts[a]].hasBorder = groups[firsts[b]].hasBorder = true;
    return firsts;
}

} // namespace

CellPieces CellPieces::of(Cut cut, Branches branches) {
    CellPieces result;
    if (!cut.isCut() || cut.interface.empty()) {
        result.sides = {cut.pieces[Minus].measure() > cut.pieces[Plus].measure() ? Minus : Plus};
        result.pieces.resize(1);
        return result;
    }
    result.pieces.assign(cut.pieces.begin(), cut.pieces.end()); // copies, which have no spare capacity
    result.sides = {Minus, Plus};
    result.borders.push_back({{Minus, Plus}, cut.interface});
    result.branches = std::move(branches);
    result.singular = cut.singular;
    result.hasOneSheet = true;
    result.pieceOfSigns_ = {{1, Minus}, {0, Plus}};
    return result;
}

CellPieces CellPieces::of(const Partition& partition, Branches branches, Points corners, const Accuracy& accuracy,
                          Grouping grouping) {
    const std::vector<Simplex> parts = partsOf(corners, partition.dimension());
    if (Cut cut; partition.isSingle() && branches.size() == 1) {
        cutConvex(*branches[0].levelSet, corners, partition.dimension(), accuracy, cut);
        return of(std::move(cut), std::move(branches));
    }
    Arrangement arrangement;
    for (int k = 0; k < countOf(parts); ++k)
        arrangement.addCell(branches, parts[k], accuracy, innerFacesOfFan(k, countOf(parts)));
    std::vector<BandGroup> groups;
    for (const auto& [signs, rule] : arrangement.bands) {
        const Point& point = rule.points[rule.heaviest()];
        const Side side = partition.sideAt(point);
        groups.push_back({side, grouping == Grouping::BySide ? 0 : partition.zoneAt(side, point), rule.measure()});
    }
    const std::vector<Id> firsts = joinBands(arrangement, grouping, groups);

    // A group as small as the tolerance may have lost its border, and would float. It is left out.
    std::vector<Id> kept;
    std::ranges::copy_if(firsts, std::back_inserter(kept), [&](Id first) { return groups[first].hasBorder; });
    sortUnique(kept);
    if (kept.empty())
        kept.push_back(std::ranges::max(firsts, {}, [&](Id first) { return groups[first].measure; }));
    std::ranges::stable_sort(kept, {}, [&](Id first) { return groups[first].side; });
    CellPieces result;
    result.branches = std::move(branches);
    result.singular = arrangement.singular;
    result.pieces.resize(kept.size());
    for (const Id first : kept)
        result.sides.push_back(groups[first].side);
    for (std::size_t band = 0; band < firsts.size(); ++band)
        if (const auto place = std::ranges::find(kept, firsts[band]); place != kept.end())
            result.pieceOfSigns_.emplace_back(arrangement.bands[band].signs.negative, place - kept.begin());
    if (kept.size() > 1)
        result.take(std::move(arrangement));
    return result;
}

void CellPieces::take(Arrangement arrangement) {
    for (auto& [signs, rule] : arrangement.bands)
        pieces[pieceWith(signs)].append(rule);
    std::ranges::stable_sort(arrangement.sheets, std::greater(),
                             [](const Arrangement::Sheet& each) { return each.rule.measure(); });
    hasOneSheet = count() == 2 && sides[0] != sides[1];
    for (auto& [behind, ahead, branch, rule] : arrangement.sheets) {
        std::array pair{pieceWith(behind), pieceWith(ahead)};
        if (pair[0] == pair[1])
            continue;
        if (pair[0] > pair[1]) {
            std::swap(pair[0], pair[1]);
            for (Point& normal : rule.normals)
                normal = -normal;
        }
        auto border = std::ranges::find(borders, pair, &Border::pieces);
        if (border == borders.end())
            border = borders.insert(border, {pair, {}, branch});
        hasOneSheet = hasOneSheet && (border->branch == branch || rule.measure() < 1e-9 * border->rule.measure());
        border->rule.append(rule);
    }
}

int CellPieces::pieceWith(const Signs& signs) const {
    return std::ranges::min(pieceOfSigns_, {},
                            [&](const auto& band) { return std::popcount(band.first ^ signs.negative); })
        .second;
}

CellPieces CellPieces::within(std::span<const Simplex> parts, const Accuracy& accuracy) const {
    Arrangement arrangement;
    for (const Simplex& part : parts)
        arrangement.addCell(branches, part, accuracy);
    CellPieces result;
    result.pieces.resize(pieces.size());
    result.sides = sides;
    result.pieceOfSigns_ = pieceOfSigns_;
    for (const Border& border : borders)
        result.borders.push_back({border.pieces, {}, border.branch});
    result.take(std::move(arrangement));
    return result;
}

} // namespace ifelab
