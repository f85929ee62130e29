// The commands that list what is built in: methods and examples.

#include "app/cli/commands.h"
#include "app/cli/report.h"
#include "core/base/text.h"
#include "core/files/table.h"
#include "core/methods/table.h"
#include "core/scene/examples.h"

#include <iostream>

namespace ifelab::cli {
namespace {

using Cell = Table::Cell;

std::string degreesText(int highest) {
    return highest == 0 ? "-" : highest == 1 ? "1" : "1-" + std::to_string(highest);
}

Json degreesJson(int highest) {
    std::vector<int> degrees(highest);
    std::iota(degrees.begin(), degrees.end(), 1);
    return degrees;
}

} // namespace

int methodsCommand(const Arguments& arguments) {
    Json list = Json::array();
    Table table{"", {"name", "method", "degrees", "in 3D", "options, default first"}, {}};
    for (const Method& method : methods()) {
        const MethodSettings defaults = settle({method.name, {}, {}}, 2);
        Json options = Json::array();
        std::vector<std::string> words;
        for (const Option& option : method.options) {
            const std::string& value = defaults.options.at(option.name);
            options.push_back(
                {{"name", option.name}, {"default", value}, {"choices", option.choices}, {"help", option.help}});
            words.push_back(option.name + " " + (option.choices.empty() ? value : joined(option.choices, "|")));
        }
        list.push_back({{"name", method.name},
                        {"title", method.title},
                        {"degrees", degreesJson(method.highestDegree)},
                        {"degrees_3d", degreesJson(method.highestDegree3d)},
                        {"supports",
                         {{"voronoi", method.takesPolygons},
                          {"variable_beta", method.takesVariableBeta},
                          {"value_jump", method.takesValueJump},
                          {"flux_jump", method.takesFluxJump},
                          {"resistance", method.takesResistance}}},
                        {"options", options},
                        {"citation", method.citation}});
        table.rows.push_back(
            {Cell::word(method.name), Cell::word(method.title), Cell::word(degreesText(method.highestDegree)),
             Cell::word(degreesText(method.highestDegree3d)), Cell::word(words.empty() ? "" : words[0])});
        for (std::size_t k = 1; k < words.size(); ++k)
            table.rows.push_back({{}, {}, {}, {}, Cell::word(words[k])});
    }
    if (arguments.json)
        print({{"methods", list}});
    else
        std::cout << table.aligned();
    return 0;
}

int examplesCommand(const Arguments& arguments) {
    if (!arguments.scene.empty()) {
        const std::string text = builtInText(arguments.scene, "examples");
        if (arguments.json)
            print({{"name", arguments.scene}, {"toml", text}});
        else
            std::cout << text;
        return 0;
    }
    Json list = Json::array();
    Table table{"", {"name", "", "title", "description"}, {}};
    for (const BuiltIn& example : builtIns("examples")) {
        const Scene scene = readScene(example.toml);
        list.push_back({{"name", example.name},
                        {"title", scene.title},
                        {"dimension", scene.domain.dimension},
                        {"description", scene.description}});
        table.rows.push_back({Cell::word(example.name), Cell::word(std::to_string(scene.domain.dimension) + "D"),
                              Cell::word(scene.title), Cell::word(scene.description)});
    }
    if (arguments.json)
        print({{"examples", list}});
    else
        std::cout << table.aligned();
    return 0;
}

} // namespace ifelab::cli
