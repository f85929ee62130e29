#include "core/assembly/streaks.h"

namespace ifelab {
namespace {

/// Whether a cell's unknowns are each the next after those of the like cell in the square before. Fixed nodes have no
/// rows, so their numbers do not matter.
bool followsOn(const Space& space, Id cell) {
    return std::ranges::equal(
        space.cellDofs[cell], space.cellDofs[cell - space.mesh->period()],
        [&](Id own, Id earlier) { return own == earlier + 1 || !space.constraints.isUnknown(std::max(own, earlier)); });
}

/// For each degree of freedom, whether anything but congruent plain cells with the same coefficients adds to its row.
std::vector<std::uint8_t> irregularRows(const WeakForm& form, const CutMesh& geometry, const Control& control) {
    const Space& space = form.space;
    const bool mayRepeat = control.fastPaths && space.mesh->period() > 0 && space.constraints.groupCount() == 0;
    std::vector<std::uint8_t> irregular(space.dofCount(), mayRepeat ? 0 : 1);
    if (!mayRepeat)
        return irregular;
    const auto mark = [&](std::span<const Id> dofs) {
        for (const Id dof : dofs)
            irregular[dof] = 1;
    };
    const Id period = space.mesh->period();
    std::vector<std::uint8_t> isUniform;
    for (const Side side : sidesUpTo(geometry.partition().sideCount()))
        isUniform.push_back(form.cells.isUniform(side) ? 1 : 0);
    const std::vector<Id> unlike = numbersWhere(space.mesh->cellCount(), 2048, control, [&](Id cell) {
        return !form.cells.isPlain(cell) || isUniform[geometry.sideOf(cell)] == 0 ||
               (cell >= period && !followsOn(space, cell));
    });
    for (const Id cell : unlike)
        if (cell >= period && !followsOn(space, cell))
            mark(space.cellDofs[cell - period]);
    for (const std::vector<Id>* cells : {&unlike, &geometry.nearCells(), &space.mesh->boundaryCells()})
        for (const Id cell : *cells)
            mark(space.cellDofs[cell]);
    for (const Block& block : form.blocks.all)
        mark(block.dofs);
    return irregular;
}

} // namespace

Streaks::Streaks(const WeakForm& form, const CutMesh& geometry, const Control& control)
    : headedBy(form.space.dofCount(), none) {
    const Space& space = form.space;
    const std::vector<std::uint8_t> irregular = irregularRows(form, geometry, control);
    for (Id row = 0; row < space.unknownCount(); ++row) {
        if (row == 0 || irregular[row] != 0 || irregular[row - 1] != 0) {
            headedBy[row] = countOf(firsts);
            firsts.push_back(row);
        }
    }
    firsts.push_back(space.unknownCount());
    cellsAtHeads = numbersWhere(space.mesh->cellCount(), 2048, control, [&](Id cell) {
        bool found = false;
        for (const Id dof : space.cellDofs[cell])
            found = found || headedBy[dof] != none || !space.constraints.isUnknown(dof);
        return found;
    });
}

} // namespace ifelab
