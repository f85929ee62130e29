#include "core/problem/problem.h"

#include "core/base/text.h"
#include "core/mesh/generate.h"
#include "core/problem/definitions.h"

namespace ifelab {
namespace {

std::string keyOf(Side side, const char* name) {
    return std::string(nameOf(side)) + "." + name;
}

std::vector<Warning> unusedData(const Scene& scene) {
    std::vector<std::string> keys;
    for (const auto& [key, formula] : {std::pair{"minus.source", &scene.sides[Minus].source},
                                       {"plus.source", &scene.sides[Plus].source},
                                       {"boundary.value", &scene.boundaryValue},
                                       {"jumps.value", &scene.valueJump},
                                       {"jumps.flux", &scene.fluxJump}})
        if (!formula->empty())
            keys.emplace_back(key);
    if (keys.empty())
        return {};
    return {{"unused-data", "The exact solution determines all the data, so these are not used: " + joined(keys) +
                                ". Remove them, or remove minus.exact and plus.exact."}};
}

} // namespace

Field::Field(const std::vector<Expression>& outputs, std::string key, std::string what, int dimension, Range range)
    : program_(outputs), piecewise_(program_.isPiecewise()), constant_(outputs[0].constant()), key_(std::move(key)),
      what_(std::move(what)), dimension_(dimension), range_(range) {
    if (constant_ && !accepts(*constant_))
        throw badInput(key_, what_ + " is " + (std::isnan(*constant_) ? "undefined" : roundedText(*constant_)) +
                                 (range_ == Range::Positive ? ". Give a positive value." : ". Give a finite value."));
}

Matrix Field::operator()(Points points, Points normals) const {
    Matrix values = program_(points, normals);
    if (values.size() == 0 || (std::isfinite(values.sum()) && (range_ == Range::Finite || values.minCoeff() > 0)))
        return values;
    for (Id column = 0; column < values.cols(); ++column) {
        for (Id i = 0; i < values.rows(); ++i) {
            const double value = values(i, column);
            if (accepts(value))
                continue;
            const std::string place = " at " + placeText(points[i], dimension_);
            if (std::isfinite(value))
                throw badInput(key_, what_ + " is " + roundedText(value) + place +
                                         ". It must be positive all over its side.");
            throw badInput(key_, (column == 0 ? what_ : "the gradient") + " is undefined" + place +
                                     ". Look for a root or logarithm of a negative number, or a division by zero.");
        }
    }
    return values;
}

bool Field::isRoughOn(const Simplex& simplex) const {
    Interval range;
    if (piecewise_)
        program_.enclose(Box::around(simplex.points()), std::span(&range, 1));
    return range.rough;
}

double Field::at(const Point& point, const Point& normal) const {
    if (constant_)
        return *constant_;
    double value = 0;
    program_.evaluate(point, std::span(&value, 1), normal);
    return accepts(value) ? value : (*this)(Points(&point, 1), Points(&normal, 1))(0, 0); // which says what is wrong
}

Problem::Problem(const Scene& scene)
    : dimension(scene.domain.dimension), box(boxOf(scene.domain)), hasExact(scene.hasExact()) {
    checkLimits(scene);
    Definitions names(scene);
    const auto field = [&](Expression expression, const std::string& key, const char* what = "the formula") {
        return Field({expression}, key, what, dimension);
    };
    const auto typed = [&](const std::string& formula, const std::string& key, bool onInterface = false) {
        return field(names.parse(formula, key, onInterface), key);
    };
    levelSet = std::make_shared<FormulaLevelSet>(
        names["phi"], box, dimension, scene.interface.curves.empty() ? "interface.level_set" : "interface.curves");
    doubts = names.doubts();

    PerSide<Expression> solution;
    PerSide<Expression> normalFlux;
    for (const Side side : bothSides) {
        const Expression coefficient = names[std::string("beta_") + nameOf(side)];
        beta[side] = Field({coefficient}, keyOf(side, "beta"), "beta", dimension, Field::Range::Positive);
        source[side] = typed(scene.sides[side].source, keyOf(side, "source"));
        const std::string key = keyOf(side, "exact");
        solution[side] = names.parse(scene.sides[side].exact, key);
        if (scene.sides[side].exact.empty() && !scene.sides[opposite(side)].exact.empty())
            throw badInput(key, "only the other side has an exact solution. Give one for both sides, or for neither.");
        if (!hasExact)
            continue;
        std::vector<Expression> jet{solution[side]};
        Expression divergence = normalFlux[side] = names.graph().constant(0);
        for (int axis = 0; axis < dimension; ++axis) {
            jet.push_back(solution[side].derivative(axis));
            divergence = divergence + (coefficient * jet.back()).derivative(axis);
            normalFlux[side] =
                normalFlux[side] + coefficient * jet.back() * names.graph().input(Graph::firstNormalInput + axis);
        }
        exact[side] = field(solution[side], key);
        exactWithGradient[side] = Field(jet, key, "the formula", dimension);
        source[side] = field(-divergence, key, "the source derived from it");
    }
    boundary_ = typed(scene.boundaryValue, "boundary.value");
    valueJump = typed(scene.valueJump, "jumps.value", true);
    fluxJump = typed(scene.fluxJump, "jumps.flux", true);
    if (hasExact) {
        valueJump = field(solution[Minus] - solution[Plus], "minus.exact, plus.exact", "the jump between them");
        fluxJump = field(normalFlux[Minus] - normalFlux[Plus], "minus.exact, plus.exact", "the jump of their fluxes");
        warnings = unusedData(scene);
    }
}

/// Typed boundary values may jump where the interface meets the boundary, so each side reads them a hair inside itself.
Vector Problem::boundaryValues(Side side, Points points) const {
    if (hasExact)
        return exact[side](points);
    Vector values = boundary_(points);
    for (Id i = 0; i < countOf(points) && valueJump.constant() != 0.0; ++i) {
        const Sample sample = levelSet->at(points[i]);
        const Point inside =
            points[i] + (side == Minus ? -4 : 4) * levelSet->tolerance() * sample.gradient.stableNormalized();
        if (sample.sign == 0 && inside.allFinite())
            values[i] = boundary_.at(inside.cwiseMax(box.min).cwiseMin(box.max));
    }
    return values;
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
