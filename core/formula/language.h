#pragma once

#include <string_view>

namespace ifelab {

/// Where a formula was written. The same text can have different values in two of these.
enum class Language {
    Plain, ///< nothing in the formula tells
    Latex,
    Python,
    Matlab,
    Mathematica,
    Cpp, ///< as in the expression strings of FEniCS
};

/// Tells the language by spellings that only one of them has, such as "np." or ".^".
Language languageOf(std::u32string_view formula);

} // namespace ifelab
