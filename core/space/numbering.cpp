#include "core/space/numbering.h"

#include "core/space/readings.h"

namespace ifelab {
namespace {

/// Finds the unknown at a node from any cell that has the node. A node is named by the vertices of the edge or face
/// that it lies in, with their weights, and is filed under the lowest of them.
class NodeIndex {
public:
    explicit NodeIndex(Id vertices)
        : atVertex_(2 * static_cast<std::size_t>(vertices), none), newest_(vertices, none) {}

    /// The place that holds the unknown, or `none` if this is the first visit.
    Id& find(std::span<const Id> vertices, const std::array<int, 4>& weights, int layer) {
        std::array<std::pair<Id, int>, 4> support;
        support.fill({std::numeric_limits<Id>::max(), 0});
        std::size_t count = 0;
        for (std::size_t k = 0; k < vertices.size(); ++k)
            if (weights[k] > 0)
                support[count++] = {vertices[k], weights[k]};
        if (count == 1 && layer < 2)
            return atVertex_[2 * support[0].first + layer];
        if (count == vertices.size())
            return inside_ = none;
        std::sort(support.begin(), support.end());
        const Name name{support[1].first, support[2].first, layer + 256 * (support[1].second + 8 * support[2].second)};
        Id& newest = newest_[support[0].first];
        for (Id k = newest; k != none; k = entries_[k].previous)
            if (entries_[k].name == name)
                return entries_[k].dof;
        entries_.push_back({name, std::exchange(newest, countOf(entries_)), none});
        return entries_.back().dof;
    }

private:
    using Name = std::array<Id, 3>;
    struct Entry {
        Name name;
        Id previous;
        Id dof;
    };
    std::vector<Id> atVertex_;
    std::vector<Id> newest_;
    std::vector<Entry> entries_;
    Id inside_ = none;
};

class CellNumberer {
public:
    CellNumberer(Space& space, const CutMesh& geometry, Sharing sharing, const OwnCounts& counts)
        : space_(space), mesh_(*space.mesh), geometry_(geometry), sharing_(sharing), index_(countOf(mesh_.vertices())) {
        const int size = space.reference().size();
        std::vector<Id>& starts = space.cellDofs.starts;
        starts.reserve(mesh_.cellCount() + 1);
        for (Id cell = 0; cell < mesh_.cellCount(); ++cell)
            starts.push_back(starts.back() +
                             (geometry.isCut(cell) && counts.contains(cell) ? counts.at(cell) : setsOf(cell) * size));
        space.cellDofs.items.resize(starts.back());
        space.dofs.reserve(mesh_.vertices().size() *
                               static_cast<std::size_t>(std::pow(space.degree, mesh_.dimension())) +
                           geometry.cutCells().size() * 2 * size);
    }

    /// On a structured mesh, the like nodes of a whole line of squares are numbered one after another. Consecutive rows
    /// of the matrix then have the same stencil, which streaks.h relies on. Elsewhere each cell is a line of its own.
    void number(const Control& control) {
        const bool hasLines = mesh_.period() > 0 && mesh_.shape() == CellShape::Simplex && sharing_ != Sharing::Nowhere;
        const Id period = hasLines ? mesh_.period() : 1;
        const Id line = hasLines ? period * mesh_.grid().counts[0] : 1;
        for (Id first = 0; first < mesh_.cellCount(); first += line) {
            control.check();
            for (Id start = first; start < first + period; ++start)
                for (int node = 0; node < space_.reference().size(); ++node)
                    for (Id cell = start; cell < first + line; cell += period)
                        if (!geometry_.isCut(cell) && !geometry_.isVoid(cell))
                            space_.cellDofs.items[space_.cellDofs.starts[cell] + node] =
                                dofAt(cell, node, geometry_.sideOf(cell));
            for (Id cell = first; cell < first + line; ++cell)
                if (geometry_.isCut(cell))
                    numberCutCell(cell);
        }
    }

private:
    int setsOf(Id cell) const {
        int pieces = 0;
        geometry_.forPieces(cell, [&](int, Side) { ++pieces; });
        return sharing_ == Sharing::WithinEachSide || sharing_ == Sharing::Nowhere ? pieces : std::min(pieces, 1);
    }

    void numberCutCell(Id cell) {
        Lists& lists = space_.cellDofs;
        Id item = lists.starts[cell];
        const Id end = std::min(lists.starts[cell + 1], item + setsOf(cell) * space_.reference().size());
        geometry_.forPieces(cell, [&](int, Side side) {
            for (int node = 0; node < space_.reference().size() && item < end; ++node)
                lists.items[item++] = dofAt(cell, node, side);
        });
        for (; item < lists.starts[cell + 1]; ++item) { // the added functions
            lists.items[item] = countOf(space_.dofs);
            space_.dofs.push_back({mesh_.centroid(cell), Minus, false});
        }
    }

    Id dofAt(Id cell, int node, Side side) {
        const ReferenceElement& reference = space_.reference();
        const bool modal = geometry_.isCut(cell) && sharing_ == Sharing::AmongUncutCells;
        Id unshared = none;
        Id& dof = modal || sharing_ == Sharing::Nowhere ? unshared
                                                        : index_.find(mesh_.verticesOf(cell), reference.nodes[node],
                                                                      sharing_ == Sharing::Everywhere ? Minus : side);
        if (dof == none) {
            dof = countOf(space_.dofs);
            space_.dofs.push_back(
                {mesh_.grid().box.nearestTo(reference.position(mesh_.part(cell).points(), node)), side, !modal});
        }
        if (sharing_ == Sharing::Everywhere)
            if (const Side own = geometry_.sideAt(cell, space_.dofs[dof].at); !geometry_.partition().isVoid(own))
                space_.dofs[dof].side = std::max(space_.dofs[dof].side, own);
        return dof;
    }

    Space& space_;
    const Mesh& mesh_;
    const CutMesh& geometry_;
    Sharing sharing_;
    NodeIndex index_;
};

/// Gives linear elements on a structured mesh the numbers of its vertices. This fast path halves the time of ppife-free
/// at n = 1024, and saves a quarter of its memory. It would not suit other meshes, whose vertices may come in any
/// order: parallel sweeps need neighbours to have near numbers.
void numberVertices(Space& space, const CutMesh& geometry, const Control& control) {
    const Mesh& mesh = *space.mesh;
    space.dofs.reserve(mesh.vertices().size()); // on this thread, whose heap has room
    together([&] { space.cellDofs = mesh.cells(); }, [&] { space.dofs.resize(mesh.vertices().size()); });
    forEach(countOf(space.dofs), 8192, control, [&](Id vertex) {
        const Id cell = mesh.cellsAround(vertex).front();
        space.dofs[vertex] = {mesh.vertices()[vertex], geometry.isCut(cell) ? Minus : geometry.sideOf(cell)};
    });
    const auto isWhollyPlus = [&](Id cell) { return !geometry.isCut(cell) && geometry.sideOf(cell) == Plus; };
    for (const Id cell : geometry.nearCells()) // elsewhere the cells round a vertex agree
        for (const Id vertex : mesh.verticesOf(cell))
            if (Dof& dof = space.dofs[vertex]; dof.side == Minus)
                dof.side =
                    std::ranges::any_of(mesh.cellsAround(vertex), isWhollyPlus) ? Plus : geometry.sideAt(cell, dof.at);
}

std::vector<bool> dirichletDofs(const Space& space, const Problem& problem, const CutMesh& geometry, Sharing sharing) {
    std::vector<bool> fixed(space.dofs.size());
    for (const auto& [cell, face, wall] : problem.dirichletFaces(*space.mesh)) {
        if (sharing == Sharing::Nowhere || geometry.isVoid(cell) ||
            (geometry.isCut(cell) && sharing != Sharing::Everywhere))
            continue;
        for (int node = 0; node < space.reference().size(); ++node)
            if (space.reference().isOnFace(node, face))
                fixed[space.cellDofs[cell][node]] = true;
    }
    return fixed;
}

void moveFixedToEnd(Space& space, const std::vector<bool>& fixed, const Control& control) {
    const auto unknowns = static_cast<Id>(std::count(fixed.begin(), fixed.end(), false));
    space.constraints = Constraints(unknowns, countOf(fixed) - unknowns);
    std::vector<Id> renumbered(fixed.size());
    std::vector<Dof> last;
    Id free = 0;
    for (std::size_t dof = 0; dof < fixed.size(); ++dof) {
        renumbered[dof] = fixed[dof] ? unknowns + countOf(last) : free;
        if (fixed[dof])
            last.push_back(space.dofs[dof]);
        else
            space.dofs[free++] = space.dofs[dof];
    }
    std::copy(last.begin(), last.end(), space.dofs.begin() + free);
    std::vector<Id>& items = space.cellDofs.items;
    forEach(countOf(items), 1 << 16, control, [&](Id k) { items[k] = renumbered[items[k]]; });
}

void setDirichletMeans(Space& space, const Problem& problem, const CutMesh& geometry) {
    const auto data = [&](Side side, const Point& point) { return problem.boundaryValues(side, Points(&point, 1))[0]; };
    for (const Id cell : space.mesh->boundaryCells())
        for (int k = 0; k < space.reference().size(); ++k)
            if (const Id dof = space.cellDofs[cell][k]; space.constraints.isFixed(dof))
                space.constraints.setFixedValue(dof, sumOver(readingsOf(space, geometry, cell, k), data));
}

void setDirichletValues(Space& space, const Problem& problem) {
    for (const Side side : problem.solids) {
        std::vector<Id> dofs = space.constraints.fixedDofs();
        std::erase_if(dofs, [&](Id dof) { return space.dofs[dof].side != side; });
        std::vector<Point> points(dofs.size());
        std::ranges::transform(dofs, points.begin(), [&](Id dof) { return space.dofs[dof].at; });
        for (Id k = 0; const double value : problem.boundaryValues(side, points))
            space.constraints.setFixedValue(dofs[k++], value);
    }
}

} // namespace

Space numberNodes(const Problem& problem, const CutMesh& geometry, const ReferenceElement& reference, Sharing sharing,
                  const Control& control, const OwnCounts& counts) {
    Space space(geometry.sharedMesh(), reference);
    if (reference.hasOnlyVertices && sharing == Sharing::Everywhere && geometry.mesh().period() > 0 &&
        problem.solids == std::vector{Minus, Plus} && problem.materials.size() == 2 && control.fastPaths)
        numberVertices(space, geometry, control);
    else
        CellNumberer(space, geometry, sharing, counts).number(control);
    moveFixedToEnd(space, dirichletDofs(space, problem, geometry, sharing), control);
    setFixedValues(space, problem, geometry);
    return space;
}

void setFixedValues(Space& space, const Problem& problem, const CutMesh& geometry) {
    if (space.reference().unknown == ReferenceElement::Unknown::FaceMean)
        setDirichletMeans(space, problem, geometry);
    else
        setDirichletValues(space, problem);
}

} // namespace ifelab
