#include "app/scene_arguments.h"

#include "app/allocator.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/runtime/machine.h"
#include "core/runtime/parallel.h"
#include "core/scene/examples.h"
#include "core/solution/load.h"

#include <CLI/CLI.hpp>

#include <csignal>
#include <iostream>

namespace ifelab {

void SceneArguments::addTo(CLI::App& command, bool sceneRequired, bool withMeshSize) {
    command.add_option("SCENE", scene, "A scene file, or the name of a built-in example")->required(sceneRequired);
    command.add_option("--set", sets, "Change a key of the scene; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    command.add_option("--method", method, "Short for --set method.name=NAME")->type_name("NAME")->take_last();
    command.add_option("--degree", degree, "Short for --set method.degree=P")->type_name("P")->take_last();
    if (withMeshSize)
        command.add_option("--n", n, "Short for --set mesh.n=N")->type_name("N")->take_last();
}

std::vector<Setting> SceneArguments::settings() const {
    std::vector<Setting> all;
    for (const auto& [key, value] : {std::pair{"method.name", &method}, {"method.degree", &degree}, {"mesh.n", &n}})
        if (*value)
            all.push_back({key, **value});
    for (const std::string& set : sets)
        all.push_back(Setting::parse(set));
    return all;
}

Scene SceneArguments::load() const {
    const std::string text = fileOrBuiltIn(scene, "examples");
    const std::vector<Setting> all = settings();
    try {
        return sceneFromText(text, all);
    } catch (const Error& error) {
        if (!namesFile(scene))
            throw;
        throw Fault(error.kind(), scene + ": " + error.key(), error.cause(), error.position());
    }
}

Point parsePoint(const std::string& text, int dimension, const std::string& flag) {
    const std::vector<std::string> words = split(text, ',');
    Point point = Point::Zero();
    bool good = countOf(words) == dimension;
    for (int axis = 0; good && axis < dimension; ++axis) {
        point[axis] = parseNumber(words[axis]).value_or(infinity);
        good = std::isfinite(point[axis]);
    }
    if (!good)
        throw badInput(flag, inQuotes(text) + " is not a point of this " + std::to_string(dimension) +
                                 "D scene. Write it as in " + flag +
                                 (dimension == 2 ? "=-0.5,0.25." : "=-0.5,0.25,0."));
    return point;
}

int runProgram(CLI::App& program, int argc, char** argv, const std::function<int()>& body) {
    constexpr int badInputStatus = 2;
    constexpr int unsolvableStatus = 3;
    const auto complain = [&](const std::string& message, int status) {
        std::cerr << program.get_name() << ": " << message << '\n';
        return status;
    };
    const auto delivered = [&](int status) {
        return std::cout.flush() ? status
                                 : complain("standard output: cannot be written. Is its disk full?", badInputStatus);
    };
    try {
        program.set_version_flag("--version", program.get_name() + " " + version());
        program.parse(argc, argv);
        limitThreads(affordableThreads());
        tuneAllocator();
        std::signal(SIGXFSZ, SIG_IGN); // so that a write past the limit on file sizes fails like any other
        return delivered(body());
    } catch (const CLI::ParseError& error) {
        return delivered(program.exit(error) == 0 ? 0 : badInputStatus);
    } catch (const Error& error) {
        return complain(error.what(), error.kind() == Error::Kind::BadInput ? badInputStatus : unsolvableStatus);
    } catch (const std::bad_alloc&) {
        return complain(tooLarge("the memory ran out").what(), unsolvableStatus);
    } catch (const std::exception& error) {
        return complain(std::string("internal error: ") + error.what(), 1);
    }
}

} // namespace ifelab
