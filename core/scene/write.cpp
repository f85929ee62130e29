#include "core/base/text.h"
#include "core/scene/formula_keys.h"
#include "core/scene/scene_file.h"
#include "core/scene/section.h"

namespace ifelab {
namespace {

std::string line(const std::string& key, const std::string& value) {
    const bool bare =
        !key.empty() && lowerCase(key).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
    return (bare ? key : tomlString(key)) + " = " + value + "\n";
}

std::string countLine(const std::string& key, const std::optional<int>& count) {
    return count ? line(key, std::to_string(*count)) : "";
}

std::string formulaLines(const Scene& scene, const std::string& table) {
    std::string lines;
    for (const FormulaKey& key : formulaKeys())
        if (key.table == table && !(key.of(scene).empty() && key.of(Scene{}).empty()))
            lines += line(key.name, tomlFormula(key.of(scene)));
    return lines;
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

std::string curveLines(const Curve& curve) {
    std::vector<std::string> points;
    for (const std::array<double, 2>& point : curve.points)
        points.push_back("    " + tomlList(point) + ",\n");
    std::string lines =
        line("points", "[\n" + joined(points, "") + "]") + line("closed", curve.closed ? "true" : "false");
    if (!curve.corners.empty())
        lines += line("corners", tomlList(std::vector<double>(curve.corners.begin(), curve.corners.end())));
    if (curve.velocity != Curve{}.velocity)
        lines += line("velocity", tomlList(curve.velocity));
    if (curve.spin != 0)
        lines += line("spin", tomlNumber(curve.spin));
    return lines;
}

std::string interfaceTables(const Interface& shape) {
    if (shape.isAbsent())
        return {};
    std::string text =
        table("interface", (shape.curves.empty() ? line("level_set", tomlString(shape.levelSet)) : "") +
                               (shape.solid == Solid::Extruded ? "" : wordLine("solid", solidNames, shape.solid)));
    for (const Curve& curve : shape.curves)
        text += table("[interface.curves]", curveLines(curve));
    return text;
}

std::string wallTables(const Scene& scene) {
    std::string text = table("boundary", formulaLines(scene, "boundary"));
    for (int wall = 0; wall < scene.wallCount(); ++wall) {
        const std::optional<WallKind> kind = scene.walls.at(wall).kind;
        text += table(wallTable(wall),
                      (kind ? wordLine("kind", wallKindNames, *kind) : "") + formulaLines(scene, wallTable(wall)));
    }
    return text;
}

std::string timeLines(const TimeSpan& time) {
    return line("end", tomlNumber(time.end)) + countLine("steps", time.steps) +
           wordLine("scheme", timeSchemeNames, time.scheme);
}

std::string meshLines(const MeshChoice& mesh) {
    std::string lines = wordLine("kind", meshKindNames, mesh.kind) + countLine("n", mesh.n) +
                        wordLine("diagonal", diagonalNames, mesh.diagonal);
    if (mesh.tolerance)
        lines += line("tolerance", tomlNumber(*mesh.tolerance));
    return lines + countLine("max_unknowns", mesh.maxUnknowns);
}

std::string methodLines(const MethodChoice& method) {
    std::string lines = line("name", tomlString(method.name)) + countLine("degree", method.degree);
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
    for (const Side side : bothSides)
        text += table(nameOf(side), formulaLines(scene, nameOf(side)));
    text += wallTables(scene);
    text += table("jumps", formulaLines(scene, "jumps"));
    if (scene.time)
        text += table("time", timeLines(*scene.time));
    text += table("mesh", meshLines(scene.mesh));
    return text + table("method", methodLines(scene.method));
}

} // namespace ifelab
