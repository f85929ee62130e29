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

/// Returns the table of the region that a key such as regions.core.beta names, and takes the first two words off the
/// path. The name may hold dots. A region that the file lacks is added if the key gives it a shape.
toml::table& regionFor(toml::table& file, const std::string& key, std::vector<std::string>& path) {
    auto list = findKey(file, "regions", false);
    if (list == file.end() || list->second.is_table())
        list = list == file.end()
                   ? file.insert("regions", toml::array{}).first
                   : file.insert_or_assign(toml::key(list->first), toml::array{*list->second.as_table()}).first;
    if (!list->second.is_array())
        throw badInput("regions", "this must be a list of tables. Start each region with [[regions]].");
    const std::size_t keyWords = path.size() > 3 && lowerCase(path[path.size() - 2]) == "surface" ? 2 : 1;
    const std::string name = joined({path.begin() + 1, path.end() - static_cast<std::ptrdiff_t>(keyWords)}, ".");
    path.erase(path.begin(), path.end() - static_cast<std::ptrdiff_t>(keyWords));
    std::vector<std::string> names;
    for (toml::node& region : *list->second.as_array())
        if (toml::table* table = region.as_table(); table != nullptr && findKey(*table, "name", false) != table->end())
            if (names.emplace_back(Entry(findKey(*table, "name", false)->second, "regions.name").text()) == name)
                return *table;
    if (lowerCase(path[0]) != "level_set" && lowerCase(path[0]) != "curves")
        throw badInput(key, "the scene has no region " + inQuotes(name) + ". " +
                                (names.empty() ? "Set its level_set first." : choiceHint(name, names)));
    return list->second.as_array()->emplace_back<toml::table>(toml::table{{"name", name}});
}

void applySetting(toml::table& file, const Setting& setting) {
    std::vector<std::string> path = split(setting.key, '.');
    const bool isOfRegion = path.size() > 2 && lowerCase(path[0]) == "regions";
    if (path.size() == 2 && lowerCase(path[0]) == "regions")
        throw badInput(setting.key, "name the region and one of its keys. Write, say, regions.core.beta=5.");
    toml::table* table = isOfRegion ? &regionFor(file, setting.key, path) : &file;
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
    if (const std::string key = lowerCase(path.back());
        (isOfRegion || lowerCase(path[0]) == "interface") && (key == "level_set" || key == "curves"))
        erase(key == "curves" ? "level_set" : "curves");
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
TomlKeys formulaKeysIn(const std::string& table, Scene& scene, const std::vector<FormulaKey>& among = formulaKeys()) {
    TomlKeys keys;
    for (const FormulaKey& key : among)
        if (key.table == table)
            keys.push_back(customKey(key.name, key.of(scene), &Entry::text, tomlFormula)
                               .omitting(key.name == "beta" ? "" : R"("")"));
    return keys;
}

TomlKey wallKindKey(Wall& wall) {
    return choiceKey("kind", wall.kind, wallKindNames);
}

TomlKeys materialKeys(Scene& scene, Side side) {
    TomlKeys keys = formulaKeysIn(scene.tableOf(side), scene, formulaKeysOf(scene, side));
    keys.insert(keys.begin(), plainKey("void", scene.dataOf(side).isVoid).omitting("false"));
    return keys;
}

TomlKeys surfaceKeys(Scene& scene, Side side) {
    TomlKeys keys = formulaKeysIn(scene.tableOf(side) + ".surface", scene, formulaKeysOf(scene, side));
    keys.insert(keys.begin(), wallKindKey(scene.dataOf(side).surface));
    return keys;
}

TomlKey colourKey(Region& region) {
    const auto read = [](const Entry& entry) {
        std::string text = lowerCase(entry.text());
        if (text.size() != 7 || text[0] != '#' || text.find_first_not_of("0123456789abcdef", 1) != std::string::npos)
            throw entry.fault("a colour is six hexadecimal digits in quotes, such as \"#e08030\".");
        return text;
    };
    return customKey("colour", region.colour, read, tomlString).omitting(R"("")");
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

Interface readShape(const Section& section, const std::string& table) {
    Interface result;
    result.levelSet = section.text("level_set");
    if (const std::optional<Entry> curves = section["curves"])
        for (const Entry& curve : curves->node().is_table() ? std::vector{*curves} : curves->list())
            result.curves.push_back(readCurve(curve));
    if (result.curves.empty() && !section["level_set"])
        throw badInput(
            table,
            table == "interface"
                ? "the scene has none. Under [interface], give level_set = \"x^2 + y^2 - 0.25\", "
                  "say, or add [[interface.curves]]."
                : "the region has no shape. Give level_set = \"x^2 + y^2 - 0.25\", say, or add [[regions.curves]].");
    if (!result.curves.empty() && !result.levelSet.empty())
        throw section["level_set"]->fault("the scene has drawn curves too. Keep one or the other.");
    if (section["solid"])
        result.solid = static_cast<Solid>(section["solid"]->choice(solidNames));
    return result;
}

/// The table may also have the keys `others`, which the caller reads from the result.
Section readMaterial(Scene& scene, Side side, const std::optional<Entry>& table, std::vector<std::string> others = {}) {
    others.emplace_back("surface");
    Section section = readTable(table, materialKeys(scene, side), others);
    readTable(section["surface"], surfaceKeys(scene, side));
    return section;
}

void readRegion(Scene& scene, const Entry& entry) {
    const Section any(Entry(entry.node(), "regions"), {});
    const Side side = sideOfRegion(scene.regions.size());
    Region& region = scene.regions.emplace_back();
    std::optional<Entry> name;
    for (const auto& [key, value] : any.entries())
        name = lowerCase(key) == "name" ? value : name;
    region.name = name ? name->text() : "";
    if (const std::string fault = faultInRegionName(scene, scene.regions.size() - 1); !fault.empty())
        throw Entry(name.value_or(entry).node(), "regions.name").fault(fault);
    const Section section = readMaterial(scene, side, Entry(entry.node(), scene.tableOf(side)),
                                         {"name", "level_set", "curves", "solid", "colour"});
    region.shape = readShape(section, scene.tableOf(side));
    readKeys(section, {colourKey(region)});
}

void readRegions(Scene& scene, const Entry& entry) {
    const std::vector<Entry> tables = entry.node().is_table() ? std::vector{entry} : entry.list();
    checkRegionCount(tables.size());
    for (const Entry& table : tables)
        readRegion(scene, table);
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

std::string shapeLines(Interface& shape) {
    return (shape.curves.empty() ? tomlLine("level_set", tomlString(shape.levelSet)) : "") +
           tomlLines({choiceKey("solid", shape.solid, solidNames).omitting(R"("extruded")")});
}

std::string curveTables(Interface& shape, const std::string& table) {
    std::string text;
    for (Curve& curve : shape.curves)
        text += headed("[" + table + ".curves]", tomlLines(curveKeys(curve)));
    return text;
}

std::string materialTables(Scene& scene, Side side) {
    std::string lines = tomlLines(materialKeys(scene, side));
    if (scene.dataOf(side).surface != Wall{})
        lines += tomlLine("surface", tomlInlineTable(surfaceKeys(scene, side)));
    if (!isRegion(side))
        return headed(nameOf(side), lines);
    Region& region = scene.regions[side - 2];
    return headed("[regions]",
                  tomlLines({plainKey("name", region.name), colourKey(region)}) + shapeLines(region.shape) + lines) +
           curveTables(region.shape, "regions");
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
                                         "plus", "regions", "boundary", "jumps", "time", "mesh", "method", "view"});
    Scene scene;
    scene.title = root.text("title");
    scene.description = root.text("description");
    const Section parameters(root["parameters"], {});
    for (const auto& [name, entry] : parameters.entries())
        scene.parameters.push_back(readParameter(name, entry));
    scene.domain = readDomain(Section(root["domain"], {"min", "max"}));
    scene.interface.mayBeAbsent =
        !root["interface"] && (root["minus"] || root["plus"] || root["regions"] || root["boundary"]);
    if (!scene.interface.mayBeAbsent)
        scene.interface = readShape(Section(root["interface"], {"level_set", "curves", "solid"}), "interface");
    for (const Side side : bothSides)
        readMaterial(scene, side, root[nameOf(side)]);
    if (root["regions"])
        readRegions(scene, *root["regions"]);
    readTable(root["jumps"], formulaKeysIn("jumps", scene));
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
    if (!scene.interface.isAbsent())
        text += headed("interface", shapeLines(scene.interface)) + curveTables(scene.interface, "interface");
    for (const Side side : scene.allSides())
        text += materialTables(scene, side);
    text += headed("boundary", tomlLines(formulaKeysIn("boundary", scene)));
    for (int wall = 0; wall < scene.wallCount(); ++wall)
        text += headed(wallTable(wall), tomlLines({wallKindKey(scene.walls.at(wall))}) +
                                            tomlLines(formulaKeysIn(wallTable(wall), scene)));
    text += headed("jumps", tomlLines(formulaKeysIn("jumps", scene)));
    if (scene.time)
        text += headed("time", tomlLines(timeKeys(*scene.time)));
    return text + headed("mesh", tomlLines(meshKeys(scene.mesh))) + headed("method", methodLines(scene.method));
}

} // namespace ifelab
