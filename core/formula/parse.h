#pragma once

// Parses the text of a formula into an expression graph.

#include "core/formula/graph.h"
#include "core/formula/syntax.h"

#include <functional>
#include <string>

namespace ifelab {

/// The names that a formula may use, beside pi and e.
struct Scope {
    std::vector<std::string> names;
    std::function<Expression(const std::string& name)> resolve;
    /// Names that mean something elsewhere, each with the reason that it does not here.
    std::map<std::string, std::string> unavailable;
    /// True for a level set, in which a = b means a - b, and a condition stands for the minus side.
    bool allowsEquation = false;
};

/// Both functions throw an Error that names `key`, the position and a remedy.
Syntax readFormula(std::string_view formula, const std::string& key, const Scope& scope);
Expression parseFormula(Graph& graph, std::string_view formula, const std::string& key, const Scope& scope);

/// The value of a formula without names, such as "pi/6.28".
double parseConstant(std::string_view formula, const std::string& key);

/// Reads two constant formulas with a comma between them, the smaller first.
std::array<double, 2> parseRange(std::string_view text, const std::string& key);

} // namespace ifelab
