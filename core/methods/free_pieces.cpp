#include "core/methods/free_pieces.h"

#include "core/algebra/dense.h"
#include "core/algebra/small_matrices.h"
#include "core/base/disjoint_sets.h"
#include "core/methods/gaps.h"

namespace ifelab {
namespace {

/// Returns the frame along the principal axes of some weighted points, the longest first, each over twice its spread.
Frame principalFrame(const std::vector<Point>& points, const Vector& shares, int dimension) {
    const auto all = Eigen::Matrix3Xd::Map(points.front().data(), 3, countOf(points));
    const Point mean = all * shares;
    const Matrix offsets = (all.colwise() - mean).topRows(dimension).transpose();
    const Matrix axes = symmetricEigenvectors(weightedGram(offsets, shares));
    Frame frame{mean, Eigen::Matrix3d::Zero()};
    for (int k = 0; k < dimension; ++k) {
        const auto axis = axes.col(dimension - 1 - k);
        const double spread = std::sqrt(offsets.lazyProduct(axis).cwiseAbs2().dot(shares));
        frame.map.row(k).head(dimension) = axis / (2 * std::max(spread, epsilon * mean.norm() + 1e-300));
    }
    return frame;
}

/// Returns combinations of all but the first `constants` functions that are orthonormal in the energy.
Matrix orthonormalAmong(const Matrix& stiffness, int constants, const Place& place) {
    const Eigen::Index rank = stiffness.rows() - constants;
    std::optional<Matrix> factor = forgivingInverseCholeskyFactor(stiffness.block(constants, constants, rank, rank));
    if (!factor)
        throw degenerateFunctions(place);
    return std::move(*factor);
}

} // namespace

FreePieces::FreePieces(const Setup& setup, std::vector<Id> cells, const Control& control)
    : setup_(setup), cells_(std::move(cells)) {
    for (const Id cell : cells_)
        setup.geometry->forPieces(cell, [&](int piece, Side) { members_.push_back({{cell, piece}, {cell, piece}}); });
    forEach(countOf(cells_), 4, control, [&](Id k) { survey(cells_[k]); });
    joinSlivers();
    hostCrumbs();
    forEach(countOf(members_), 4, control, [&](Id k) {
        if (members_[k].host == members_[k].spot)
            makeBasis(members_[k]);
    });
}

Id FreePieces::memberAt(const Spot& spot) const {
    const auto found = std::ranges::lower_bound(members_, spot, {}, &Member::spot);
    return found != members_.end() && found->spot == spot ? static_cast<Id>(found - members_.begin()) : none;
}

std::span<const FreePieces::Member> FreePieces::membersOf(Id cell) const {
    const auto cellOf = [](const Member& member) { return member.spot.first; };
    return {std::ranges::lower_bound(members_, cell, {}, cellOf), std::ranges::upper_bound(members_, cell, {}, cellOf)};
}

bool FreePieces::isCrumb(const Member& member) const {
    return member.diameter < setup_.mesh().diameter(member.spot.first) / 100;
}

/// Only small or thin pieces need to know their neighbours, and cutting the faces to find them is not cheap.
void FreePieces::survey(Id cell) {
    const CutMesh& geometry = *setup_.geometry;
    bool hasSliver = false;
    geometry.forPieces(cell, [&](int piece, Side) {
        Member& member = members_[memberAt({cell, piece})];
        member.diameter = Box::around(ruleOf(member.spot).points).extent().norm();
        hasSliver = hasSliver || ruleOf(member.spot).measure() < 0.05 * geometry.mesh().measure(cell);
    });
    for (int face = 0; hasSliver && face < geometry.mesh().faceCount(cell); ++face) {
        for (const Facet& facet :
             geometry.mesh().neighbour(cell, face) == none ? std::vector<Facet>() : geometry.facets(cell, face, 1))
            if (const Id own = facet.onInterface() ? none : memberAt({cell, facet.pieces[0]}); own != none)
                members_[own].neighbours.push_back({facet.rule.measure(),
                                                    Box::around(facet.rule.points).extent().norm(),
                                                    {facet.cells[1], facet.pieces[1]}});
    }
}

void FreePieces::joinSlivers() {
    DisjointSets sets(countOf(members_));
    for (Id k = 0; k < countOf(members_); ++k)
        for (const auto& [measure, diameter, spot] : members_[k].neighbours)
            if (const Id other = memberAt(spot);
                other != none && !isCrumb(members_[k]) && !isCrumb(members_[other]) &&
                measure * diameter > 100 * (ruleOf(members_[k].spot).measure() + ruleOf(spot).measure()))
                sets.join(k, other);
    for (Id k = 0; k < countOf(members_); ++k) {
        Member& owner = members_[sets.firstOf(k)];
        members_[k].host = owner.spot;
        owner.sharers.push_back(members_[k].spot);
    }
}

/// A crumb whose neighbours are crumbs waits until one of them has a host. If none ever has, it keeps its own
/// polynomial.
void FreePieces::hostCrumbs() {
    for (bool hasChanged = true; std::exchange(hasChanged, false);) {
        for (Member& member : members_) {
            if (!isCrumb(member) || member.host != member.spot)
                continue;
            double largest = 0;
            for (const auto& [measure, diameter, spot] : member.neighbours) {
                const Id other = memberAt(spot);
                if (measure > largest && (other == none || !isCrumb(members_[other]) || members_[other].host != spot)) {
                    largest = measure;
                    member.host = other == none ? spot : members_[other].host;
                    hasChanged = true;
                }
            }
        }
    }
}

/// The monomials without the last coordinate come first. They have little energy in a thin piece, and must not be mixed
/// with the others.
void FreePieces::makeBasis(Member& member) const {
    const Monomials& monomials = setup_.lagrange().monomials;
    const int dimension = monomials.dimension();
    Rule joint;
    for (const Spot& spot : member.sharers.size() > 1 ? member.sharers : std::vector<Spot>())
        joint.append(ruleOf(spot));
    const Rule& rule = joint.empty() ? ruleOf(member.spot) : joint;
    const auto [cell, piece] =
        std::ranges::max(member.sharers, {}, [&](const Spot& spot) { return ruleOf(spot).measure(); });
    member.chart = chartForPiece(setup_, cell, piece, rule);
    std::vector<Point> coordinates = rule.points;
    for (Id i = 0; i < rule.size() && member.chart; ++i) {
        const Chart::Local local = member.chart->at(coordinates[i]);
        coordinates[i] = local.at;
        if (!(local.jacobian.norm() < 1e3)) { // the chart folds, between the points at which it was tried
            member.chart.reset();
            coordinates = rule.points;
        }
    }
    const Vector shares = asVector(rule.weights) / rule.measure();
    member.frame = principalFrame(coordinates, shares, dimension);

    std::vector<Id> order = consecutive(0, monomials.size());
    std::ranges::stable_sort(order, {}, [&](Id m) {
        return std::pair(monomials.exponents(m)[dimension - 1], dimension == 3 ? monomials.exponents(m)[1] : 0);
    });
    const Material& material = setup_.problem->materials[setup_.geometry->sideOf(cell, piece)];
    const Place place{rule.points[rule.heaviest()], dimension};
    const double scale = material.conductivity().at(place.at) * std::pow(setup_.mesh().diameter(cell), dimension - 2);
    member.basis = Matrix::Zero(monomials.size(), monomials.size() + 1);
    member.basis(order, Eigen::seqN(0, monomials.size())) =
        orthonormalAmong(scale * monomials.masses(member.frame, coordinates, shares)(order, order), 0, place);
    const Matrix stiffness = material.stiffness({monomials, member.frame, member.basis, member.chart.get()}, rule);
    member.orthonormal =
        productOf(member.basis.middleCols(1, monomials.size() - 1), orthonormalAmong(stiffness, 1, place));
}

int FreePieces::ownCount(Id cell) const {
    return setup_.lagrange().size() * static_cast<int>(std::ranges::count_if(
                                          membersOf(cell), [](const Member& each) { return each.host == each.spot; }));
}

FreePieces::Source FreePieces::sourceAt(const Space& space, const Spot& host) const {
    const Id cell = host.first;
    const int piece = host.second;
    const int size = setup_.lagrange().size();
    if (const Id number = memberAt(host); number != none) {
        const Member& member = members_[number];
        const auto earlier = std::ranges::count_if(
            membersOf(cell), [&](const Member& each) { return each.host == each.spot && each.spot < host; });
        return {space.cellDofs[cell].subspan(earlier * size, size), member.frame, member.chart, member.basis,
                member.orthonormal};
    }
    const Piece own = space.piece(cell, piece);
    const bool isStandard = space.isStandard(cell);
    const int constants = isStandard ? 1 : space.element(cell).constants;
    Matrix stiffness = Matrix::Zero(own.coefficients.cols() - 1, own.coefficients.cols());
    setup_.geometry->forPieces(cell, [&](int each, Side side) {
        stiffness += setup_.problem->materials[side].stiffness(space.piece(cell, each),
                                                               setup_.geometry->piece(cell, each, setup_.degree()));
    });
    const Matrix combinations =
        orthonormalAmong(stiffness, constants, {setup_.mesh().centroid(cell), setup_.settings.dimension});
    return {space.cellDofs[cell], own.frame, own.chart != nullptr ? space.element(cell).charts[piece] : nullptr,
            own.coefficients, productOf(own.coefficients.middleCols(constants, combinations.rows()), combinations)};
}

Element FreePieces::elementOf(const Space& space, Id cell, std::vector<Id>& dofs) const {
    const auto count = static_cast<std::size_t>(setup_.geometry->cut(cell).count());
    Element element{std::vector<Frame>(count), std::vector<Matrix>(count),
                    std::vector<std::shared_ptr<const Chart>>(count), 0, std::vector<Matrix>(count)};
    dofs.assign(space.cellDofs[cell].begin(), space.cellDofs[cell].end());
    std::vector<Source> sources;
    for (const Member& member : membersOf(cell))
        std::ranges::copy_if(sources.emplace_back(sourceAt(space, member.host)).dofs, std::back_inserter(dofs),
                             [&](Id dof) { return std::ranges::count(dofs, dof) == 0; });
    element.borrowed = countOf(dofs) - countOf(space.cellDofs[cell]);
    for (auto source = sources.begin(); const Member& member : membersOf(cell)) {
        const int piece = member.spot.second;
        element.frames[piece] = source->frame;
        element.charts[piece] = source->chart;
        element.orthonormal[piece] = std::move(source->orthonormal);
        Matrix& coefficients = element.coefficients[piece] =
            Matrix::Zero(source->coefficients.rows(), countOf(dofs) + 1);
        for (Id k = 0; k < countOf(source->dofs); ++k)
            coefficients.col(std::ranges::find(dofs, source->dofs[k]) - dofs.begin()) = source->coefficients.col(k);
        coefficients.rightCols(1) = (source++)->coefficients.rightCols(1);
    }
    return element;
}

void FreePieces::complete(Space& space, const Control& control) const {
    if (cells_.empty())
        return;
    std::vector<std::vector<Id>> dofs(cells_.size());
    forEach(countOf(cells_), 8, control,
            [&](Id k) { space.element(cells_[k]) = elementOf(space, cells_[k], dofs[k]); });
    for (const Member& member : members_)
        if (member.host == member.spot)
            space.one[sourceAt(space, member.spot).dofs.front()] = 1 / member.basis(0, 0);
    Lists all;
    all.items.reserve(space.cellDofs.items.size());
    for (Id cell = 0, next = 0; cell < space.mesh->cellCount(); ++cell)
        all.add(next < countOf(cells_) && cells_[next] == cell ? dofs[next++] : space.cellDofs[cell]);
    space.cellDofs = std::move(all);
}

/// The nodes are chosen among the quadrature points by Gaussian elimination with pivoting, which makes them discrete
/// Leja points. The Lagrange polynomials of those stay near 1.
Construction explainFreePieces(const Setup& setup, const Space& space, Id cell) {
    const std::span<const Id> dofs = space.cellDofs[cell];
    Construction result{
        1, "the interpolation at each piece's nodes, in the solver's orthonormal basis", space.element(cell), {}};
    for (const Id dof : dofs)
        result.nodes.push_back(space.dofs[dof].at);
    setup.geometry->forPieces(cell, [&](int piece, Side) {
        std::vector<Id> columns = consecutive(0, countOf(dofs));
        Matrix& coefficients = result.readable->coefficients[piece];
        std::erase_if(columns, [&](Id k) { return coefficients.col(k).isZero(0) || space.dofs[dofs[k]].nodal; });
        if (countOf(columns) != space.monomials().size())
            return;
        const std::vector<Point>& points = setup.geometry->cut(cell).pieces[piece].points;
        const Matrix table = space.piece(cell, piece).tabulate(points)(Eigen::all, columns);
        std::vector<Id> rows;
        Matrix rest = table;
        for (Id k = 0; k < countOf(columns); ++k) {
            rest.col(k).cwiseAbs().maxCoeff(&rows.emplace_back());
            rest -= Vector(rest.col(k) / rest(rows.back(), k)) * Eigen::RowVectorXd(rest.row(rows.back()));
            result.nodes[columns[k]] = points[rows.back()];
        }
        const Matrix atNodes = table(rows, Eigen::all);
        result.conditionNumber = std::max(result.conditionNumber, conditionNumber(atNodes));
        coefficients(Eigen::all, columns) =
            productOf(Matrix(coefficients(Eigen::all, columns)),
                      solveSquare(atNodes, Matrix::Identity(atNodes.rows(), atNodes.rows())));
    });
    return result;
}

} // namespace ifelab
