#include "core/problem/definitions.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/source.h"
#include "core/formula/typeset.h"
#include "core/formula/words.h"
#include "core/mesh/generate.h"
#include "core/problem/drawn_expression.h"
#include "core/problem/motion.h"
#include "core/problem/smooth_zero.h"

namespace ifelab {
namespace {

/// In the order of the graph's inputs.
const std::vector<std::string> inputNames{"x", "y", "z", "nx", "ny", "nz"};
const std::vector<std::string> derivedNames{"r", "theta", "phi", "beta_minus", "beta_plus"};

Scope namesOf(const Scene& scene, bool onInterface) {
    Scope scope{derivedNames, {}, {}};
    for (const std::string& name : inputNames) {
        if (name.ends_with('z') && scene.domain.dimension == 2 && scene.parameter("z") == nullptr)
            scope.unavailable[name] = "has no meaning in a 2D scene. Remove it, or make the box three-dimensional.";
        else if (name.starts_with('n') && !onInterface)
            scope.unavailable[name] = "is a part of the interface's normal, which only the jumps may use.";
        else
            scope.names.push_back(name);
    }
    scope.names.emplace_back("psi");
    if (scene.time)
        scope.names.emplace_back("t");
    for (const Parameter& parameter : scene.parameters)
        scope.names.push_back(parameter.name);
    return scope;
}

} // namespace

Expression atTime(Expression expression, double time) {
    Graph& graph = *expression.graph;
    const int variable = graph.input(Graph::timeInput).node;
    const std::vector<int> nodes = graph.ancestors({expression});
    if (!std::ranges::binary_search(nodes, variable))
        return expression;
    return graph.rewritten(expression, [&](int node, const auto&) {
        return node == variable ? std::optional(graph.constant(time)) : std::nullopt;
    });
}

bool carriesDrawing(const Scene& scene, const Interface& shape) {
    return scene.time && scene.hasExact() && isMoving(shape) && movesAsOne(shape, scene.domain.dimension);
}

std::string readingOf(const Scene& scene, const std::string& formula, bool isLevelSet) {
    Scope scope = namesOf(scene, true);
    scope.allowsEquation = isLevelSet;
    try {
        return formula.empty() || parseNumber(formula) ? "" : latexOf(readFormula(formula, "", scope));
    } catch (const Error&) {
        return {};
    }
}

bool isFreeName(const std::string& name) {
    return isName(name) && !holds(inputNames, name) && !holds(derivedNames, name) && name != "pi" && name != "e";
}

Definitions::Definitions(const Scene& scene, double time) : scene_(scene), time_(time) {
    if (scene.time && scene.parameter("t") != nullptr)
        throw badInput("parameters.t", "in a scene with [time], t is the time. Choose another name, such as t0.");
    for (const Parameter& parameter : scene.parameters) {
        if (!isName(parameter.name))
            throw badInput("parameters." + parameter.name,
                           "a name starts with a letter, and has only letters, digits and _.");
        if (!isFreeName(parameter.name) && !(parameter.name == "z" && scene.domain.dimension == 2))
            throw badInput("parameters." + parameter.name,
                           "formulas already give this name a meaning. Choose another, such as " + parameter.name +
                               "0.");
    }
    for (const Parameter& parameter : scene.parameters)
        (*this)[parameter.name];
}

Scope Definitions::scope(bool onInterface) {
    Scope scope = namesOf(scene_, onInterface);
    scope.resolve = [this](const std::string& name) { return (*this)[name]; };
    return scope;
}

Expression Definitions::parse(const std::string& formula, const std::string& key, bool onInterface) {
    return formula.empty() ? graph_.constant(0) : parseFormula(graph_, formula, key, scope(onInterface));
}

Expression Definitions::operator[](const std::string& name) {
    if (const auto found = defined_.find(name); found != defined_.end())
        return found->second;
    if (const auto start = std::find(pending_.begin(), pending_.end(), name); start != pending_.end()) {
        const std::string key = name == "phi" || (name == "psi" && scene_.parameter(name) == nullptr)
                                    ? "interface.level_set"
                                : holds(derivedNames, name) ? name.substr(name.find('_') + 1) + ".beta"
                                                            : "parameters." + name;
        throw badInput(key, "the definitions go round in a circle: " + joined({start, pending_.end()}, " uses ") +
                                " uses " + name + ". Give one of them a value of its own.");
    }
    pending_.push_back(name);
    const Expression expression = define(name);
    pending_.pop_back();
    return defined_[name] = expression;
}

Expression Definitions::define(const std::string& name) {
    if (const Parameter* parameter = scene_.parameter(name))
        return defineParameter(*parameter);
    if (name == "t")
        return graph_.input(Graph::timeInput);
    if (name == "nz" && scene_.domain.dimension == 2)
        return graph_.constant(0);
    if (holds(inputNames, name))
        return graph_.input(
            static_cast<int>(std::find(inputNames.begin(), inputNames.end(), name) - inputNames.begin()));
    const Expression x = graph_.input(0);
    const Expression y = graph_.input(1);
    const Expression z = scene_.domain.dimension == 3 ? graph_.input(2) : graph_.constant(0);
    if (name == "r")
        return call(Op::Sqrt, x * x + y * y + z * z);
    if (name == "theta")
        return call(Op::Atan2, y, x);
    if (name == "phi")
        return scene_.interface.isAbsent() ? graph_.constant(1) : levelSetOf(Plus);
    if (name == "psi")
        return smoothZero((*this)["phi"], boxOf(scene_.domain));
    const Side side = name == "beta_minus" ? Minus : Plus;
    return parseFormula(graph_, scene_.sides[side].beta, nameOf(side) + std::string(".beta"), scope(false));
}

Expression Definitions::levelSetOf(Side side) {
    const Interface& shape = scene_.shapeOf(side);
    if (Scope equation = scope(false); shape.curves.empty()) {
        equation.allowsEquation = true;
        return parseFormula(graph_, shape.levelSet, scene_.shapeKeyOf(side), equation);
    }
    try {
        return defineDrawing(shape);
    } catch (const Fault& fault) { // a drawing does not know whose it is
        Fault named(fault.kind(), scene_.shapeKeyOf(side), fault.cause());
        named.help = fault.help;
        throw Fault(named);
    }
}

Expression Definitions::defineDrawing(const Interface& shape) {
    std::vector<DrawingFault> faults;
    const bool isCarried = carriesDrawing(scene_, shape);
    const Expression phi =
        isCarried ? carriedDrawing(graph_, shape, scene_.domain,
                                   scene_.time->end * std::max(1.0, std::ceil(time_ / scene_.time->end)), faults)
                  : expressionOfDrawing(graph_, movedTo(shape, scene_.time ? time_ : 0), scene_.domain, faults);
    for (const DrawingFault& fault : faults)
        drawingFaults_.push_back({isCarried ? carriedPoint(shape, fault.at, time_) : fault.at, fault.reason});
    return phi;
}

Expression Definitions::defineParameter(const Parameter& parameter) {
    const std::string key = "parameters." + parameter.name;
    const Expression value = parseFormula(graph_, parameter.value, key, scope(false));
    const std::optional<double> number = atTime(value, time_).constant();
    if (!number)
        throw badInput(key, "a parameter is a constant, so it cannot depend on the position. Give a number.");
    if (!std::isfinite(*number))
        throw badInput(key, inQuotes(parameter.value) + " has no finite value. Give a number.");
    return value;
}

std::vector<double> parameterValues(const Scene& scene) {
    Definitions definitions(scene);
    std::vector<double> values;
    for (const Parameter& parameter : scene.parameters)
        values.push_back(*atTime(definitions[parameter.name], 0).constant());
    return values;
}

} // namespace ifelab
