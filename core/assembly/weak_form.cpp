#include "core/assembly/weak_form.h"

#include "core/assembly/coupling.h"
#include "core/problem/wall_tiles.h"

namespace ifelab {
namespace {

/// Adds terms whose matrices come ready made, such as ghost penalties.
void addGivenTerms(const std::vector<Form::Term>& terms, bool weighsConstants, Blocks& blocks) {
    for (const Form::Term& term : terms)
        blocks.all.push_back({term.dofs, none, weighsConstants});
    for (Id k = 0; const Block& block : blocks.makeRoomFrom(countOf(blocks.all) - countOf(terms)))
        block.matrix() << terms[k++].matrix, Vector::Zero(countOf(block.dofs));
}

void addWallTerms(const Problem& problem, const Discretisation& discretisation, Blocks& blocks,
                  const Control& control) {
    const Space& space = discretisation.space;
    std::vector<WallPart> parts = wallPartsOf(problem, *discretisation.form.loadGeometry, space.degree + 2);
    std::erase_if(parts, [&](const WallPart& part) { return isCoupledSurface(problem, part.wall); });
    for (const WallPart& part : parts)
        blocks.all.push_back({space.cellDofs[part.facet.cells[0]], part.wall, true});
    const std::span<const Block> added = blocks.makeRoomFrom(countOf(blocks.all) - countOf(parts));
    forEach(countOf(parts), 16, control, [&](Id k) {
        const auto& [wall, facet, isRough] = parts[k];
        const auto [transfer, inflow] = problem.naturalCondition(wall, facet.sides[0], facet.rule);
        const Piece piece = space.piece(facet.cells[0], facet.pieces[0]);
        const auto weights = asVector(facet.rule.weights);
        added[k].matrix() = piece.masses(facet.rule.points, transfer.cwiseProduct(weights));
        added[k].matrix().rightCols(1) -= piece.moments(facet.rule.points, inflow.cwiseProduct(weights));
    });
}

} // namespace

std::vector<WallPart> wallPartsOf(const Problem& problem, const CutMesh& geometry, int count) {
    const auto acts = [](const WallCondition& wall) { return wall.kind != WallKind::Dirichlet && !wall.isInsulated(); };
    std::vector<WallPart> parts;
    for (const Facet& facet : geometry.surfaces())
        if (acts(problem.surfaces.at(facet.sides[1])))
            parts.push_back({surfaceNumberOf(facet.sides[1]), facet, false});
    if (std::ranges::none_of(problem.walls, acts))
        return parts;
    for (const auto& [cell, face, wall] : geometry.mesh().wallFaces()) {
        if (!acts(problem.walls[wall]) || geometry.isVoid(cell))
            continue;
        const std::vector<Simplex> tiles = wallTiles(problem, geometry.mesh(), cell, face);
        for (Facet& facet : geometry.facets(cell, face, count, tiles))
            parts.push_back({wall, std::move(facet), !tiles.empty()});
    }
    return parts;
}

WeakForm::WeakForm(const Problem& problem, const Discretisation& discretisation, Reach reach, const Control& control)
    : space(discretisation.space), cells(problem, discretisation, control),
      blocks(jumpTermsOf(problem, discretisation, cells, reach, control)) {
    addGivenTerms(discretisation.form.terms, false, blocks);
    addGivenTerms(discretisation.equation.springs, true, blocks);
    addWallTerms(problem, discretisation, blocks, control);
}

void WeakForm::addCells(const std::vector<Id>& chosen, const Control& control) {
    blocks.all.reserve(blocks.all.size() + chosen.size());
    for (const Id cell : chosen)
        blocks.all.push_back({space.cellDofs[cell]});
    const std::span<const Block> added = blocks.makeRoomFrom(countOf(blocks.all) - countOf(chosen));
    const Id grain =
        grainFor(countOf(chosen) / 2, 1 + 3072 / (space.reference().size() * (space.reference().size() + 1)));
    forRuns(countOf(chosen), grain, control, [&](Id first, Id last) {
        cells.write(std::span(chosen).subspan(first, last - first), added.subspan(first));
    });
}

} // namespace ifelab
