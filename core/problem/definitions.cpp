#include "core/problem/definitions.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/formula/functions.h"
#include "core/formula/source.h"
#include "core/formula/typeset.h"
#include "core/formula/words.h"
#include "core/mesh/generate.h"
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
    for (const Parameter& parameter : scene.parameters)
        scope.names.push_back(parameter.name);
    return scope;
}

} // namespace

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
    return isName(name) && !holds(inputNames, name) && !holds(derivedNames, name) && name != "pi" && name != "e" &&
           !isReservedName(name);
}

Definitions::Definitions(const Scene& scene) : scene_(scene) {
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
    if (name == "phi" && !scene_.interface.curves.empty())
        return defineDrawing();
    if (name == "phi") {
        Scope equation = scope(false);
        equation.allowsEquation = true;
        return parseFormula(graph_, scene_.interface.levelSet, "interface.level_set", equation);
    }
    if (name == "psi")
        return smoothZero((*this)["phi"], boxOf(scene_.domain));
    const Side side = name == "beta_minus" ? Minus : Plus;
    return parseFormula(graph_, scene_.sides[side].beta, nameOf(side) + std::string(".beta"), scope(false));
}

Expression Definitions::defineParameter(const Parameter& parameter) {
    const std::string key = "parameters." + parameter.name;
    const Expression value = parseFormula(graph_, parameter.value, key, scope(false));
    if (!value.constant())
        throw badInput(key, "a parameter is a constant, so it cannot depend on the position. Give a number.");
    if (!std::isfinite(*value.constant()))
        throw badInput(key, inQuotes(parameter.value) + " has no finite value. Give a number.");
    return value;
}

/// A revolved drawing turns its right half about the vertical line through the middle of the box.
Expression Definitions::defineDrawing() {
    const Box box = boxOf(scene_.domain);
    Box rectangle = box;
    rectangle.min.z() = rectangle.max.z() = 0;
    Expression across = graph_.input(0);
    if (scene_.domain.dimension == 3 && scene_.interface.solid == Solid::Revolved) {
        const Expression dx = graph_.input(0) - graph_.constant(box.centre().x());
        const Expression dz = graph_.input(2) - graph_.constant(box.centre().z());
        across = graph_.constant(box.centre().x()) + call(Op::Sqrt, dx * dx + dz * dz);
        rectangle.max.x() = box.centre().x() + std::hypot(box.extent().x(), box.extent().z()) / 2;
    }
    DrawnLevelSet drawn = levelSetOfDrawing(scene_.interface.curves, rectangle);
    drawingFaults_ = std::move(drawn.drawingFaults);
    for (DrawingFault& fault : drawingFaults_)
        fault.at.z() = box.centre().z();
    return graph_.spline(std::move(drawn.spline), across, graph_.input(1));
}

std::vector<double> parameterValues(const Scene& scene) {
    Definitions definitions(scene);
    std::vector<double> values;
    for (const Parameter& parameter : scene.parameters)
        values.push_back(*definitions[parameter.name].constant());
    return values;
}

} // namespace ifelab
