#include "core/solvers/coarsening.h"

#include "core/algebra/dense.h"
#include "core/algebra/small_matrices.h"
#include "core/solvers/dyadic.h"
#include "core/solvers/ordering.h"

#include <bit>

namespace ifelab {
namespace {

/// The walls on which coarse functions vanish.
class FixedWalls {
public:
    /// An unknown where walls meet does not tell which of them has fixed it.
    explicit FixedWalls(const Space& space) : grid_(space.mesh->grid()) {
        for (const Dof& dof : std::span(space.dofs).subspan(space.unknownCount(), space.constraints.fixedDofs().size()))
            if (const unsigned walls = wallsAt(dof.at); std::has_single_bit(walls))
                fixed_ |= walls;
    }

    /// Numbers the vertices that are on none of them, and lists their places.
    std::vector<Id> numberFree(Points vertices, std::vector<Point>& places) const {
        std::vector<Id> unknownAt(vertices.size(), none);
        for (std::size_t k = 0; k < vertices.size(); ++k) {
            if ((wallsAt(vertices[k]) & fixed_) == 0) {
                unknownAt[k] = countOf(places);
                places.push_back(vertices[k]);
            }
        }
        return unknownAt;
    }

private:
    unsigned wallsAt(const Point& point) const {
        unsigned walls = 0;
        for (int axis = 0; axis < grid_.dimension; ++axis) {
            const double low = grid_.box.min[axis];
            const double high = grid_.box.max[axis];
            const double rounding = 4 * epsilon * std::max(std::abs(low), std::abs(high));
            walls |= (point[axis] <= low + rounding ? 1U : point[axis] >= high - rounding ? 2U : 0U) << 2 * axis;
        }
        return walls;
    }

    const Grid& grid_;
    unsigned fixed_ = 0;
};

Transfers joined(std::unique_ptr<Transfer> first, Transfers rest) {
    if (!rest.empty() || first->coarseSize() > 0)
        rest.insert(rest.begin(), std::move(first));
    return rest;
}

/// For unknowns anywhere: to the hats of a grid half as fine, by their values at the unknowns' places.
Transfers throughGrid(const Space& space, Diagonal diagonal, Id count, const std::function<Point(Id)>& placeOf,
                      const Control& control) {
    Grid grid = space.mesh->grid();
    Eigen::Array3i lines = Eigen::Array3i::Ones();
    for (int axis = 0; axis < grid.dimension; ++axis) {
        grid.counts[axis] = (grid.counts[axis] + 1) / 2;
        lines[axis] = grid.counts[axis] + 1;
    }
    const Point spacing = grid.spacing();
    std::vector<Point> vertices(lines.prod());
    for (Id k = 0; k < countOf(vertices); ++k) {
        const Eigen::Array3i steps(k % lines[0], k / lines[0] % lines[1], k / lines[0] / lines[1]);
        const Eigen::Array3d part = steps.cast<double>() / (lines - 1).max(1).cast<double>();
        vertices[k] = (1 - part) * grid.box.min.array() + part * grid.box.max.array();
    }
    std::vector<Point> places;
    const std::vector<Id> unknownAt = FixedWalls(space).numberFree(vertices, places);
    const int start = grid.dimension == 2 && diagonal == Diagonal::Falling ? 1 : 0;
    SparseMatrix prolongation = matrixByRows(count, control, [&](Id row, SparseMatrix& rows) {
        const Point place = placeOf(row);
        const auto [i, j, k] = grid.squareOf(place);
        const KuhnHats hats((place - grid.box.min).cwiseQuotient(spacing) - Point(i, j, k), grid.dimension, start);
        for (int hat = 0; hat < hats.count; ++hat) {
            const int bits = hats.corners[hat];
            const Id vertex = i + (bits & 1) + lines[0] * (j + (bits >> 1 & 1) + lines[1] * (k + (bits >> 2)));
            if (unknownAt[vertex] != none)
                rows.append(unknownAt[vertex], hats.values[hat]);
        }
    });
    return joined(Transfer::by(StencilMatrix::writtenOut(std::move(prolongation)), std::move(places)),
                  dyadicTransfers(grid, diagonal, 1, vertices, unknownAt, control).value_or(Transfers()));
}

/// About `count` of a rule's points, each drawn in proportion to its weight.
Rule thinned(const Rule& rule, Id count) {
    if (rule.size() <= count)
        return rule;
    Rule few;
    const double share = rule.measure() / count;
    double reached = 0;
    const auto placeOf = [](Id draw) { return draw + 618 * (draw + 1) % 1000 / 1000.0; }; // out of step with the rule
    few.reserve(count, false);
    for (Id i = 0, drawn = 0; i < rule.size(); ++i) {
        reached += rule.weights[i] / share;
        const Id before = drawn;
        while (placeOf(drawn) < reached)
            ++drawn;
        if (drawn > before)
            few.add(rule.points[i], (drawn - before) * share);
    }
    return few;
}

/// For a cell whose unknowns are not values: a column for each hat, with its best fit in beta times the H1 norm. Only
/// the speed of the iteration depends on this, so a sample of points serves.
Matrix fittedHats(const Problem& problem, const Discretisation& discretisation, Id cell) {
    const Space& space = discretisation.space;
    const Simplex simplex = space.mesh->part(cell);
    const int corners = simplex.dimension + 1;
    const Id n = countOf(space.cellDofs[cell]);
    const Eigen::Matrix3d gradients = simplex.barycentricGradients();
    const double h = simplex.diameter();
    Matrix sums = Matrix::Zero(n, n + corners);
    for (const Side side : bothSides) {
        const Rule rule = thinned(discretisation.form.geometry->cut(cell).pieces[side], n + 2);
        const Vector roots =
            (problem.materials[side].conductivity().at(rule.points[0]) * asVector(rule.weights)).cwiseSqrt();
        const Piece piece = space.piece(cell, side);
        Matrix rows(corners * rule.size(), n + corners);
        for (int axis = -1; axis < simplex.dimension; ++axis) { // the values first
            const std::vector<Point> along(axis < 0 ? 0 : rule.size(), h * Point::Unit(std::max(axis, 0)));
            auto block = rows.middleRows((axis + 1) * rule.size(), rule.size());
            block.leftCols(n) = piece.tabulate(rule.points, along).leftCols(n);
            for (Id i = 0; i < rule.size(); ++i) {
                const Point local = gradients * (axis < 0 ? Point(rule.points[i] - simplex.corners[0]) : along[i]);
                block(i, n) = (axis < 0 ? 1 : 0) - local.head(simplex.dimension).sum();
                block.row(i).tail(simplex.dimension) = local.head(simplex.dimension);
            }
            block.array().colwise() *= roots.array();
        }
        sums += innerProducts(rows.leftCols(n), rows);
    }
    sums.diagonal().array() += 1e-6 * sums.diagonal().mean(); // for what the sample does not see
    Matrix fit = solveSquare(sums.leftCols(n), sums.rightCols(corners));
    if (space.one.size() > 0) // a stiff inclusion needs its level exactly
        fit.colwise() += Vector(space.one(space.cellDofs[cell]) - fit.rowwise().sum()) / corners;
    return fit;
}

/// The values that the mesh's hats give the first unknown of each streak.
SparseMatrix hatsIn(const Problem& problem, const Discretisation& discretisation, const std::vector<Id>& firsts,
                    const std::vector<Id>& unknownAt, const Control& control) {
    const Space& space = discretisation.space;
    const Mesh& mesh = *space.mesh;
    std::vector<std::pair<Id, Id>> listedAt(space.dofs.size()); // any cell that has it, and its place there
    for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
        control.checkAt(cell);
        for (Id k = 0; k < countOf(space.cellDofs[cell]); ++k)
            listedAt[space.cellDofs[cell][k]] = {cell, k};
    }
    const std::vector<Id>& cutCells = discretisation.form.geometry->cutCells();
    std::vector<Matrix> fits(cutCells.size());
    forEach(countOf(fits), 16, control, [&](Id k) {
        if (!space.dofs[space.cellDofs[cutCells[k]].front()].nodal)
            fits[k] = fittedHats(problem, discretisation, cutCells[k]);
    });
    return matrixByRows(countOf(firsts) - 1, control, [&](Id streak, SparseMatrix& rows) {
        const Id dof = firsts[streak];
        const auto [cell, place] = listedAt[dof];
        const std::span<const Id> vertices = mesh.verticesOf(cell);
        const Matrix* fit =
            space.dofs[dof].nodal ? nullptr : &fits[std::ranges::lower_bound(cutCells, cell) - cutCells.begin()];
        const ReferenceElement::Node& node = space.reference().nodes[place % space.reference().size()];
        for (Id k = 0; k < countOf(vertices); ++k)
            if (const double value = fit != nullptr ? (*fit)(place, k) : node[k] / static_cast<double>(space.degree);
                value != 0 && unknownAt[vertices[k]] != none)
                rows.append(unknownAt[vertices[k]], value);
    });
}

/// Empty unless the unknowns are the values at the vertices.
std::vector<Id> unknownsAtVertices(const Space& space) {
    const Mesh& mesh = *space.mesh;
    if (!space.reference().hasOnlyVertices || space.dofs.size() != mesh.vertices().size() ||
        space.cellDofs.starts != mesh.cells().starts)
        return {};
    std::vector<Id> unknownAt(mesh.vertices().size());
    for (std::size_t k = 0; k < mesh.cells().items.size(); ++k)
        unknownAt[mesh.cells().items[k]] =
            space.cellDofs.items[k] < space.unknownCount() ? space.cellDofs.items[k] : none;
    return unknownAt;
}

/// `unknownAt` is empty unless the unknowns are at the vertices.
Transfers coarserHats(const Space& space, Diagonal diagonal, const std::vector<Id>& unknownAt, Id count,
                      const std::function<Point(Id)>& placeOf, const Control& control) {
    const Mesh& mesh = *space.mesh;
    const CuttingHint hint = CuttingHint::of(mesh);
    if (!unknownAt.empty() && (mesh.period() > 0 || !hint.isEven))
        if (auto found = dyadicTransfers(mesh.grid(), diagonal, hint.finest, mesh.vertices(), unknownAt, control))
            return std::move(*found);
    return hint.isEven ? throughGrid(space, diagonal, count, placeOf, control) : Transfers();
}

} // namespace

Transfers coarseningsOf(const Space& space, Diagonal diagonal, const Control& control) {
    if (space.mesh->period() > 0 && space.reference().hasOnlyVertices &&
        space.dofs.size() == space.mesh->vertices().size() &&
        space.unknownCount() ==
            (Eigen::Array3i(space.mesh->grid().counts.data()) - 1).head(space.mesh->dimension()).prod())
        return halvingsOf(space.mesh->grid(), diagonal);
    return coarserHats(
        space, diagonal, unknownsAtVertices(space), space.unknownCount(), [&](Id dof) { return space.dofs[dof].at; },
        control);
}

Transfers coarseningsByHats(const Problem& problem, const Discretisation& discretisation, const std::vector<Id>& firsts,
                            Diagonal diagonal, const Control& control) {
    const Space& space = discretisation.space;
    std::vector<Point> places;
    const std::vector<Id> unknownAt = FixedWalls(space).numberFree(space.mesh->vertices(), places);
    const Grid& grid = space.mesh->grid();
    const bool areInner = countOf(places) == (Eigen::Array3i(grid.counts.data()) - 1).head(grid.dimension).prod();
    Transfers rest = space.mesh->period() > 0 && areInner ? halvingsOf(grid, diagonal)
                                                          : coarserHats(
                                                                space, diagonal, unknownAt, countOf(places),
                                                                [&](Id node) { return places[node]; }, control);
    return joined(
        Transfer::by({hatsIn(problem, discretisation, firsts, unknownAt, control), firsts}, std::move(places)),
        std::move(rest));
}

} // namespace ifelab
