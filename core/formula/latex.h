#pragma once

#include "core/formula/source.h"

namespace ifelab {

/// The same formula in plain notation, from LaTeX as papers and Desmos write it. Throws an Error for `key`.
Source fromLatex(const Source& latex, const std::string& key, const std::vector<std::string>& variables);

} // namespace ifelab
