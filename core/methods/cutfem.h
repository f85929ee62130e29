#pragma once

// The rivals of immersed elements: two overlapping fields, one for each side, of which a cut cell carries both.
//
// Nitsche terms with beta-weighted averages join them on the interface. A ghost penalty, the squared difference of two
// neighbours' polynomials over both cells, keeps small pieces stable. In cutfem each field is continuous; in cut-dg it
// is joined across every face by interior penalties. The orders are p + 1 in L2 and p in H1.

#include "core/methods/method.h"

namespace ifelab {

Method cutFemMethod();
Method cutDgMethod();

} // namespace ifelab
