#include "core/assembly/wall_terms.h"

#include "core/problem/wall_tiles.h"

namespace ifelab {

WallTerms::WallTerms(const Problem& problem, const Discretisation& discretisation)
    : problem_(problem), space_(discretisation.space),
      parts_(partsOf(problem, *discretisation.form.loadGeometry, space_.degree + 2)) {}

std::vector<WallTerms::Part> WallTerms::partsOf(const Problem& problem, const CutMesh& geometry, int count) {
    const auto acts = [](const WallCondition& wall) {
        return wall.kind == WallKind::Robin ||
               (wall.kind == WallKind::Neumann && !(wall.flux[Minus].isZero() && wall.flux[Plus].isZero()));
    };
    std::vector<Part> parts;
    if (std::ranges::none_of(problem.walls, acts))
        return parts;
    for (const auto& [cell, face, wall] : geometry.mesh().wallFaces()) {
        if (!acts(problem.walls[wall]))
            continue;
        const std::vector<Simplex> tiles = wallTiles(problem, geometry.mesh(), cell, face);
        for (Facet& facet : geometry.facets(cell, face, count, tiles))
            parts.push_back({wall, std::move(facet), !tiles.empty()});
    }
    return parts;
}

void WallTerms::write(Id block, double* out) const { // NOLINT(*-non-const-parameter): Map writes it
    const auto& [wall, facet, isRough] = parts_[block];
    const auto [transfer, inflow] = problem_.naturalCondition(wall, facet.sides[0], facet.rule);
    const Piece piece = space_.piece(facet.cells[0], facet.sides[0]);
    const Id n = countOf(dofs(block));
    Eigen::Map<Matrix> local(out, n, n + 1);
    local = piece.masses(facet.rule.points, transfer.cwiseProduct(asVector(facet.rule.weights)));
    local.col(n) -= piece.moments(facet.rule.points, inflow.cwiseProduct(asVector(facet.rule.weights)));
}

} // namespace ifelab
