#pragma once

#include "core/formula/tokens.h"

namespace ifelab {

/// A formula as it was read, before anything is computed or simplified.
struct Syntax {
    /// A number or a name; or a function or an operator, with its operands. A choice is "?", and a lone minus has one
    /// operand.
    Token token;
    std::vector<Syntax> operands;
};

/// Throws an Error that names `key`, the position and a remedy. If equations are allowed, the root may be "=".
Syntax syntaxOf(const std::vector<Token>& tokens, const std::string& key, bool allowsEquation);

} // namespace ifelab
