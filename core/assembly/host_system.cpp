#include "core/assembly/host_system.h"

namespace ifelab {

Discretisation onHosts(const Discretisation& reconstructed) {
    const Space& fitted = reconstructed.space;
    const Hosts& hosts = *fitted.hosts;
    const Id size = fitted.monomials().size();
    Discretisation result;
    result.form = reconstructed.form;
    result.form.terms.clear();
    result.equation = {
        {}, reconstructed.equation.rules, reconstructed.equation.hasFluxJump, reconstructed.equation.inertia};
    Space& space = result.space = Space(fitted.mesh, fitted.reference());
    space.hosts = fitted.hosts;
    space.isOnHosts = true;
    space.freeCount = size * countOf(hosts.ofCell);

    // All the hosts share one element, and all the cut cells another.
    std::vector<Id> owners{hosts.ofCell.front()[Minus]};
    for (Id cell = 0; cell < countOf(hosts.ofCell) && owners.size() == 1; ++cell)
        if (!hosts.isHost(cell))
            owners.push_back(cell);
    space.reserveElements(owners);
    for (Id sides = 1; sides <= countOf(owners); ++sides)
        for (Id side = 0; side < sides; ++side)
            space.element(owners[sides - 1]).coefficients[bothSides[side]] =
                Matrix::Identity(sides * size, sides * size + 1).middleRows(side * size, size);
    std::vector<Id> dofs;
    for (Id cell = 0; cell < countOf(hosts.ofCell); ++cell) {
        space.shareElement(cell, owners[hosts.isHost(cell) ? 0 : 1]);
        dofs.resize(hosts.isHost(cell) ? size : 2 * size);
        for (Id first = 0; first < countOf(dofs); first += size)
            std::iota(&dofs[first], &dofs[first] + size, size * hosts.ofCell[cell][first == 0 ? Minus : Plus]);
        space.cellDofs.add(dofs);
    }
    return result;
}

HostSystem::HostSystem(const Problem& problem, const Discretisation& reconstructed, const Control& control)
    : discretisation_(onHosts(reconstructed)), form_(problem, discretisation_, Reach::Everywhere, control),
      links_(form_.space.mesh->cellCount()), load_(Vector::Zero(form_.space.freeCount)) {
    const Id size = form_.space.monomials().size();
    std::vector<Id> cells(links_.size());
    std::iota(cells.begin(), cells.end(), 0);
    const Blocks blocks(form_, cells);
    blocks.inWaves(control, [&](const Blocks::Share& share) {
        share.forBlocks([&](Id block, const double* entries) {
            const std::span<const Id> dofs = blocks.dofs(block);
            for (Id first = 0; first < countOf(dofs); first += size)
                if (share.owns(dofs[first] / size))
                    addRows(dofs, first, entries, blocks.kept(block));
        });
    });
}

/// Those of the host whose unknowns start at `first` in a term.
void HostSystem::addRows(std::span<const Id> dofs, Id first, const double* entries, const Matrix* kept) {
    const Id size = form_.space.monomials().size();
    const Eigen::Map<const Matrix> term(entries, countOf(dofs), countOf(dofs) + 1);
    load_.segment(dofs[first], size) -= term.rightCols(1).middleRows(first, size);
    std::vector<Link>& links = links_[dofs[first] / size];
    links.reserve(form_.space.mesh->dimension() + 2);
    for (Id column = 0; column < countOf(dofs); column += size) {
        const Id host = dofs[column] / size;
        const auto block = term.block(first, column, size, size);
        const auto isItsSum = [&](const Link& link) { return link.host == host && link.kept == nullptr; };
        if (kept != nullptr && column != first)
            links.push_back({host, {}, &(*kept)(first, column)});
        else if (const auto sum = std::ranges::find_if(links, isItsSum); sum != links.end())
            sum->own += block;
        else if (!block.isZero(0) || !term.block(column, first, size, size).isZero(0))
            links.push_back({host, block});
    }
}

} // namespace ifelab
