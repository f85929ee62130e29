#pragma once

// The syntax tree of a formula.

#include "core/formula/tokens.h"

namespace ifelab {

/// A formula as it was read, before anything is computed or simplified.
struct Syntax {
    /// A number or a name has no operands. A conditional is the operator "?" with three, and a unary minus has one.
    /// A function that stands for an operator, as lt(a, b) does, is stored as that operator.
    Token token;
    std::vector<Syntax> operands;
};

/// Throws an Error that names `key`, the position and a remedy. If equations are allowed, the root may be "=".
Syntax syntaxOf(const std::vector<Token>& tokens, const std::string& key, bool allowsEquation);

} // namespace ifelab
