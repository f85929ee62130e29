#include "core/base/text.h"
#include "core/scene/scene_file.h"
#include "core/scene/section.h"

namespace ifelab {
namespace {

std::string line(const std::string& key, const std::string& value) {
    const bool bare =
        !key.empty() && lowerCase(key).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
    return (bare ? key : tomlString(key)) + " = " + value + "\n";
}

std::string optionalLine(const std::string& key, const std::string& formula) {
    return formula.empty() ? "" : line(key, tomlFormula(formula));
}

template <class Enumeration>
std::string wordLine(const std::string& key, const std::vector<std::string>& names, Enumeration value) {
    return line(key, tomlString(names[static_cast<std::size_t>(value)]));
}

std::string table(const std::string& name, const std::string& lines) {
    return lines.empty() ? "" : "\n[" + name + "]\n" + lines;
}

std::string parameterLines(const std::vector<Parameter>& parameters) {
    std::string lines;
    for (const auto& [name, value, min, max] : parameters) {
        const std::string range =
            (min ? ", min = " + tomlNumber(*min) : "") + (max ? ", max = " + tomlNumber(*max) : "");
        lines += line(name, range.empty() ? tomlFormula(value) : "{ value = " + tomlFormula(value) + range + " }");
    }
    return lines;
}

std::string interfaceTables(const Interface& shape) {
    std::string text =
        table("interface", (shape.curves.empty() ? line("level_set", tomlString(shape.levelSet)) : "") +
                               (shape.solid == Solid::Extruded ? "" : wordLine("solid", solidNames, shape.solid)));
    for (const Curve& curve : shape.curves) {
        std::vector<std::string> points;
        for (const std::array<double, 2>& point : curve.points)
            points.push_back("    " + tomlList(point) + ",\n");
        text += table("[interface.curves]", line("points", "[\n" + joined(points, "") + "]") +
                                                line("closed", curve.closed ? "true" : "false"));
    }
    return text;
}

std::string methodLines(const MethodChoice& method) {
    std::string lines = line("name", tomlString(method.name));
    if (method.degree)
        lines += line("degree", std::to_string(*method.degree));
    for (const auto& [key, value] : method.options)
        lines += line(key, value == "true" || value == "false" ? value : tomlFormula(value));
    return lines;
}

} // namespace

std::string writeScene(const Scene& scene) {
    std::string text = line("format", std::to_string(sceneFormat));
    if (!scene.title.empty())
        text += line("title", tomlString(scene.title));
    if (!scene.description.empty())
        text += line("description", tomlString(scene.description));
    text += table("parameters", parameterLines(scene.parameters));
    const auto corner = [&](const std::array<double, 3>& xyz) {
        return tomlList(std::span(xyz).first(scene.domain.dimension));
    };
    text += table("domain", line("min", corner(scene.domain.min)) + line("max", corner(scene.domain.max)));
    text += interfaceTables(scene.interface);
    for (const Side side : bothSides) {
        const SideData& data = scene.sides[side];
        text += table(nameOf(side), line("beta", tomlFormula(data.beta)) + optionalLine("exact", data.exact) +
                                        optionalLine("source", data.source));
    }
    text += table("boundary", optionalLine("value", scene.boundaryValue));
    text += table("jumps", optionalLine("value", scene.valueJump) + optionalLine("flux", scene.fluxJump));
    text += table("mesh", wordLine("kind", meshKindNames, scene.mesh.kind) + line("n", std::to_string(scene.mesh.n)) +
                              wordLine("diagonal", diagonalNames, scene.mesh.diagonal));
    return text + table("method", methodLines(scene.method));
}

} // namespace ifelab
