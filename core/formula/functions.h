#pragma once

#include "core/formula/graph.h"

#include <functional>
#include <span>
#include <string>

namespace ifelab {

/// A function that formulas may call.
struct Function {
    std::string name;
    int fewest = 1; ///< arguments
    int most = 1;
    std::function<Expression(std::span<const Expression>)> build;
    /// Whether no parameter may have its name. The others give way to one, so that adding a function breaks no saved
    /// scene.
    bool isReserved = false;
    /// The operator that means the same, if there is one.
    std::string sign{};
};

/// Those with a capital are Mathematica's, which orders their arguments its own way.
const std::vector<Function>& functions();
/// By its name, or by another language's for it.
const Function* findFunction(std::string_view name);
/// The function for an operator such as <= or &&.
const Function* findOperator(std::string_view sign);
bool isReservedName(std::string_view name);

} // namespace ifelab
