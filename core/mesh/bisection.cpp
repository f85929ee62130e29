#include "core/mesh/bisection.h"

#include <cmath>
#include <unordered_map>

namespace ifelab {

/// The edges that one refinement has halved.
class Bisection::Midpoints {
public:
    explicit Midpoints(const Mesh& mesh)
        : vertices(mesh.vertices()), dimension_(mesh.dimension()), endsOne_(vertices.size()) {}

    bool hangOn(const Tagged& cell) const {
        for (int a = 0; a < dimension_; ++a)
            for (int b = a + 1; b <= dimension_ && endsOne_[cell.vertices[a]]; ++b)
                if (endsOne_[cell.vertices[b]] && middles_.contains(nameOf(cell.vertices[a], cell.vertices[b])))
                    return true;
        return false;
    }

    /// Adds the cell's halves to a list, each halved again while a vertex hangs on it.
    void bisect(const Tagged& cell, std::vector<Tagged>& cells) {
        const Id middle = between(cell.vertices[0], cell.vertices[cell.tag]);
        for (const int dropped : {cell.tag, 0}) {
            Tagged half{cell.vertices, cell.tag == 1 ? dimension_ : cell.tag - 1, cell.ancestor, true,
                        cell.size * std::exp2(-1.0 / dimension_)};
            std::copy(cell.vertices.begin() + dropped + 1, cell.vertices.begin() + cell.tag + 1,
                      half.vertices.begin() + dropped);
            half.vertices[cell.tag] = middle;
            if (hangOn(half))
                bisect(half, cells);
            else
                cells.push_back(half);
        }
    }

    std::vector<Point> vertices;

private:
    static std::int64_t nameOf(Id a, Id b) { return std::int64_t{std::min(a, b)} << 32 | std::max(a, b); }

    Id between(Id a, Id b) {
        const auto [place, isNew] = middles_.try_emplace(nameOf(a, b), countOf(vertices));
        if (isNew) {
            vertices.emplace_back(Point((vertices[a] + vertices[b]) / 2));
            endsOne_.push_back(false);
            endsOne_[a] = endsOne_[b] = true;
        }
        return place->second;
    }

    int dimension_;
    std::vector<bool> endsOne_; ///< whether a vertex is an end of such an edge
    std::unordered_map<std::int64_t, Id> middles_;
};

/// A Kuhn tetrahedron's vertices are in the right order already. A triangle starts with its longest edge.
Bisection::Bisection(std::shared_ptr<const Mesh> mesh) : mesh_(std::move(mesh)) {
    cells_.reserve(mesh_->cellCount());
    for (Id cell = 0; cell < mesh_->cellCount(); ++cell) {
        const std::span<const Id> own = mesh_->verticesOf(cell);
        const auto [a, b] = mesh_->part(cell).longestEdge();
        cells_.push_back({mesh_->dimension() == 3 ? std::array{own[0], own[1], own[2], own[3]}
                                                  : std::array{own[a], own[3 - a - b], own[b], none},
                          mesh_->dimension(), cell, false, mesh_->size(cell)});
    }
}

Bisection::Bisection(const Grid& grid, std::vector<Point> vertices, std::vector<Tagged> cells)
    : cells_(std::move(cells)) {
    Lists lists;
    Mesh::Descent descent;
    for (Tagged& cell : cells_) {
        std::array<Id, 4> own = cell.vertices;
        if (grid.dimension == 2 &&
            cross(vertices[own[1]] - vertices[own[0]], vertices[own[2]] - vertices[own[0]]).z() < 0)
            std::swap(own[1], own[2]);
        lists.add(std::span(own).first(grid.dimension + 1));
        descent.sizes.push_back(cell.size);
        cell.isNew = false;
        ancestors_.push_back(std::exchange(cell.ancestor, countOf(ancestors_)));
    }
    mesh_ = std::make_shared<Mesh>(grid, std::move(vertices), std::move(lists), 0, std::move(descent));
}

Bisection Bisection::refined(std::span<const Id> marked, const Control& control) const {
    Midpoints midpoints(*mesh_);
    std::vector<bool> isMarked(cells_.size());
    for (const Id cell : marked)
        isMarked[cell] = true;
    std::vector<Tagged> cells = cells_;
    for (std::vector<Tagged> before; before.size() != cells.size();) {
        control.check();
        before.swap(cells);
        cells.clear();
        for (const Tagged& cell : before) {
            if ((!cell.isNew && isMarked[cell.ancestor]) || midpoints.hangOn(cell))
                midpoints.bisect(cell, cells);
            else
                cells.push_back(cell);
        }
    }
    return {mesh_->grid(), std::move(midpoints.vertices), std::move(cells)};
}

} // namespace ifelab
