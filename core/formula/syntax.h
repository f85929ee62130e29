#pragma once

#include "core/formula/tokens.h"

namespace ifelab {

/// A formula as it was read, before anything is computed or simplified.
struct Syntax {
    /// A number or a name; or a function or an operator, with its operands. A choice is "?", a lone minus has one
    /// operand, and a function that stands for an operator, as lt(a, b) does, has become that operator.
    Token token;
    std::vector<Syntax> operands;
};

/// Throws an Error that names `key`, the position and a remedy. If equations are allowed, the root may be "=".
Syntax syntaxOf(const std::vector<Token>& tokens, const std::string& key, bool allowsEquation);

} // namespace ifelab
