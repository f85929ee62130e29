#pragma once

// The command-line arguments that both programs share.

#include "core/base/types.h"
#include "core/scene/scene_file.h"

#include <functional>

namespace CLI { // NOLINT(readability-identifier-naming)
class App;
}

namespace ifelab {

struct SceneArguments {
    std::string scene;
    std::vector<std::string> sets;
    std::optional<std::string> method;
    std::optional<std::string> degree;
    std::optional<std::string> n;

    /// Adds SCENE, --set, --method and --degree, and --n unless the command gives it another meaning.
    void addTo(CLI::App& command, bool sceneRequired, bool withMeshSize = true);
    std::vector<Setting> settings() const;
    /// Loads the scene with its settings. The message of an error in a file starts with the file's name.
    Scene load() const;
};

/// Reads X,Y or X,Y,Z. Errors name `flag`.
Point parsePoint(const std::string& text, int dimension, const std::string& flag);

/// Parses the command line and runs `body`. Returns the exit status: that of `body`, 2 for bad input, or 3 for sound
/// input that cannot be solved.
int runProgram(CLI::App& program, int argc, char** argv, const std::function<int()>& body);

} // namespace ifelab
