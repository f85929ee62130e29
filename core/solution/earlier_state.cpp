#include "core/solution/earlier_state.h"

#include "core/algebra/small_matrices.h"

#include <Eigen/Cholesky>
#include <set>

namespace ifelab {
namespace {

bool isSameMesh(const Mesh& a, const Mesh& b) {
    return &a == &b || (a.cells().items == b.cells().items && a.vertices() == b.vertices());
}

/// The first of the cells that a method has made from one, and the one after the last.
std::array<Id, 2> childrenOf(const Mesh& mesh, Id parent) {
    const auto firstFrom = [&](Id wanted) {
        Id first = std::min(wanted, mesh.cellCount());
        for (Id step = mesh.isSplit() ? mesh.cellCount() : 0; step > 0; step /= 2)
            while (first + step <= mesh.cellCount() && mesh.parentOf(first + step - 1) < wanted)
                first += step;
        return first;
    };
    return {firstFrom(parent), firstFrom(parent + 1)};
}

bool hasVoid(const CutMesh& geometry, Id cell) {
    const Partition& partition = geometry.partition();
    return partition.hasVoids() &&
           (geometry.isCut(cell)
                ? std::ranges::any_of(geometry.cut(cell).sides, [&](Side side) { return partition.isVoid(side); })
                : geometry.isVoid(cell));
}

/// The pieces of one side in those cells, with the rules of the masses.
PieceBatch piecesIn(const Solution& solution, Id parent, Side side) {
    const auto [first, last] = childrenOf(solution.model.mesh(), parent);
    return PieceBatch::of(*solution.discretisation.form.loadGeometry, side, first, last,
                          MeshRule(solution.model.mesh(), pointsForLoad(solution.space())),
                          solution.discretisation.equation.rules[side].get());
}

} // namespace

EarlierState::EarlierState(const Solution& earlier, const Solution& later, Swept swept, const Control& control)
    : earlier_(earlier), later_(later),
      sweeping_((earlier.model.geometry().interface().empty() ? later : earlier).model.problem()),
      geometry_(earlier.model.geometry()), isInitial_(earlier.model.problem().time == 0),
      hasSameMesh_(isSameMesh(earlier.model.mesh(), later.model.mesh())),
      hasSamePieces_(&earlier == &later || (hasSameMesh_ && !later.model.problem().changes.interface &&
                                            later.model.scene == earlier.model.scene)) {
    const Needs& needs = earlier.model.setup.needs;
    const bool sweeps = swept == Swept::TakeJump && later.model.problem().changes.interface;
    carriesExactJumps_ = sweeps && earlier.model.problem().hasExact && !earlier.model.scene.regions.empty();
    carriesJump_ =
        sweeps && !carriesExactJumps_ &&
        (geometry_.interface().empty() ? later.model.setup.needs.valueJump : needs.valueJump || needs.resistance);
    const bool hasSameParents = earlier.model.baseMesh == later.model.baseMesh &&
                                earlier.model.setup.settings.method == later.model.setup.settings.method;
    if (hasSamePieces_ || !hasSameParents)
        return;

    std::vector<Id> parents;
    for (const Id cell : geometry_.nearCells())
        if (const Id parent = geometry_.mesh().parentOf(cell);
            (geometry_.isCut(cell) || geometry_.mesh().isSplit()) && !hasVoid(geometry_, cell) &&
            !hasVoid(later.model.geometry(), cell) && corrections_.try_emplace(parent).second)
            parents.push_back(parent);
    forEach(countOf(parents), 8, control, [&](Id k) { corrections_.at(parents[k]) = correctionIn(parents[k]); });
}

/// The later rules give the state the moments of its best polynomial fit. What the earlier rules find of the rest is
/// missing. Taking the fit off first keeps a polynomial exact, whatever the errors of the two rules are.
EarlierState::Correction EarlierState::correctionIn(Id parent) const {
    const Monomials& monomials = later_.space().monomials();
    Box box;
    for (auto [cell, last] = childrenOf(geometry_.mesh(), parent); cell < last; ++cell)
        for (const Point& corner : geometry_.mesh().corners(cell))
            box.include(corner);
    const Frame frame{box.centre(),
                      box.extent().unaryExpr([](double side) { return side > 0 ? 2 / side : 0; }).asDiagonal()};

    // Both rules read every point as if it were on one common side. That leaves out the jump, which moves with the
    // interface and so is integrated rightly by the later rules.
    const Id size = monomials.size();
    std::optional<double> level; // is taken off, since its rounding would swamp the kink
    const Side common = carriesExactJumps_ ? later_.model.problem().solids.front() : Plus;
    Matrix sums = Matrix::Zero(size, size + 1);
    for (const Side side : later_.model.problem().solids) {
        PieceBatch later = piecesIn(later_, parent, side);
        later.side = common;
        if (later.cells.empty())
            continue;
        Vector values(later.rule.size());
        for (Id k = 0; k < countOf(later.cells); ++k)
            readPiece(later, k, false, values);
        level = level.value_or(values[0]);
        Matrix table(values.size(), size + 1);
        table << monomials.values(frame, later.rule.points), values.array() - *level;
        sums += productOf(table.leftCols(size).transpose() * asVector(later.rule.weights).asDiagonal(), table);
    }
    const Eigen::LDLT<Matrix> masses(sums.leftCols(size));
    const Vector fit = masses.solve(sums.col(size));
    Vector missing = Vector::Zero(size);
    for (const Side side : earlier_.model.problem().solids) {
        const PieceBatch earlier = piecesIn(earlier_, parent, side);
        Vector values(earlier.rule.size());
        for (Id k = 0; k < countOf(earlier.cells); ++k)
            earlier.rowsOf(k, values) = inPiece(earlier.cells[k], earlier.pieces[k], side, earlier.pointsOf(k));
        for (Id i = 0; i < values.size() && carriesJump_ && side == Minus; ++i)
            values[i] = acrossJump(values[i], earlier.rule.points[i], Plus);
        if (carriesExactJumps_)
            values += exactJump(side, common, earlier.rule.points);
        const Matrix table = monomials.values(frame, earlier.rule.points);
        values = (values.array() - *level - productOf(table, fit).array()) * asVector(earlier.rule.weights).array();
        missing += table.transpose().lazyProduct(values);
    }
    return {frame, masses.solve(missing)};
}

Vector EarlierState::operator()(const PieceBatch& pieces) const {
    Vector values = uncorrected(pieces);
    for (Id k = 0; k < countOf(pieces.cells) && !corrections_.empty(); ++k)
        if (const auto found = corrections_.find(later_.model.mesh().parentOf(pieces.cells[k]));
            found != corrections_.end())
            pieces.rowsOf(k, values) += later_.space()
                                            .monomials()
                                            .values(found->second.frame, pieces.pointsOf(k))
                                            .lazyProduct(found->second.coefficients);
    return values;
}

Vector EarlierState::uncorrected(const PieceBatch& pieces) const {
    const Points points = pieces.rule.points;
    if (isInitial_ && hasSamePieces_)
        return inPiece(none, 0, pieces.side, points);
    if (isInitial_ || !hasSameMesh_ || (!hasSamePieces_ && geometry_.partition().hasVoids())) {
        Vector values(points.size());
        for (Id k = 0; k < countOf(pieces.cells); ++k)
            readPiece(pieces, k, false, values);
        return values;
    }
    Vector values = valuesOn(earlier_.space(), earlier_.values, pieces);
    for (Id k = 0; k < countOf(pieces.cells) && !hasSamePieces_; ++k)
        if (const Id cell = pieces.cells[k]; geometry_.isCut(cell) || geometry_.sideOf(cell) != pieces.side)
            readPiece(pieces, k, true, values);
    return values;
}

void EarlierState::readPiece(const PieceBatch& pieces, Id k, bool onlySwept, Vector& values) const {
    const Points points = pieces.pointsOf(k);
    std::vector<std::pair<Id, int>> places(points.size(), {pieces.cells[k], 0});
    for (Id i = 0; i < countOf(points) && !hasSameMesh_; ++i)
        places[i].first = geometry_.mesh().locate(points[i]);
    // With one branch, the pieces of all the points are found at once.
    const bool isPlain = geometry_.partition().isSingle() && geometry_.isCut(places[0].first) && hasSameMesh_ &&
                         geometry_.cut(places[0].first).count() == 2;
    const std::vector<Side> sides = isPlain ? geometry_.levelSet().sidesAt(points) : std::vector<Side>();
    for (Id i = 0; i < countOf(points); ++i)
        places[i].second = isPlain ? sides[i] : geometry_.pieceAt(places[i].first, points[i]);
    auto own = pieces.rowsOf(k, values);
    for (Id first = 0, last = 0; first < countOf(points); first = last) {
        while (last < countOf(points) && places[last] == places[first])
            ++last;
        const auto [cell, piece] = places[first];
        const Side side = geometry_.sideOf(cell, piece);
        const Points run = points.subspan(first, last - first);
        if (geometry_.partition().isVoid(side))
            own.segment(first, last - first) = uncovered(cell, run);
        else if (piece != pieces.pieces[k] || !onlySwept)
            own.segment(first, last - first) = inPiece(cell, piece, side, run);
        for (Id i = first; i < last && carriesJump_ && side + pieces.side == Minus + Plus; ++i)
            own[i] = acrossJump(own[i], points[i], pieces.side);
        if (carriesExactJumps_ && !geometry_.partition().isVoid(side))
            own.segment(first, last - first) += exactJump(side, pieces.side, run);
    }
}

Vector EarlierState::inPiece(Id cell, int piece, Side side, Points points) const {
    if (isInitial_)
        return earlier_.model.problem().initial[side](points);
    Matrix jets(points.size(), geometry_.mesh().dimension() + 1);
    earlier_.space().evaluate(earlier_.values, cell, piece, points, jets);
    return jets.col(0);
}

/// The search widens, ring by ring of cells, until it has found some of the body. Continuing a polynomial into the void
/// could make new extremes, so each point takes the value at the nearest point of the quadrature.
Vector EarlierState::uncovered(Id cell, Points points) const {
    Vector values = Vector::Zero(countOf(points));
    Vector distances = Vector::Constant(countOf(points), infinity);
    std::set<Id> seen{cell};
    for (std::vector<Id> ring{cell}; !ring.empty() && std::isinf(distances[0]);) {
        for (const Id each : std::exchange(ring, {})) {
            std::ranges::copy_if(geometry_.mesh().touching(each), std::back_inserter(ring),
                                 [&](Id other) { return seen.insert(other).second; });
            geometry_.forPieces(each, [&](int piece, Side side) {
                const std::vector<Point> places = geometry_.piece(each, piece, 4).points;
                const Vector found = inPiece(each, piece, side, places);
                for (Id i = 0; i < countOf(points); ++i) {
                    const auto nearest = std::ranges::min_element(
                        places, {}, [&](const Point& place) { return (place - points[i]).squaredNorm(); });
                    if (const double distance = (*nearest - points[i]).norm(); distance < distances[i]) {
                        distances[i] = distance;
                        values[i] = found[nearest - places.begin()];
                    }
                }
            });
        }
    }
    return values;
}

Vector EarlierState::exactJump(Side from, Side to, Points points) const {
    if (from == to || points.empty())
        return Vector::Zero(countOf(points));
    const std::vector<Field>& exact = earlier_.model.problem().exact;
    const Vector jump = exact[to].unchecked(points).col(0) - exact[from].unchecked(points).col(0);
    return jump.array().isFinite().select(jump, 0); // a formula need not be defined beyond its own material
}

Point EarlierState::footOf(const Point& point) const {
    const Problem& problem = sweeping_;
    Point foot = point;
    for (int step = 0; step < 12; ++step) {
        const Sample phi = problem.levelSet->at(foot);
        const Point move = phi.value / phi.gradient.stableNorm() * phi.gradient.stableNormalized();
        if (phi.sign == 0 || !move.allFinite())
            break;
        const Point next = problem.box.nearestTo(foot - move);
        if ((next - std::exchange(foot, next)).norm() <= 1e-13 * problem.box.extent().norm())
            break;
    }
    return foot;
}

/// The jump is that of the condition, a - R times the mean flux. Where R is large beside h / beta, the flux is too
/// inexact for that, and the jump of u_h is the better. What a resistance adds must make no new extreme, or an
/// interface that goes to and fro would amplify it.
double EarlierState::acrossJump(double value, const Point& point, Side towards) const {
    const Problem& problem = sweeping_;
    const Point foot = footOf(point);
    const Point normal = problem.levelSet->at(foot).gradient.stableNormalized();
    const double sense = towards == Minus ? 1 : -1;
    const auto datum = [&](const Field& field) {
        const double found = field.unchecked(Points(&foot, 1), Points(&normal, 1))(0, 0);
        return field.accepts(found) ? found : 0; // the foot may have been stopped by a wall
    };
    const double given = datum(problem.contact.valueJump);
    const double resistance = datum(problem.contact.resistance);
    if (resistance == 0 || geometry_.interface().empty())
        return value + sense * given;

    Matrix jet(1, problem.dimension + 1);
    PerSide<double> traces{};
    double meanFlux = 0;
    double leastBeta = infinity;
    for (const Side side : bothSides) {
        jet = earlier_.evaluate(side, Points(&foot, 1));
        const double beta = datum(problem.materials[side].conductivity());
        traces[side] = isInitial_ ? datum(problem.initial[side]) : jet(0, 0);
        meanFlux += beta > 0 ? problem.materials[side].normalFlux(Points(&foot, 1), Points(&normal, 1), jet)[0] / 2 : 0;
        leastBeta = std::min(leastBeta, beta);
    }
    const double ratio = resistance * leastBeta / geometry_.mesh().size(geometry_.mesh().locate(foot));
    const double jump = (given - resistance * meanFlux + ratio * (traces[Minus] - traces[Plus])) / (1 + ratio);
    const auto [least, most] =
        std::minmax({value + sense * given, traces[towards], traces[opposite(towards)] + sense * given});
    return std::clamp(value + sense * jump, least, most);
}

} // namespace ifelab
