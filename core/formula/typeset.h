#pragma once

#include "core/formula/syntax.h"

namespace ifelab {

/// In LaTeX, with the brackets that its meaning needs, so that one can see how a formula was read.
std::string latexOf(const Syntax& syntax);

/// A name as a symbol: r0 has a subscript, and beta_minus is a Greek letter with a sign.
std::string latexOfName(const std::string& name);

} // namespace ifelab
