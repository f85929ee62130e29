#pragma once

#include "core/formula/graph.h"

#include <functional>
#include <span>
#include <string>

namespace ifelab {

/// A function that formulas may call.
struct Function {
    static constexpr int anyArity = -1;

    std::string name;
    int arity = 1;
    std::function<Expression(std::span<const Expression>)> build;
};

const std::vector<Function>& functions();
const Function* findFunction(std::string_view name);

} // namespace ifelab
