#include "core/methods/table.h"

#include "core/base/text.h"
#include "core/formula/parse.h"
#include "core/methods/rows.h"

namespace ifelab {
namespace {

constexpr int usualDegree = 2;

std::string checkedValue(const Option& option, const std::string& text) {
    const std::string key = "method." + option.name;
    if (!option.choices.empty()) {
        if (std::find(option.choices.begin(), option.choices.end(), text) == option.choices.end())
            throw badInput(key, inQuotes(text) + " is unknown. " + choiceHint(text, option.choices));
        return text;
    }
    const double value = parseConstant(text, key);
    if (value < option.min || value > option.max || (option.whole && value != std::round(value)))
        throw badInput(key, inQuotes(text) + " is out of range. Choose a " + (option.whole ? "whole " : "") +
                                "number from " + roundedText(option.min) + " to " + roundedText(option.max) + ".");
    return exactText(value);
}

Fault unknownOption(const Method& method, const std::string& name) {
    std::vector<std::string> known{"name", "degree"};
    for (const Option& option : method.options)
        known.push_back(option.name);
    return badInput("method." + name, "unknown key for " + method.name + ". " + choiceHint(name, known));
}

} // namespace

const std::vector<Method>& methods() {
    static const std::vector<Method> table{
        femMethod(),      fittedMethod(),          ifeMethod(),          ppifeMethod(),  parameterFreeMethod(),
        bilinearMethod(), crouzeixRaviartMethod(), leastSquaresMethod(), cauchyMethod(), frenetMethod(),
        patchDgMethod(),  cutFemMethod(),          cutDgMethod(),
    };
    return table;
}

const Method* methodNamed(const std::string& name) {
    const auto found = std::ranges::find(methods(), name, &Method::name);
    return found == methods().end() ? nullptr : &*found;
}

const Method& findMethod(const std::string& name) {
    if (const Method* method = methodNamed(name))
        return *method;
    std::vector<std::string> names;
    for (const Method& method : methods())
        names.push_back(method.name);
    throw badInput("method.name", inQuotes(name) + " is unknown. " + choiceHint(name, names));
}

MethodSettings settle(const MethodChoice& choice, int dimension) {
    const Method& method = findMethod(choice.name);
    const int highest = method.highestDegreeIn(dimension);
    MethodSettings settings{&method, choice.degree.value_or(std::min(usualDegree, highest)), dimension, {}};
    if (settings.degree < 1 || settings.degree > highest)
        throw badInput("method.degree",
                       method.name + " has no degree " + std::to_string(settings.degree) +
                           (dimension == 3 ? " in 3D" : "") +
                           (highest == 1 ? ". Choose 1." : ". Choose from 1 to " + std::to_string(highest) + "."));
    for (const auto& [name, value] : choice.options)
        if (method.option(name) == nullptr)
            throw unknownOption(method, name);
    for (const Option& option : method.options) {
        const auto given = choice.options.find(option.name);
        std::string value =
            given == choice.options.end() ? option.fallback(settings) : checkedValue(option, given->second);
        settings.options[option.name] = std::move(value);
    }
    return settings;
}

std::string methodTitle(const MethodChoice& choice, int dimension) {
    const Method& method = findMethod(choice.name);
    const int highest = method.highestDegreeIn(dimension);
    return highest == 1
               ? method.title
               : method.title + ", degree " + std::to_string(choice.degree.value_or(std::min(usualDegree, highest)));
}

std::string methodLabel(const Scene& scene) {
    const MethodSettings settings = settle(scene.method, scene.domain.dimension);
    std::string label = scene.method.name;
    if (settings.method->highestDegree > 1)
        label.append(", degree ").append(std::to_string(settings.degree));
    for (const auto& [name, value] : scene.method.options)
        label.append(", ").append(name).append(" ").append(value);
    return label;
}

MethodChoice switchedTo(const MethodChoice& choice, const std::string& name, int dimension) {
    const Method& method = findMethod(name);
    MethodChoice result{name, choice.degree, choice.options};
    if (result.degree)
        result.degree = std::clamp(*result.degree, 1, method.highestDegreeIn(dimension));
    const auto hasOption = [](const std::string& option) {
        return std::ranges::any_of(methods(), [&](const Method& other) { return other.option(option) != nullptr; });
    };
    // A key that no method knows is a mistake, and stays to be reported.
    std::erase_if(result.options,
                  [&](const auto& item) { return method.option(item.first) == nullptr && hasOption(item.first); });
    return result;
}

std::string obstacle(const Method& method, const Needs& needs) {
    if (needs.dimension == 3 && method.highestDegree3d == 0)
        return "has no 3D form";
    if ((needs.regions || needs.voids) && !method.takesRegions)
        return std::string("has one chord or arc in a cell and the standard unknowns, so it cannot take ") +
               (needs.regions ? "regions" : "a void");
    if (needs.unstructured && !method.takesUnstructured)
        return "needs the squares of a structured mesh";
    if (needs.polygons && !method.takesPolygons)
        return "needs triangles, not Voronoi cells";
    if (needs.bisection && !method.takesUnstructured)
        return "works on squares, which cannot be bisected for mesh.tolerance";
    if (needs.bisection && needs.dimension == 3 && !method.takesBisectedTetrahedra)
        return "is not known to be stable on the bisected tetrahedra that mesh.tolerance makes";
    if (needs.variableBeta && !method.takesVariableBeta)
        return "needs a constant beta on each side";
    if (needs.resistance && !method.takesResistance)
        return "has no functions for the jump that a contact resistance makes";
    if (needs.valueJump && !method.takesValueJump)
        return "cannot represent a jump in the value";
    if (needs.fluxJump && !method.takesFluxJump)
        return "cannot take a jump in the flux";
    return {};
}

void requireSupport(const Method& method, const Needs& needs) {
    const std::string reason = obstacle(method, needs);
    if (reason.empty())
        return;
    std::vector<std::string> able;
    for (const Method& other : methods())
        if (obstacle(other, needs).empty())
            able.push_back(other.name);
    Needs withoutJumps = needs;
    withoutJumps.valueJump = withoutJumps.fluxJump = false;
    std::vector<Remedy> remedies;
    if (obstacle(method, withoutJumps).empty())
        remedies.push_back({Remedy::MakeExact});
    if (const std::string usual = MethodChoice{}.name; !able.empty())
        remedies.push_back({Remedy::UseMethod, obstacle(findMethod(usual), needs).empty() ? usual : able.front()});
    throw unsolvable("method.name",
                     method.name + " " + reason + ". Choose a method that can solve this: " + joined(able) + ".")
        .offering(std::move(remedies));
}

} // namespace ifelab
