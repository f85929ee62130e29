#include "core/solution/earlier_state.h"

namespace ifelab {
namespace {

bool isSameMesh(const Mesh& a, const Mesh& b) {
    return &a == &b || (a.cells().items == b.cells().items && a.vertices() == b.vertices());
}

} // namespace

EarlierState::EarlierState(const Solution& earlier, const Model& later)
    : earlier_(earlier), geometry_(earlier.model.geometry()), isInitial_(earlier.model.problem().time == 0),
      hasSameMesh_(isSameMesh(earlier.model.mesh(), later.mesh())), hasSamePieces_(&geometry_ == &later.geometry()),
      carriesJump_(later.problem().changes.interface && !geometry_.interface().empty() &&
                   (earlier.model.setup.needs.valueJump || earlier.model.setup.needs.resistance)) {}

Vector EarlierState::operator()(const Pieces& pieces) const {
    const Points points = pieces.rule.points;
    if (isInitial_ && hasSamePieces_)
        return inCell(none, pieces.side, points);
    if (isInitial_ || !hasSameMesh_) {
        Vector values(points.size());
        for (Id k = 0; k < countOf(pieces.cells); ++k)
            readPiece(pieces, k, false, values);
        return values;
    }
    Vector values = valuesOn(earlier_.space(), earlier_.values, pieces);
    for (Id k = 0; k < countOf(pieces.cells) && !hasSamePieces_; ++k)
        if (geometry_.has(pieces.cells[k], opposite(pieces.side)))
            readPiece(pieces, k, true, values);
    return values;
}

void EarlierState::readPiece(const Pieces& pieces, Id k, bool onlySwept, Vector& values) const {
    const Points points = pieces.pointsOf(k);
    std::vector<std::pair<Id, Side>> places(points.size(), {pieces.cells[k], pieces.side});
    for (Id i = 0; i < countOf(points) && !hasSameMesh_; ++i)
        places[i].first = geometry_.mesh().locate(points[i]);
    const bool meetsCut = std::ranges::any_of(places, [&](const auto& place) { return geometry_.isCut(place.first); });
    const std::vector<Side> sides = meetsCut ? geometry_.levelSet().sidesAt(points) : std::vector<Side>();
    for (Id i = 0; auto& [cell, side] : places) {
        side = geometry_.isCut(cell) ? sides[i] : geometry_.sideOf(cell);
        ++i;
    }
    auto own = values.segment(pieces.starts[k], countOf(points));
    for (Id first = 0, last = 0; first < countOf(points); first = last) {
        while (last < countOf(points) && places[last] == places[first])
            ++last;
        const auto [cell, side] = places[first];
        if (side != pieces.side || !onlySwept)
            own.segment(first, last - first) = inCell(cell, side, points.subspan(first, last - first));
        for (Id i = first; i < last && carriesJump_ && side != pieces.side; ++i)
            own[i] = acrossJump(own[i], points[i], pieces.side);
    }
}

Vector EarlierState::inCell(Id cell, Side side, Points points) const {
    if (isInitial_)
        return earlier_.model.problem().initial[side](points);
    Matrix jets(points.size(), geometry_.mesh().dimension() + 1);
    earlier_.space().evaluate(earlier_.values, cell, side, points, jets);
    return jets.col(0);
}

/// The nearest point of the old interface.
Point EarlierState::footOf(const Point& point) const {
    const Problem& problem = earlier_.model.problem();
    Point foot = point;
    for (int step = 0; step < 12; ++step) {
        const Sample phi = problem.levelSet->at(foot);
        const Point move = phi.value / phi.gradient.stableNorm() * phi.gradient.stableNormalized();
        if (phi.sign == 0 || !move.allFinite())
            break;
        foot = problem.box.nearestTo(foot - move);
    }
    return foot;
}

/// The jump is that of the condition, a - R times the mean flux. Where R is large beside h / beta, the flux is too
/// inexact for that, and the jump of u_h is the better. What a resistance adds must make no new extreme, or an
/// interface that goes to and fro would amplify it.
double EarlierState::acrossJump(double value, const Point& point, Side towards) const {
    const Problem& problem = earlier_.model.problem();
    const Point foot = footOf(point);
    const Point normal = problem.levelSet->at(foot).gradient.stableNormalized();
    const double sense = towards == Minus ? 1 : -1;
    const auto datum = [&](const Field& field) {
        const double found = field.unchecked(Points(&foot, 1), Points(&normal, 1))(0, 0);
        return field.accepts(found) ? found : 0; // the foot may have been stopped by a wall
    };
    const double given = datum(problem.valueJump);
    const double resistance = datum(problem.resistance);
    if (resistance == 0)
        return value + sense * given;

    PerSide<double> traces{};
    double meanFlux = 0;
    double leastBeta = infinity;
    for (const Side side : bothSides) {
        const Matrix jet = earlier_.evaluate(side, Points(&foot, 1));
        traces[side] = isInitial_ ? datum(problem.initial[side]) : jet(0, 0);
        meanFlux +=
            datum(problem.beta[side]) * jet.row(0).tail(problem.dimension).dot(normal.head(problem.dimension)) / 2;
        leastBeta = std::min(leastBeta, datum(problem.beta[side]));
    }
    const double ratio = resistance * leastBeta / geometry_.mesh().size(geometry_.mesh().locate(foot));
    const double jump = (given - resistance * meanFlux + ratio * (traces[Minus] - traces[Plus])) / (1 + ratio);
    const auto [least, most] =
        std::minmax({value + sense * given, traces[towards], traces[opposite(towards)] + sense * given});
    return std::clamp(value + sense * jump, least, most);
}

} // namespace ifelab
