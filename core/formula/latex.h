#pragma once

#include "core/formula/source.h"

namespace ifelab {

/// The same formula in plain notation, from LaTeX as papers and Desmos write it. Throws an Error for `key`.
Source fromLatex(const Source& latex, const std::string& key, const std::vector<std::string>& variables);

/// How a plain formula writes the Greek letter of this name: as the letter if a variable begins with that, and
/// otherwise as the name. It has a space on each side.
std::u32string nameOfGreek(const std::string& name, const std::vector<std::string>& variables);

} // namespace ifelab
