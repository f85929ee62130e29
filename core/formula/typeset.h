#pragma once

// Writes a syntax tree as LaTeX, so that the window can show how a formula was read.

#include "core/formula/syntax.h"

namespace ifelab {

/// The result has just the brackets that its meaning needs.
std::string latexOf(const Syntax& syntax);

/// A name as a symbol: r0 has a subscript, and beta_minus is a Greek letter with a sign.
std::string latexOfName(const std::string& name);

} // namespace ifelab
