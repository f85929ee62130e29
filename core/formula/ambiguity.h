#pragma once

// A check of the syntax tree for operators whose meaning differs between languages, or between readers.

#include "core/formula/syntax.h"

namespace ifelab {

/// Refuses an operator that the formula's author may have meant otherwise than the grammar reads it, such as the slash
/// of x/2y. Throws an Error for `key` that says what to type for each meaning.
void refuseAmbiguousOperators(const Syntax& syntax, const std::string& key);

} // namespace ifelab
