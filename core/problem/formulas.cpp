#include "core/problem/formulas.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/problem/definitions.h"
#include "core/problem/motion.h"

namespace ifelab {
namespace {

bool readsDrawing(Expression expression) {
    const Graph& graph = *expression.graph;
    return std::ranges::any_of(graph.ancestors({expression}),
                               [&](int node) { return graph.nodes()[node].op == Op::Drawn; });
}

Expression parseKey(Definitions& names, const Scene& scene, const FormulaKey& key) {
    if (key.name == "beta")
        return isRegion(*key.side) ? names.parse(key.of(scene), key.key()) : names["beta_" + key.table];
    if (key.of(scene).empty())
        return names.graph().constant(parseNumber(key.fallback).value_or(0));
    const Expression expression = names.parse(key.of(scene), key.key(), key.table == "jumps");
    if (key.name == "exact" && scene.time && isMoving(scene.interface) && !carriesDrawing(scene, scene.interface) &&
        readsDrawing(expression))
        throw badInput(key.key(),
                       "it uses the level set of curves that do not move as one body in the plane, so its rate of "
                       "change is unknown. Give them one velocity, or pose the problem by its data.");
    return expression;
}

} // namespace

Formulas::Formulas(const Scene& scene, double time) {
    Definitions names(scene, time);
    for (const Side side : scene.shapedSides())
        levelSets_.push_back((isRegion(side) ? -names.levelSetOf(side) : names["phi"]).node);
    for (const FormulaKey& key : formulaKeys(scene))
        nodes_[key.key()] = {parseKey(names, scene, key).node, key.range};
    drawingFaults_ = names.drawingFaults();
    graph_ = std::move(names.graph());
}

std::vector<Expression> Formulas::insideOfAllBodies(const Scene& scene) {
    std::vector<Expression> insides;
    for (const Side side : scene.shapedSides())
        std::ranges::copy(insideOfBodies(scene.shapeOf(side), levelSetOf(side)), std::back_inserter(insides));
    return insides;
}

bool Formulas::boundariesMove(const Scene& scene) {
    return (scene.time && isMoving(scene)) ||
           std::ranges::any_of(scene.shapedSides(), [&](Side side) { return levelSetOf(side).readsTime(); });
}

} // namespace ifelab
