#pragma once

// The form of cauchy, for any method whose cut cells have functions of their own. The setup must have cauchy's options.

#include "core/methods/method.h"

namespace ifelab {

/// Puts Lagrange elements on the uncut cells and the given elements on the cut ones, and joins them by Nitsche's terms.
/// An element's first function must be constant.
Discretisation joinedByNitsche(const Setup& setup, const std::function<Element(Id cell)>& elementOn,
                               const Control& control);

} // namespace ifelab
