#include "core/scene/scene_file.h"

#include "core/base/limits.h"
#include "core/base/lists.h"
#include "core/scene/formula_keys.h"
#include "core/scene/toml_keys.h"

#include <algorithm>

namespace ifelab {
namespace {

toml::table::iterator findKey(toml::table& table, const std::string& key, bool exactCase) {
    return std::find_if(table.begin(), table.end(), [&](const auto& item) {
        return exactCase ? item.first.str() == key : lowerCase(item.first.str()) == lowerCase(key);
    });
}

/// Reads a setting's value as TOML if it is that, and else as a string. The result is a table whose only key is
/// "value".
toml::table settingValue(const std::string& text) {
    try {
        const bool isWord = decodeUtf8(text).size() != text.size() &&
                            text.find_first_of("[{\"'") != 0; // which repairedToml would change
        const toml::table parsed = isWord ? toml::table() : parseToml("value = " + text);
        if (parsed.size() == 1 && !parsed["value"].is_date() && !parsed["value"].is_time())
            return toml::table(parsed); // the copy forgets the line, which is not one of the file's
    } catch (const Error&) {            // not TOML, so a string
    }
    return toml::table{{"value", text}};
}

void applySetting(toml::table& file, const Setting& setting) {
    std::vector<std::string> path = split(setting.key, '.');
    if (path.empty() || path.size() > 3)
        throw badInput("--set", inQuotes(setting.key) + " is not a key of a scene. Write, say, mesh.n=32.");
    if (const std::size_t index = setting.key.find('['); index != std::string::npos && index > 0)
        throw badInput(setting.key, "a list is set as a whole. Write " + setting.key.substr(0, index) + "=[...].");
    if (encodeUtf8(decodeUtf8(setting.value)) != setting.value)
        throw badInput(setting.key, "the value is not UTF-8. Set the terminal to UTF-8, or save the script as UTF-8.");
    const toml::table value = settingValue(setting.value);
    const bool isParameter = lowerCase(path[0]) == "parameters";
    if (isParameter && path.size() == 2 && !value["value"].is_table())
        path.emplace_back("value"); // keep the slider's range

    toml::table* table = &file;
    for (std::size_t depth = 0; depth + 1 < path.size(); ++depth) {
        auto found = findKey(*table, path[depth], isParameter && depth == 1);
        if (found == table->end())
            found = table->insert(path[depth], toml::table{}).first;
        if (!found->second.is_table() && isParameter && depth == 1)
            found = table->insert_or_assign(path[depth], toml::table{{"value", found->second}}).first;
        table = found->second.as_table();
        if (table == nullptr)
            throw badInput(setting.key, inQuotes(path[depth]) + " has no keys of its own. Set it as a whole.");
    }
    const auto erase = [&](const std::string& key) {
        if (const auto old = findKey(*table, key, isParameter && path.size() == 2); old != table->end())
            table->erase(old);
    };
    erase(path.back());
    constexpr std::array removable{"mesh.n", "mesh.tolerance", "mesh.max_unknowns", "time", "time.steps"};
    if (setting.value.empty() && std::ranges::count(removable, lowerCase(setting.key)) > 0)
        return;
    if (const std::string key = lowerCase(setting.key); key == "interface.level_set" || key == "interface.curves")
        erase(key == "interface.curves" ? "level_set" : "curves");
    table->insert(path.back(), *value.get("value"));
}

TomlKeys parameterKeys(Parameter& parameter) {
    return {customKey("value", parameter.value, &Entry::text, tomlFormula), plainKey("min", parameter.min),
            plainKey("max", parameter.max)};
}

std::array<double, 2> pairOf(const Entry& entry, const char* complaint) {
    const std::vector<double> xy = entry.numbers();
    if (xy.size() != 2)
        throw entry.fault(complaint);
    return {xy[0], xy[1]};
}

TomlKeys curveKeys(Curve& curve) {
    const auto readPoints = [&curve](const Entry& entry) {
        for (const Entry& point : entry.list())
            curve.points.push_back(pairOf(point, "each point has two numbers, [x, y], with points as decimal marks."));
    };
    const auto writePoints = [&curve] {
        std::string lines = "[\n";
        for (const std::array<double, 2>& point : curve.points)
            lines += "    " + tomlList(point) + ",\n";
        return lines + "]";
    };
    const auto readCorners = [&curve](const Entry& entry) {
        for (const Entry& corner : entry.list()) {
            if (corner.integer() < 0 || corner.integer() >= countOf(curve.points))
                throw corner.fault("the curve has no point " + corner.text() + ". Its points count from 0 to " +
                                   std::to_string(countOf(curve.points) - 1) + ".");
            curve.corners.push_back(corner.integer());
        }
        sortUnique(curve.corners);
    };
    const auto readVelocity = [](const Entry& entry) { return pairOf(entry, "a velocity has two numbers, [x, y]."); };
    return {{"points", readPoints, writePoints},
            plainKey("closed", curve.closed),
            {"corners", readCorners, [&curve] { return tomlListOf(curve.corners, tomlNumber); }, "[]"},
            customKey("velocity", curve.velocity, readVelocity, tomlList).omitting("[0, 0]"),
            plainKey("spin", curve.spin).omitting("0")};
}

/// An empty formula is left out of the file, unless it would then read back as a default that is not empty.
TomlKeys formulaKeysIn(const std::string& table, Scene& scene) {
    TomlKeys keys;
    for (const FormulaKey& key : formulaKeys())
        if (key.table == table)
            keys.push_back(customKey(key.name, key.of(scene), &Entry::text, tomlFormula)
                               .omitting(key.of(Scene{}).empty() ? R"("")" : ""));
    return keys;
}

TomlKey wallKindKey(Wall& wall) {
    return choiceKey("kind", wall.kind, wallKindNames);
}

TomlKeys timeKeys(TimeSpan& time) {
    return {plainKey("end", time.end), plainKey("steps", time.steps),
            choiceKey("scheme", time.scheme, timeSchemeNames)};
}

TomlKeys meshKeys(MeshChoice& mesh) {
    return {choiceKey("kind", mesh.kind, meshKindNames), plainKey("n", mesh.n),
            choiceKey("diagonal", mesh.diagonal, diagonalNames), plainKey("tolerance", mesh.tolerance),
            plainKey("max_unknowns", mesh.maxUnknowns)};
}

Parameter readParameter(const std::string& name, const Entry& entry) {
    Parameter parameter{name};
    if (!entry.node().is_table())
        parameter.value = entry.text();
    else if (!readTable(entry, parameterKeys(parameter))["value"])
        throw entry.fault("the value is missing. Write { value = 1, min = 0, max = 2 }.");
    return parameter;
}

Domain readDomain(const Section& section) {
    const auto corner = [&](const char* key) {
        std::vector<double> numbers = section[key] ? section[key]->numbers() : std::vector<double>{};
        if (section[key] && numbers.size() != 2 && numbers.size() != 3)
            throw section[key]->fault("a corner has two numbers, or three in 3D.");
        return numbers;
    };
    std::vector<double> min = corner("min");
    std::vector<double> max = corner("max");
    if (!min.empty() && !max.empty() && min.size() != max.size())
        throw section["max"]->fault("min and max must both have two numbers, or both three.");
    const std::size_t dimension = std::max({min.size(), max.size(), std::size_t{2}});
    min.resize(dimension, -1);
    max.resize(dimension, 1);
    Domain domain;
    domain.dimension = static_cast<int>(dimension);
    std::copy(min.begin(), min.end(), domain.min.begin());
    std::copy(max.begin(), max.end(), domain.max.begin());
    return domain;
}

Curve readCurve(const Entry& entry) {
    Curve curve;
    const Section section = checkedTable(entry, curveKeys(curve));
    if (!section["points"])
        throw entry.fault("a curve needs points = [[x, y], ...].");
    readKeys(section, curveKeys(curve));
    return curve;
}

Interface readInterface(const Section& section) {
    Interface result;
    result.levelSet = section.text("level_set");
    if (const std::optional<Entry> curves = section["curves"])
        for (const Entry& curve : curves->node().is_table() ? std::vector{*curves} : curves->list())
            result.curves.push_back(readCurve(curve));
    if (result.curves.empty() && !section["level_set"])
        throw badInput("interface", "the scene has none. Under [interface], give level_set = \"x^2 + y^2 - 0.25\", "
                                    "say, or add [[interface.curves]].");
    if (!result.curves.empty() && !result.levelSet.empty())
        throw section["level_set"]->fault("the scene has drawn curves too. Keep one or the other.");
    if (section["solid"])
        result.solid = static_cast<Solid>(section["solid"]->choice(solidNames));
    return result;
}

void readWalls(Scene& scene, const std::optional<Entry>& entry) {
    const Section boundary = readTable(entry, formulaKeysIn("boundary", scene), {wallNames.begin(), wallNames.end()});
    for (int wall = 0; wall < countOf(wallNames); ++wall) {
        const std::optional<Entry> own = boundary[wallNames.at(wall)];
        if (own && wall >= scene.wallCount())
            throw own->fault("a 2D box has only the walls left, right, bottom and top.");
        readKeys(readTable(own, formulaKeysIn(wallTable(wall), scene), {"kind"}), {wallKindKey(scene.walls.at(wall))});
    }
}

MethodChoice readMethod(const Section& section) {
    MethodChoice method;
    std::vector<std::string> seen;
    for (const auto& [typed, entry] : section.entries()) {
        const std::string key = lowerCase(typed);
        if (std::find(seen.begin(), seen.end(), key) != seen.end() || seen.size() > limits::parameters)
            throw entry.fault("this key stands twice, or is one too many. Remove it.");
        seen.push_back(key);
        if (key == "name")
            method.name = lowerCase(entry.text());
        else if (key == "degree")
            method.degree = entry.integer();
        else
            method.options[key] = lowerCase(entry.text());
    }
    return method;
}

/// A table with its header, or nothing if it has no lines.
std::string headed(const std::string& name, const std::string& lines) {
    return lines.empty() ? "" : "\n[" + name + "]\n" + lines;
}

std::string interfaceTables(Interface& shape) {
    std::string text =
        headed("interface", (shape.curves.empty() ? tomlLine("level_set", tomlString(shape.levelSet)) : "") +
                                tomlLines({choiceKey("solid", shape.solid, solidNames).omitting(R"("extruded")")}));
    for (Curve& curve : shape.curves)
        text += headed("[interface.curves]", tomlLines(curveKeys(curve)));
    return shape.isAbsent() ? "" : text;
}

std::string methodLines(MethodChoice& method) {
    std::string lines = tomlLines({plainKey("name", method.name), plainKey("degree", method.degree)});
    for (const auto& [key, value] : method.options)
        lines += tomlLine(key, value == "true" || value == "false" ? value : tomlFormula(value));
    return lines;
}

} // namespace

Setting Setting::parse(std::string_view text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string_view::npos)
        throw badInput("--set", inQuotes(text) + " is not KEY=VALUE. Write, say, mesh.n=32.");
    return {trimmed(text.substr(0, equals)), trimmed(text.substr(equals + 1))};
}

std::vector<Setting> parseSettings(const std::vector<std::string>& texts) {
    std::vector<Setting> settings(texts.size());
    std::transform(texts.begin(), texts.end(), settings.begin(), Setting::parse);
    return settings;
}

Scene readScene(std::string_view toml, const std::vector<Setting>& settings) {
    toml::table file = parseToml(toml);
    for (const Setting& setting : settings)
        applySetting(file, setting);
    checkFormat(file, sceneFormat);
    const Section root(Entry(file, ""), {"format", "title", "description", "parameters", "domain", "interface", "minus",
                                         "plus", "boundary", "jumps", "time", "mesh", "method", "view"});
    Scene scene;
    scene.title = root.text("title");
    scene.description = root.text("description");
    const Section parameters(root["parameters"], {});
    for (const auto& [name, entry] : parameters.entries())
        scene.parameters.push_back(readParameter(name, entry));
    scene.domain = readDomain(Section(root["domain"], {"min", "max"}));
    scene.interface.mayBeAbsent = !root["interface"] && (root["minus"] || root["plus"] || root["boundary"]);
    if (!scene.interface.mayBeAbsent)
        scene.interface = readInterface(Section(root["interface"], {"level_set", "curves", "solid"}));
    for (const char* table : {"minus", "plus", "jumps"})
        readTable(root[table], formulaKeysIn(table, scene));
    readWalls(scene, root["boundary"]);
    if (root["time"] && !readTable(root["time"], timeKeys(scene.time.emplace()))["end"])
        throw badInput("time.end", "the scene has none. Under [time], give end = 1, say.");
    scene.mesh.kind = scene.domain.dimension == 3 ? MeshKind::Tetrahedra : MeshKind::Triangles;
    readTable(root["mesh"], meshKeys(scene.mesh));
    scene.method = readMethod(Section(root["method"], {}));
    return scene;
}

std::string writeScene(Scene scene) {
    std::string text = tomlLine("format", std::to_string(sceneFormat)) +
                       tomlLines({plainKey("title", scene.title).omitting(R"("")"),
                                  plainKey("description", scene.description).omitting(R"("")")});
    std::string parameters;
    for (Parameter& each : scene.parameters)
        parameters +=
            tomlLine(each.name, each.min || each.max ? tomlInlineTable(parameterKeys(each)) : tomlFormula(each.value));
    text += headed("parameters", parameters);
    const auto corner = [&](const std::array<double, 3>& xyz) {
        return tomlList(std::span(xyz).first(scene.domain.dimension));
    };
    text += headed("domain", tomlLine("min", corner(scene.domain.min)) + tomlLine("max", corner(scene.domain.max)));
    text += interfaceTables(scene.interface);
    for (const char* table : {"minus", "plus", "boundary"})
        text += headed(table, tomlLines(formulaKeysIn(table, scene)));
    for (int wall = 0; wall < scene.wallCount(); ++wall)
        text += headed(wallTable(wall), tomlLines({wallKindKey(scene.walls.at(wall))}) +
                                            tomlLines(formulaKeysIn(wallTable(wall), scene)));
    text += headed("jumps", tomlLines(formulaKeysIn("jumps", scene)));
    if (scene.time)
        text += headed("time", tomlLines(timeKeys(*scene.time)));
    return text + headed("mesh", tomlLines(meshKeys(scene.mesh))) + headed("method", methodLines(scene.method));
}

} // namespace ifelab
