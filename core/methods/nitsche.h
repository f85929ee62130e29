#pragma once

// The form of cauchy, for any method whose cut cells have functions of their own. The setup must have cauchy's options.

#include "core/methods/method.h"

namespace ifelab {

inline constexpr double usualTraceFactor = 6;

/// A method's element for the cut cells that have one smooth sheet, which is given with the cell. Its first function
/// must be constant.
struct ImmersedElements {
    std::function<Element(Id cell, const LevelSet& sheet)> element;
    /// This is kept for the inspector, so it must own what it reads.
    std::function<Construction(Id cell, const LevelSet& sheet)> explanation;
};

/// Puts Lagrange elements on the uncut cells, the given elements on the cut cells that suit them, and free pieces on
/// the rest. Joins them all by Nitsche's terms.
Discretisation joinedByNitsche(const Setup& setup, const ImmersedElements& immersed, const Control& control);

} // namespace ifelab
