#pragma once

// The table of the functions that formulas may call.

#include "core/formula/graph.h"

#include <functional>
#include <span>
#include <string>

namespace ifelab {

struct Function {
    std::string name;
    int fewest = 1; ///< the least and the greatest number of arguments
    int most = 1;
    std::function<Expression(std::span<const Expression>)> build;
    /// The operator that means the same, if there is one.
    std::string sign{};
};

/// A name that begins with a capital is Mathematica's, and takes its arguments in Mathematica's order.
const std::vector<Function>& functions();
/// The function with this name, here or in another language, or null if there is none.
const Function* findFunction(std::string_view name);
/// The function for an operator such as <= or &&.
const Function* findOperator(std::string_view sign);

} // namespace ifelab
