#include "core/solvers/coarsening.h"

#include "core/algebra/dense.h"
#include "core/algebra/small_matrices.h"
#include "core/solvers/dyadic.h"
#include "core/solvers/halving.h"

#include <bit>

namespace ifelab {
namespace {

/// Two bits for each axis, which tell whether a point lies on the wall at its lower or its upper end.
unsigned wallsAt(const Grid& grid, const Point& point) {
    unsigned walls = 0;
    for (int axis = 0; axis < grid.dimension; ++axis) {
        const double low = grid.box.min[axis];
        const double high = grid.box.max[axis];
        const double rounding = 4 * epsilon * std::max(std::abs(low), std::abs(high));
        walls |= (point[axis] <= low + rounding ? 1U : point[axis] >= high - rounding ? 2U : 0U) << 2 * axis;
    }
    return walls;
}

/// Numbers the vertices that lie on no wall with fixed unknowns, and lists their places. The others get `none`.
std::vector<Id> numberFreeVertices(const Space& space, Points vertices, std::vector<Point>& places) {
    const Grid& grid = space.mesh->grid();
    unsigned fixed = 0;
    for (const Dof& dof : std::span(space.dofs).subspan(space.unknownCount()))
        if (const unsigned walls = wallsAt(grid, dof.at); std::has_single_bit(walls)) // an edge tells of neither wall
            fixed |= walls;
    std::vector<Id> unknownAt(vertices.size(), none);
    for (std::size_t k = 0; k < vertices.size(); ++k) {
        if ((wallsAt(grid, vertices[k]) & fixed) == 0) {
            unknownAt[k] = countOf(places);
            places.push_back(vertices[k]);
        }
    }
    return unknownAt;
}

Transfers joined(std::unique_ptr<Transfer> first, Transfers rest) {
    if (!rest.empty() || first->coarseSize() > 0)
        rest.insert(rest.begin(), std::move(first));
    return rest;
}

/// For unknowns at any places. The first coarse level is P1 on a grid half as fine as the mesh, and its functions are
/// evaluated at those places.
Transfers throughGrid(const Space& space, Id count, const std::function<Point(Id)>& placeOf, const Control& control) {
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
    const std::vector<Id> unknownAt = numberFreeVertices(space, vertices, places);
    const int start = grid.diagonalsFall() ? 1 : 0;
    SparseMatrix prolongation = matrixByRows(count, control, [&](Id row, SparseMatrix& rows) {
        const Point place = placeOf(row);
        const auto [i, j, k] = grid.squareOf(place);
        const KuhnWeights weights((place - grid.box.min).cwiseQuotient(spacing) - Point(i, j, k), grid.dimension,
                                  start);
        for (int corner = 0; corner < weights.count; ++corner) {
            const int bits = weights.corners[corner];
            const Id vertex = i + (bits & 1) + lines[0] * (j + (bits >> 1 & 1) + lines[1] * (k + (bits >> 2)));
            if (unknownAt[vertex] != none)
                rows.append(unknownAt[vertex], weights.values[corner]);
        }
    });
    return joined(Transfer::by(StencilMatrix::writtenOut(std::move(prolongation)), std::move(places)),
                  dyadicTransfers(grid, 1, vertices, unknownAt, control).value_or(Transfers()));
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

/// For a cell whose unknowns are not values. Each column holds the unknowns that best fit the P1 basis function of one
/// corner, in the H1 norm weighted by beta. Only the speed of the iteration depends on the fit, so a sample of the
/// quadrature points serves.
Matrix fittedP1Basis(const Discretisation& discretisation, const SystemFacts& facts, Id cell) {
    const Space& space = discretisation.space;
    const Simplex simplex = space.mesh->part(cell);
    const int corners = simplex.dimension + 1;
    const Id n = countOf(space.cellDofs[cell]);
    const Eigen::Matrix3d gradients = simplex.barycentricGradients();
    const double h = simplex.diameter();
    Matrix sums = Matrix::Zero(n, n + corners);
    const bool isFree = space.isFree(cell); // each piece is then fitted by itself, however small it is
    discretisation.form.geometry->forPieces(cell, [&](int number, Side side) {
        const Rule rule = thinned(discretisation.form.geometry->cut(cell).pieces[number], n + 2);
        const Vector roots =
            ((isFree ? 1 / rule.measure() : facts.beta(side, rule.points[0])) * asVector(rule.weights)).cwiseSqrt();
        const Piece piece = space.piece(cell, number);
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
    });
    if (isFree) // either way, for what the sample does not see
        sums.diagonal() *= 1 + 1e-9;
    else
        sums.diagonal().array() += 1e-6 * sums.diagonal().mean();
    Matrix fit = solveSquare(sums.leftCols(n), sums.rightCols(corners));
    if (space.one.size() > 0) // a stiff inclusion needs its level exactly
        fit.colwise() += Vector(space.one(space.cellDofs[cell]) - fit.rowwise().sum()) / corners;
    return fit;
}

/// The prolongation from P1 on the space's own mesh, with a row for the first unknown of each streak.
SparseMatrix p1Prolongation(const Discretisation& discretisation, const SystemFacts& facts,
                            const std::vector<Id>& firsts, const std::vector<Id>& unknownAt, const Control& control) {
    const Space& space = discretisation.space;
    const Mesh& mesh = *space.mesh;
    std::vector<std::pair<Id, Id>> listedAt(
        space.dofs.size()); // for each unknown, a cell that has it, and its place in that cell
    for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
        control.checkAt(cell);
        for (Id k = 0, own = countOf(space.ownDofs(cell)); k < own; ++k)
            listedAt[space.cellDofs[cell][k]] = {cell, k};
    }
    const std::vector<Id>& cutCells = discretisation.form.geometry->cutCells();
    std::vector<Matrix> fits(cutCells.size());
    forEach(countOf(fits), 16, control, [&](Id k) {
        if (const std::span<const Id> own = space.ownDofs(cutCells[k]); !own.empty() && !space.dofs[own.front()].nodal)
            fits[k] = fittedP1Basis(discretisation, facts, cutCells[k]);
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

/// The unknown at each vertex, or `none`, in a space whose degrees of freedom are the values at the vertices.
std::vector<Id> unknownsAtVertices(const Space& space, Id count) {
    const Mesh& mesh = *space.mesh;
    std::vector<Id> unknownAt(mesh.vertices().size());
    for (std::size_t k = 0; k < mesh.cells().items.size(); ++k)
        unknownAt[mesh.cells().items[k]] = space.cellDofs.items[k] < count ? space.cellDofs.items[k] : none;
    return unknownAt;
}

/// The levels below `count` unknowns. `numberVertices` is null unless those are values at the mesh's vertices.
Transfers coarserLevels(const Space& space, const std::function<std::vector<Id>()>& numberVertices, Id count,
                        const std::function<Point(Id)>& placeOf, const Control& control) {
    const Mesh& mesh = *space.mesh;
    const Grid& grid = mesh.grid();
    const Id innerVertices = (Eigen::Array3i(grid.counts.data()) - 1).head(grid.dimension).prod();
    if (numberVertices && mesh.period() > 0 && count == innerVertices && control.fastPaths)
        return halvingsOf(grid);
    const double finest = std::min(1.0, mesh.smallestSize() / grid.h());
    if (numberVertices && (mesh.period() > 0 || mesh.isGraded()))
        if (auto found = dyadicTransfers(grid, finest, mesh.vertices(), numberVertices(), control))
            return std::move(*found);
    return mesh.isGraded() ? Transfers() : throughGrid(space, count, placeOf, control);
}

} // namespace

Transfers transfersToCoarserMeshes(const Space& space, const Control& control) {
    const Id count = space.unknownCount();
    std::function<std::vector<Id>()> numberVertices;
    if (space.reference().hasOnlyVertices && space.dofs.size() == space.mesh->vertices().size() &&
        space.cellDofs.starts == space.mesh->cells().starts)
        numberVertices = [&] { return unknownsAtVertices(space, count); };
    const auto placeOf = [&](Id dof) { return space.dofs[dof].at; };
    return coarserLevels(space, numberVertices, count, placeOf, control);
}

Transfers transfersThroughOwnMesh(const Discretisation& discretisation, const std::vector<Id>& firsts,
                                  const SystemFacts& facts, const Control& control) {
    const Space& space = discretisation.space;
    std::vector<Point> places;
    std::vector<Id> unknownAt = numberFreeVertices(space, space.mesh->vertices(), places);
    StencilMatrix prolongation{p1Prolongation(discretisation, facts, firsts, unknownAt, control), firsts};
    const auto numberVertices = [&] { return std::move(unknownAt); };
    const auto placeOf = [&](Id node) { return places[node]; };
    Transfers rest = coarserLevels(space, numberVertices, countOf(places), placeOf, control);
    return joined(Transfer::by(std::move(prolongation), std::move(places)), std::move(rest));
}

} // namespace ifelab
