#pragma once

// Writes a syntax tree as LaTeX, so that the window can show how a formula was read.

#include "core/formula/syntax.h"

namespace ifelab {

/// The result has just the brackets that its meaning needs.
std::string latexOf(const Syntax& syntax);

} // namespace ifelab
