#include "core/problem/problem.h"
#include "core/base/text.h"
#include <set>

namespace ifelab {
namespace {

/// Bounds on the unit normal, from those on the level set's gradient. A component is extreme where its own slope is,
/// and where the others are least or greatest.
Box normalsWithin(const Enclosure& phi) {
    Box normals = Program::anyNormal();
    for (int axis = 0; axis < 3; ++axis) {
        Interval others;
        for (const int other : {(axis + 1) % 3, (axis + 2) % 3})
            others = enclose(Op::Add, others, enclose(Op::Square, phi.gradient.at(other), {}, {}), {});
        const auto component = [](double slope, double squares) { return slope / std::sqrt(slope * slope + squares); };
        const Interval& slope = phi.gradient.at(axis);
        normals.min[axis] = std::fmax(-1, component(slope.low, slope.low < 0 ? others.low : others.high));
        normals.max[axis] = std::fmin(1, component(slope.high, slope.high > 0 ? others.low : others.high));
    }
    return normals;
}

} // namespace

bool WallCondition::isInsulated() const {
    const auto areZero = [](const std::vector<Field>& fields) { return std::ranges::all_of(fields, &Field::isZero); };
    return kind != WallKind::Dirichlet && areZero(flux) && areZero(transfer);
}

std::string Problem::wordsFor(Side side) const {
    return isRegion(side) ? "the region " + inQuotes(tables[side].substr(tables[side].find('.') + 1))
                          : "the " + tables[side] + " side";
}

const Contact& Problem::contactOf(const Facet& facet) const {
    if (facet.sides == bothSides && !facet.onBoundary())
        return contact;
    const auto found = regionContacts_.find(facet.sides);
    return found != regionContacts_.end() ? found->second : perfectContact_;
}

Points Problem::pointsInside(const Facet& facet, int piece, std::vector<Point>& moved) const {
    if (!partition->hasSeams())
        return facet.rule.points;
    moved = facet.rule.points;
    for (Id i = 0; i < countOf(moved); ++i)
        moved[i] += (piece == 0 ? -16 : 16) * levelSet->tolerance() * facet.rule.normals[i];
    return moved;
}

Vector Problem::givenValuesOn(const Facet& facet) const {
    if (!facet.onInterface())
        return boundaryValues(facet.sides[0], facet.rule.points);
    return surfaces.at(facet.sides[1]).value[facet.sides[0]](facet.rule.points).array() - level_;
}

/// Formulas pick out a wall by comparisons, so the points are put on their walls to the last bit. Typed values may jump
/// where the interface meets a wall, so each side reads them a hair inside itself.
std::vector<Point> Problem::onWalls(Side side, Points points) const {
    const double rounding = levelSet->tolerance();
    const bool mayJump = !hasExact && !contact.isPerfect() && !isRegion(side);
    std::vector<Point> placed(points.begin(), points.end());
    for (Point& point : placed) {
        Point moved = point;
        if (const Sample phi = mayJump ? levelSet->at(point) : Sample{1, {}, 1};
            phi.sign == 0 && phi.gradient.allFinite())
            moved += (side == Minus ? -4 : 4) * rounding * phi.gradient.stableNormalized();
        for (int axis = 0; axis < dimension; ++axis)
            point[axis] = point[axis] < box.min[axis] + rounding   ? box.min[axis]
                          : point[axis] > box.max[axis] - rounding ? box.max[axis]
                                                                   : moved[axis];
    }
    return placed;
}

std::vector<Mesh::WallFace> Problem::dirichletFaces(const Mesh& mesh) const {
    std::vector<Mesh::WallFace> faces = mesh.wallFaces();
    std::erase_if(faces, [this](const Mesh::WallFace& face) { return !isDirichlet(face.wall); });
    return faces;
}

Vector Problem::boundaryValues(Side side, Points points) const {
    const std::vector<Point> placed = onWalls(side, points);
    if (sharedValue_ != none)
        return walls[sharedValue_].value[side](placed).array() - level_;
    Vector sums = Vector::Zero(countOf(placed));
    Vector counts = sums;
    for (int wall = 0; wall < countOf(walls); ++wall) {
        std::vector<Point> own;
        std::vector<Id> places;
        for (Id i = 0; isDirichlet(wall) && i < countOf(placed); ++i) {
            if (placed[i][wall / 2] == (wall % 2 == 0 ? box.min : box.max)[wall / 2]) {
                own.push_back(placed[i]);
                places.push_back(i);
            }
        }
        if (own.empty())
            continue;
        sums(places) += walls[wall].value[side](own);
        counts(places).array() += 1;
    }
    return sums.cwiseQuotient(counts.cwiseMax(1)).array() - level_;
}

std::array<Vector, 2> Problem::naturalCondition(int wall, Side side, const Rule& rule) const {
    const WallCondition& condition = conditionOf(wall);
    const std::vector<Point> placed = isSurface(wall) ? rule.points : onWalls(side, rule.points);
    const Vector flux = condition.flux[side](placed, rule.normals);
    if (condition.kind == WallKind::Neumann)
        return {Vector::Zero(rule.size()), flux};
    // A transfer of 1e8 beta / L holds the wall at its value to eight digits. A larger one would only add rounding, so
    // the whole condition is scaled down to that.
    const Eigen::ArrayXd transfer = condition.transfer[side](placed);
    const Eigen::ArrayXd largest = 1e8 / box.longestSide() * materials[side].conductivity().unchecked(placed).array();
    const Eigen::ArrayXd scale = (transfer > largest && largest > 0).select(largest / transfer, 1);
    return {scale * transfer, scale * (flux.array() + transfer * (condition.value[side](placed).array() - level_))};
}

CutMesh::Roughness Problem::interfaceRoughness() const {
    std::vector<Field> data;
    for (const Field* datum :
         {&contact.valueJump, &contact.fluxJump, &contact.resistance}) // an exact solution makes its jumps smooth
        if (!datum->constant() && (!hasExact || datum == &contact.resistance) &&
            datum->steepnessOver(box) != Steepness::Gentle)
            data.push_back(*datum);
    if (data.empty())
        return {};
    return [data, phi = levelSet](const Box& part) {
        const Box normals = normalsWithin(phi->over(part));
        return std::ranges::any_of(
            data, [&](const Field& datum) { return datum.steepnessOver(part, normals) != Steepness::Gentle; });
    };
}

Problem Problem::loweredBy(double level) const {
    Problem lowered = *this;
    lowered.level_ += level;
    return lowered;
}

Problem Problem::withoutSources() const {
    Problem unheated = *this;
    for (const Side side : solids)
        unheated.materials[side] = materials[side].withoutSource();
    return unheated;
}

Problem Problem::heldAtOne(int wall) const {
    const Field zero = contact.fluxJump.replacedBy(0);
    Problem held = withoutSources();
    held.hasExact = held.readsInitialState = false;
    held.sharedValue_ = none;
    held.level_ = 0;
    held.contact.valueJump = held.contact.fluxJump = zero;
    held.regionContacts_.clear();
    const auto clear = [&](WallCondition& condition) {
        std::ranges::fill(condition.value, zero);
        std::ranges::fill(condition.flux, zero);
    };
    std::ranges::for_each(held.walls, clear);
    for (auto& [side, condition] : held.surfaces)
        clear(condition);
    std::ranges::fill(isSurface(wall) ? held.surfaces.at(static_cast<Side>(wall - surfaceNumberOf(Minus))).value
                                      : held.walls[wall].value,
                      zero.replacedBy(1));
    return held;
}

std::optional<Side> Problem::stiffSide(const CutMesh& geometry) const {
    constexpr double highContrast = 50;
    std::set<PerSide<Side>> seen;
    std::optional<Side> stiffest;
    double largest = 0;
    for (const Facet& facet : geometry.interface()) {
        if (!seen.insert(facet.sides).second)
            continue;
        std::vector<Point> moved;
        const auto betaOf = [&](int k) {
            return materials[facet.sides[k]].conductivity().unchecked(pointsInside(facet, k, moved).first(1))(0, 0);
        };
        const std::array betas{betaOf(0), betaOf(1)};
        for (const int k : {0, 1}) {
            if (betas[k] >= highContrast * betas[1 - k] && betas[k] > largest) {
                largest = betas[k];
                stiffest = facet.sides[k];
            }
        }
    }
    return stiffest;
}

Eigen::Array4d Problem::jumpSizesOn(const Facet& facet) const {
    const Rule& interface = facet.rule;
    const Contact& contact = contactOf(facet);
    const Eigen::ArrayXd value = contact.valueJump(interface.points, interface.normals).array().abs();
    const Eigen::ArrayXd flux = contact.fluxJump(interface.points, interface.normals).array().abs();
    Eigen::ArrayXd valueScale = Eigen::ArrayXd::Zero(interface.size());
    Eigen::ArrayXd fluxScale = valueScale;
    for (const Side side : facet.sides) {
        if (!hasExact)
            continue;
        const Matrix jet = exactWithGradient[side](interface.points);
        const Eigen::ArrayXd size =
            jet.col(0).array().abs() + box.longestSide() * jet.rightCols(dimension).rowwise().norm().array();
        valueScale += size;
        fluxScale += materials[side].conductivity()(interface.points).array() * size / box.longestSide();
    }
    if (contact.hasResistance())
        valueScale += contact.resistance(interface.points, interface.normals).array() * fluxScale;
    return {value.maxCoeff(), flux.maxCoeff(), valueScale.maxCoeff(), fluxScale.maxCoeff()};
}

std::array<bool, 2> Problem::jumpsOn(std::span<const Facet> interface, const Control& control) const {
    const Id grain = grainFor(countOf(interface), 64);
    Eigen::Array4Xd sizes = Eigen::Array4Xd::Zero(4, runCount(countOf(interface), grain) + 1);
    forRuns(countOf(interface), grain, control, [&](Id first, Id last) {
        std::map<PerSide<Side>, Facet> samples;
        for (const Facet& facet : interface.subspan(first, last - first))
            if (facet.onInterface())
                samples.try_emplace(facet.sides, Facet{facet.cells, facet.sides, facet.pieces, {}})
                    .first->second.rule.append(facet.rule);
        for (const auto& [sides, sample] : samples)
            sizes.col(first / grain) = sizes.col(first / grain).max(jumpSizesOn(sample));
    });
    const Eigen::Array4d largest = sizes.rowwise().maxCoeff();
    const double rounding = 1e3 * levelSet->tolerance() / box.longestSide();
    return {largest[0] > rounding * largest[2], largest[1] > rounding * largest[3]};
}

} // namespace ifelab
