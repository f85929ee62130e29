#pragma once

// The commands of ifelab-cli. Each prints its result, returns the exit status, and throws Error for bad input.

#include "app/scene_arguments.h"

namespace ifelab::cli {

struct Arguments : SceneArguments {
    bool json = false;
    bool interpolate = false;
    std::vector<std::string> probes;
    std::optional<int> step;
    std::string vtu;
    std::string matrix;
    std::string rightHandSide;
    std::string sizes;
    std::string steps;
    std::string refining;
    std::string format = "table";
    std::string at;
    std::string only;
    bool quick = false;
};

int solveCommand(const Arguments& arguments);
int basisCommand(const Arguments& arguments);
int convergeCommand(const Arguments& arguments);
int validateCommand(const Arguments& arguments);
int methodsCommand(const Arguments& arguments);
int examplesCommand(const Arguments& arguments);

} // namespace ifelab::cli
