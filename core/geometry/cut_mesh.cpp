#include "core/geometry/cut_mesh.h"

#include "core/base/error.h"
#include "core/geometry/flat_cut.h"

#include <atomic>

namespace ifelab {
namespace {

/// This many points take about 6 GB. Only an interface that fills the box reaches it.
constexpr std::int64_t mostQuadraturePoints = 200'000'000;

/// The material on each square of a grid and a margin round it, where bounds settle it.
///
/// This is a fast path, which settles whole blocks of squares at once. Without it, circle-benchmark by ppife-free at
/// n = 1024 takes 1.5 times as long.
class SideMap {
public:
    SideMap(const Partition& partition, const Grid& grid, Point margin, bool fastPaths)
        : partition_(partition), grid_(grid), margin_(std::move(margin)), sides_(grid.size(), none) {
        if (fastPaths)
            fill({0, 0, 0}, grid.counts);
    }

    /// Returns a Side, or `none`.
    int at(Id square) const { return sides_[square]; }

private:
    using Corner = std::array<int, 3>;

    void fill(const Corner& first, const Corner& last) {
        const auto place = [&](const Corner& corner) -> Point {
            return grid_.box.min + grid_.spacing().cwiseProduct(Point(corner[0], corner[1], corner[2]));
        };
        if (const std::optional<Side> side = partition_.sideOver(
                {(place(first) - margin_).cwiseMax(grid_.box.min), (place(last) + margin_).cwiseMin(grid_.box.max)})) {
            for (int k = first[2]; k < last[2]; ++k)
                for (int j = first[1]; j < last[1]; ++j)
                    std::fill_n(&sides_[grid_.number({first[0], j, k})], last[0] - first[0], *side);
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

    const Partition& partition_;
    const Grid& grid_;
    Point margin_;
    std::vector<std::int16_t> sides_;
};

} // namespace

CutMesh::CutMesh(std::shared_ptr<const Mesh> mesh, std::shared_ptr<const Partition> partition, const Accuracy& accuracy,
                 Grouping grouping, const Control& control)
    : mesh_(std::move(mesh)), partition_(std::move(partition)), accuracy_(accuracy), grouping_(grouping),
      state_(mesh_->cellCount()) {
    accuracy_.fastPaths = control.fastPaths;
    const SideMap sides(*partition_, mesh_->grid(), mesh_->overhang() + 1e-3 * mesh_->grid().spacing(),
                        control.fastPaths);
    nearCells_ = numbersWhere(mesh_->cellCount(), 1024, control, [&](Id cell) {
        const int side = sides.at(mesh_->squareOf(cell));
        state_[cell] = wholly(static_cast<Side>(side));
        return side == none;
    });
    cutNearCells(control);
}

CutMesh::CutMesh(const CutMesh& curved, int degree, double slack, const Control& control)
    : mesh_(curved.mesh_),
      partition_(curved.partition_), accuracy_{degree + 1, mesh_->dimension() == 3 ? degree + 1 : degree + 2},
      shape_(Shape::Flat), slack_(slack), isRough_(curved.isRough_), state_(curved.state_),
      nearCells_(curved.nearCells_) {
    accuracy_.fastPaths = control.fastPaths;
    cutNearCells(control);
}

std::shared_ptr<const CutMesh> CutMesh::flattened(int degree, double slack, const Control& control) const {
    return std::shared_ptr<const CutMesh>(new CutMesh(*this, degree, slack, control));
}

std::shared_ptr<const CutMesh> CutMesh::withFinerInterface(Roughness isRough, const Control& control) const {
    const auto finer = std::make_shared<CutMesh>(*this);
    finer->isRough_ = std::move(isRough);

    finer->collectInterface(control);
    return finer;
}

/// Minus lies on the left of the way from the first end to the second.
std::vector<Point> CutMesh::chordOf(Id cell) const {
    const std::vector<Point> corners = mesh_->corners(cell);
    const int count = countOf(corners);
    std::vector<int> signs(count);
    std::ranges::transform(corners, signs.begin(), [&](const Point& corner) { return levelSet().at(corner).sign; });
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
            return {FlatLevelSet(ends[0], ends[1], levelSet().tolerance() / 2), mesh_->part(cell, part), 2};
    return flatOn(mesh_->part(cell, part));
}

std::optional<CellPieces> CutMesh::cutCell(Id cell) {
    if (Cut cut; shape_ == Shape::Flat) {
        for (int k = 0, parts = mesh_->partCount(cell); k < parts; ++k)
            cutFlat(flatIn(cell, k), mesh_->part(cell, k), accuracy_, cut, innerFacesOfFan(k, parts));
        return CellPieces::of(std::move(cut));
    }
    const std::vector<Point> corners = mesh_->corners(cell);
    Partition::Contents contents = partition_->contentsOf(corners, grouping_ == Grouping::Connected);
    state_[cell] = wholly(contents.side);
    if (contents.branches.empty())
        return std::nullopt;
    for (int k = 0; k < mesh_->partCount(cell) && partition_->isSingle(); ++k)
        levelSet().refuseZeroIn(mesh_->part(cell, k));
    return CellPieces::of(*partition_, std::move(contents.branches), corners, accuracy_, grouping_);
}

void CutMesh::cutNearCells(const Control& control) {
    std::vector<std::optional<CellPieces>> found(nearCells_.size());
    std::atomic<std::int64_t> points = 0;
    forEach(countOf(nearCells_), 8, control, [&](Id k) {
        const std::optional<CellPieces>& cut = found[k] = cutCell(nearCells_[k]);
        if (!cut)
            return;
        state_[nearCells_[k]] = wholly(cut->sides.front());
        for (const Rule& piece : cut->pieces)
            if ((points += piece.size()) > mostQuadraturePoints)
                throw unsolvable(levelSet().key(),
                                 "the interface is too intricate to integrate. Choose a smoother one.");
    });
    cuts_.reserve(std::ranges::count_if(found, [](const auto& cut) { return cut.has_value(); }));
    for (std::size_t k = 0; k < found.size(); ++k) {
        if (!found[k])
            nearCells_[k] = none;
        if (!found[k] || found[k]->count() == 1)
            continue;
        state_[nearCells_[k]] = countOf(cuts_);
        cuts_.push_back(std::move(*found[k]));
        if (!isVoid(nearCells_[k]))
            cutCells_.push_back(nearCells_[k]);
    }
    std::erase(nearCells_, none);

    collectInterface(control);
}

std::vector<Side> CutMesh::sidesAmong(Id first, Id last) const {
    std::vector<Side> sides;
    for (Id cell = first; cell < last; ++cell)
        if (cell == first || state_[cell] != state_[cell - 1])
            forPieces(cell, [&](int, Side side) {
                if (const auto place = std::ranges::lower_bound(sides, side); place == sides.end() || *place != side)
                    sides.insert(place, side);
            });
    return sides;
}

int CutMesh::pieceAt(Id cell, const Point& point) const {
    if (!isCut(cell))
        return onlyPieceOf(cell);
    return shape_ == Shape::Flat ? levelSet().sideAt(point) : cut(cell).pieceAt(point);
}

std::pair<Id, int> CutMesh::locate(Side side, const Point& point) const {
    const Id home = mesh_->locate(point);
    std::pair best{home, pieceAt(home, point)};
    if (sideOf(home, best.second) == side)
        return best;
    double nearest = infinity;
    for (const Id cell : has(home, side) ? std::vector{home} : mesh_->touching(home)) {
        forPieces(cell, [&](int piece, Side own) {
            if (own != side)
                return;
            const bool isAlone = !isCut(cell) || std::ranges::count(cut(cell).sides, side) == 1;
            for (const Point& place : isAlone ? std::vector{mesh_->centroid(cell)} : cut(cell).pieces[piece].points) {
                if (const double distance = (place - point).norm(); distance < nearest) {
                    nearest = distance;
                    best = {cell, piece};
                }
            }
        });
    }
    return best;
}

Rule CutMesh::piece(Id cell, int piece, int count) const {
    if (isCut(cell))
        return cut(cell).pieces[piece];
    Rule rule = simplexRule(mesh_->part(cell), count);
    for (int k = 1; k < mesh_->partCount(cell); ++k)
        rule.append(simplexRule(mesh_->part(cell, k), count));
    return rule;
}

CellPieces CutMesh::cutWithin(Id cell, std::span<const Simplex> parts) const {
    if (shape_ == Shape::Curved)
        return cut(cell).within(parts, accuracy_);
    CellPieces chorded = cut(cell);
    if (mesh_->partCount(cell) == 1)
        chorded.branches.push_back({std::make_shared<const FlatLevelSet>(flatIn(cell))});
    else
        chorded.branches.push_back({partition_->levelSetOf(Plus)});
    return chorded.within(parts, accuracy_);
}

} // namespace ifelab
