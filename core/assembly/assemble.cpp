#include "core/assembly/assemble.h"

#include "core/algebra/scatter.h"
#include "core/assembly/moments.h"
#include "core/assembly/pattern.h"
#include "core/assembly/reconstruction.h"

#include <numeric>

namespace ifelab {
namespace {

constexpr std::size_t mostInASmallTerm = 8;

/// A row of a small term, in the free columns. All are searched for in step, so that none waits for another.
void addToRow(SparseMatrix& matrix, Id row, std::span<const Id> dofs, Id freeCount, const double* entries) {
    const Id* columns = matrix.pattern.items.data();
    std::array<Id, mostInASmallTerm> places; // NOLINT(*-member-init): filled before use
    places.fill(matrix.pattern.starts[row]);
    for (Id left = countOf(matrix.pattern[row]); left > 1; left -= left / 2)
        for (std::size_t j = 0; j < dofs.size(); ++j)
            places[j] += left / 2 * static_cast<Id>(columns[places[j] + left / 2] <= dofs[j]);
    for (std::size_t j = 0; j < dofs.size(); ++j)
        if (dofs[j] < freeCount)
            matrix.values[places[j]] += entries[dofs.size() * j];
}

/// Adds those rows of a local term that belong to this share of the matrix. The entries of a large one go by `large`.
template <class Owns>
void scatter(const Space& space, const Streaks& streaks, std::span<const Id> dofs, const double* local,
             const Owns& owns, Scatter& large, LinearSystem& system) {
    const std::size_t n = dofs.size();
    SparseMatrix& heads = system.matrix.heads;
    const bool isLarge = n > mostInASmallTerm;
    if (isLarge)
        large.add(dofs, local);
    const bool hasFixed = std::ranges::max(dofs) >= space.freeCount;
    for (std::size_t i = 0; i < n; ++i) {
        const Id row = dofs[i];
        if (row >= space.freeCount || !owns(row))
            continue;
        double known = local[i + n * n];
        const Id head = streaks.headedBy[row];
        if (head == none) {
            system.rightHandSide[row] -= known;
            continue;
        }
        if (!isLarge)
            addToRow(heads, head, dofs, space.freeCount, local + i);
        for (std::size_t j = 0; j < n && hasFixed; ++j) {
            if (dofs[j] >= space.freeCount) {
                known += local[i + n * j] * space.fixedValues[dofs[j] - space.freeCount];
                system.wallCoupling[row] += local[i + n * j];
            }
        }
        system.rightHandSide[row] -= known;
    }
}

/// The cells that are not among the blocks add only their loads. Slabs of the grid that are two apart share no unknown,
/// so the even ones are done in parallel, and then the odd ones.
void addRemainingLoads(const Mesh& mesh, const CellTerms& cellTerms, const Streaks& streaks, Vector& sums,
                       const Control& control) {
    const std::vector<Id>& done = streaks.cellsAtHeads;
    if (countOf(done) == mesh.cellCount())
        return;
    const Id layer = mesh.cellCount() / mesh.grid().counts[mesh.dimension() - 1];
    const Id slab = layer * runCount(512, layer);
    for (const Id parity : {0, 1}) {
        forEach((runCount(mesh.cellCount(), slab) + 1 - parity) / 2, 1, control, [&](Id pair) {
            const Id first = (2 * pair + parity) * slab;
            const Id last = std::min(first + slab, mesh.cellCount());
            std::vector<Id> cells;
            cells.reserve(slab);
            auto next = std::lower_bound(done.begin(), done.end(), first);
            for (Id cell = first; cell < last; ++cell) {
                if (next != done.end() && *next == cell)
                    ++next;
                else
                    cells.push_back(cell);
            }
            cellTerms.addLoads(cells, sums);
        });
    }
}

/// Takes off the coupling what the terms that give constants an energy make of the function 1.
void subtractWeights(const WeakForm& form, const Discretisation& discretisation, Vector& coupling,
                     const Control& control) {
    const Space& space = form.space;
    const Density density = [&](const Pieces& pieces) {
        return form.cells.massDensity(pieces.side, pieces.rule.points);
    };
    if (form.cells.hasMass())
        coupling -= momentsOf(discretisation, density, control).head(space.freeCount);
    Matrix local;
    for (const std::unique_ptr<const Terms>& terms : form.terms) {
        for (Id block = 0; terms->weighsConstants() && block < terms->count(); ++block) {
            const std::span<const Id> dofs = terms->dofs(block);
            local.resize(countOf(dofs), countOf(dofs) + 1);
            terms->write(block, local.data());
            for (Id i = 0; i < countOf(dofs); ++i)
                for (Id j = 0; j < countOf(dofs) && dofs[i] < space.freeCount; ++j)
                    coupling[dofs[i]] -= local(i, j) * space.oneOf(dofs[j]);
        }
    }
}

Vector furtherLoadOf(const Discretisation& discretisation) {
    const Vector& load = discretisation.equation.furtherLoad;
    const Id rows = discretisation.space.freeCount;
    return load.size() == 0 ? Vector(Vector::Zero(rows)) : Vector(load.head(rows));
}

LinearSystem systemOfBlocks(const WeakForm& form, const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    const Streaks streaks(form, *discretisation.form.geometry, control);
    const Blocks blocks(form, streaks.cellsAtHeads);
    LinearSystem system{{{}, streaks.firsts}, furtherLoadOf(discretisation), Vector::Zero(space.freeCount)};
    together([&] { system.matrix.heads = emptyHeads(blocks, streaks, control); },
             [&] { addRemainingLoads(*space.mesh, form.cells, streaks, system.rightHandSide, control); });
    blocks.inWaves(control, [&](const Blocks::Share& share) {
        const auto owns = [&](Id row) { return share.owns(row); };
        Scatter large(system.matrix.heads, space.freeCount,
                      [&](Id row) { return owns(row) ? streaks.headedBy[row] : none; });
        share.forBlocks([&](Id block, const double* local) {
            scatter(space, streaks, blocks.dofs(block), local, owns, large, system);
        });
        large.flush();
    });
    return system;
}

LinearSystem systemThroughHosts(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const HostSystem hosted(problem, discretisation, control);
    LinearSystem system{{}, furtherLoadOf(discretisation), Vector::Zero(discretisation.space.freeCount)};
    together([&] { system.matrix = StencilMatrix::writtenOut(reconstructedMatrix(hosted, discretisation, control)); },
             [&] { system.rightHandSide += reconstructedLoad(hosted.load(), discretisation.space, control); });
    return system;
}

Vector loadOfBlocks(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const Space& space = discretisation.space;
    const WeakForm form(problem, discretisation, Reach::Everywhere, control);
    std::vector<Id> cells(space.mesh->cellCount());
    std::iota(cells.begin(), cells.end(), 0);
    const Blocks blocks(form, cells);
    Vector known = Vector::Zero(space.freeCount + space.fixedValues.size());
    known.tail(space.fixedValues.size()) = space.fixedValues;
    Vector load = furtherLoadOf(discretisation);
    blocks.forResiduals(known, control, [&](Id block, std::span<const double> residual) {
        for (std::size_t i = 0; i < residual.size(); ++i)
            if (const Id row = blocks.dofs(block)[i]; row < space.freeCount)
                load[row] -= residual[i];
    });
    return load;
}

} // namespace

LinearSystem assemble(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    const bool isReconstructed = discretisation.space.hosts != nullptr;
    const WeakForm form(problem, discretisation, isReconstructed ? Reach::Walls : Reach::Everywhere, control);
    LinearSystem system = isReconstructed ? systemThroughHosts(problem, discretisation, control)
                                          : systemOfBlocks(form, discretisation, control);
    if (problem.stiffSide(*discretisation.form.geometry))
        subtractWeights(form, discretisation, system.wallCoupling, control);
    else
        system.wallCoupling = {};
    return system;
}

Vector assembleLoad(const Problem& problem, const Discretisation& discretisation, const Control& control) {
    if (!discretisation.space.hosts)
        return loadOfBlocks(problem, discretisation, control);
    return furtherLoadOf(discretisation) +
           reconstructedLoad(loadOfBlocks(problem, onHosts(discretisation), control), discretisation.space, control);
}

} // namespace ifelab
