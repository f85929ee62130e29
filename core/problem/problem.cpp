#include "core/problem/problem.h"

#include "core/base/text.h"
#include "core/mesh/generate.h"
#include "core/problem/definitions.h"
#include "core/problem/side_formula.h"

namespace ifelab {
namespace {

std::string keyOf(Side side, const char* name) {
    return std::string(nameOf(side)) + "." + name;
}

void checkUnusedData(const Scene& scene, std::vector<Notice>& warnings) {
    std::vector<std::string> keys;
    for (const auto& [key, formula] : {std::pair{"minus.source", &scene.sides[Minus].source},
                                       {"plus.source", &scene.sides[Plus].source},
                                       {"boundary.value", &scene.boundaryValue},
                                       {"jumps.value", &scene.valueJump},
                                       {"jumps.flux", &scene.fluxJump}})
        if (!formula->empty())
            keys.emplace_back(key);
    if (!keys.empty())
        warnings.push_back({"unused-data",
                            "",
                            "The exact solution determines all the data, so those that are typed are not used.",
                            "Remove " + joined(keys) + ", or remove minus.exact and plus.exact.",
                            {{}, {{Remedy::DropUnusedData}}}});
}

void checkBeta(const SideFormula& beta, Side side, int dimension, std::vector<Notice>& warnings) {
    const std::vector<Point> jumps = beta.placesOf(Break::Jump);
    if (jumps.empty())
        return;
    const Place place{jumps[jumps.size() / 2], dimension};
    warnings.push_back({"rough-data",
                        keyOf(side, "beta"),
                        "The coefficient jumps inside its own side, near " + place.text() +
                            ". No method here follows a second interface, so the error falls slowly.",
                        "Let the level set take in that line, or smooth the jump.",
                        {place, {}}});
}

/// Where beta jumps a solution must have a kink, so one is no fault there.
void checkExact(const SideFormula& exact, Expression beta, Side side, const Region& region,
                std::vector<Notice>& warnings) {
    std::vector<Point> places = exact.placesOf(Break::Jump);
    const bool jumps = !places.empty();
    if (const std::vector<Point> kinks = jumps ? std::vector<Point>() : exact.placesOf(Break::Kink); !kinks.empty()) {
        const std::vector<Break> ofBeta = breaksAt(beta, kinks, region.box);
        for (std::size_t k = 0; k < kinks.size(); ++k)
            if (ofBeta[k] != Break::Jump)
                places.push_back(kinks[k]);
    }
    if (places.empty())
        return;
    const Place place{(places[places.size() / 2] / region.skin()).array().round() * region.skin(), region.dimension};
    warnings.push_back({"not-a-solution",
                        keyOf(side, "exact"),
                        std::string("The exact solution has a ") + (jumps ? "jump" : "kink") +
                            " inside its own side, near " + place.text() +
                            ". The difference from it is not the method's error, and falls slowly or not at all.",
                        "Give a smooth one; psi is a smooth stand-in for phi.",
                        {place, {{Remedy::MakeExact}}}});
}

} // namespace

Problem::Problem(const Scene& scene)
    : Region{scene.domain.dimension, boxOf(scene.domain), {}}, hasExact(scene.hasExact()) {
    checkLimits(scene);
    Definitions names(scene);
    const auto field = [&](Expression expression, const std::string& key, const char* what = "the formula") {
        return Field({expression}, key, what, *this);
    };
    const auto typed = [&](const std::string& formula, const std::string& key, Side side) {
        return field(SideFormula(names.parse(formula, key), side, *this).expression(), key);
    };
    levelSet = std::make_shared<FormulaLevelSet>(
        names["phi"], box, dimension, scene.interface.curves.empty() ? "interface.level_set" : "interface.curves");
    drawingFaults = names.drawingFaults();

    PerSide<Expression> solution;
    PerSide<Expression> normalFlux;
    for (const Side side : bothSides) {
        const SideFormula typedBeta(names[std::string("beta_") + nameOf(side)], side, *this);
        const Expression coefficient = typedBeta.expression();
        beta[side] = Field({coefficient}, keyOf(side, "beta"), "beta", *this, Field::Range::Positive);
        checkBeta(typedBeta, side, dimension, warnings);
        source[side] = typed(scene.sides[side].source, keyOf(side, "source"), side);
        const std::string key = keyOf(side, "exact");
        const SideFormula typedExact(names.parse(scene.sides[side].exact, key), side, *this);
        if (scene.sides[side].exact.empty() && !scene.sides[opposite(side)].exact.empty())
            throw badInput(key, "only the other side has an exact solution. Give one for both sides, or for neither.");
        if (!hasExact)
            continue;

        checkExact(typedExact, coefficient, side, *this, warnings);
        std::vector<Expression> jet{solution[side] = typedExact.expression()};
        Expression divergence = normalFlux[side] = names.graph().constant(0);
        for (int axis = 0; axis < dimension; ++axis) {
            jet.push_back(solution[side].derivative(axis));
            divergence = divergence + (coefficient * jet.back()).derivative(axis);
            normalFlux[side] =
                normalFlux[side] + coefficient * jet.back() * names.graph().input(Graph::firstNormalInput + axis);
        }
        exact[side] = field(solution[side], key);
        exactWithGradient[side] = Field(jet, key, "the formula", *this);
        source[side] = field(-divergence, key, "the source derived from it");
    }
    for (const Side side : bothSides)
        boundary_[side] = typed(scene.boundaryValue, "boundary.value", side);
    valueJump = field(names.parse(scene.valueJump, "jumps.value", true), "jumps.value");
    fluxJump = field(names.parse(scene.fluxJump, "jumps.flux", true), "jumps.flux");
    if (hasExact) {
        valueJump = field(solution[Minus] - solution[Plus], "minus.exact, plus.exact", "the jump between them");
        fluxJump = field(normalFlux[Minus] - normalFlux[Plus], "minus.exact, plus.exact", "the jump of their fluxes");
        checkUnusedData(scene, warnings);
    }
}

/// Formulas pick out a wall by comparisons, so the points are put on their walls to the last bit. Typed values may jump
/// where the interface meets a wall, so each side reads them a hair inside itself.
Vector Problem::boundaryValues(Side side, Points points) const {
    const double rounding = levelSet->tolerance();
    std::vector<Point> onWalls(points.begin(), points.end());
    for (Point& point : onWalls) {
        Point moved = point;
        if (const Sample phi = hasExact || valueJump.constant() == 0.0 ? Sample{1, {}, 1} : levelSet->at(point);
            phi.sign == 0 && phi.gradient.allFinite())
            moved += (side == Minus ? -4 : 4) * rounding * phi.gradient.stableNormalized();
        for (int axis = 0; axis < dimension; ++axis)
            point[axis] = point[axis] < box.min[axis] + rounding   ? box.min[axis]
                          : point[axis] > box.max[axis] - rounding ? box.max[axis]
                                                                   : moved[axis];
    }
    return (hasExact ? exact : boundary_)[side](onWalls);
}

std::array<bool, 2> Problem::jumpsOn(const Rule& interface) const {
    const Eigen::ArrayXd value = valueJump(interface.points, interface.normals).array().abs();
    const Eigen::ArrayXd flux = fluxJump(interface.points, interface.normals).array().abs();
    Eigen::ArrayXd valueScale = Eigen::ArrayXd::Zero(interface.size());
    Eigen::ArrayXd fluxScale = valueScale;
    for (const Side side : bothSides) {
        if (!hasExact)
            continue;
        const Matrix jet = exactWithGradient[side](interface.points);
        const Eigen::ArrayXd size =
            jet.col(0).array().abs() + box.longestSide() * jet.rightCols(dimension).rowwise().norm().array();
        valueScale += size;
        fluxScale += beta[side](interface.points).array() * size / box.longestSide();
    }
    const double rounding = 1e3 * levelSet->tolerance() / box.longestSide();
    return {value.maxCoeff() > rounding * valueScale.maxCoeff(), flux.maxCoeff() > rounding * fluxScale.maxCoeff()};
}

} // namespace ifelab
