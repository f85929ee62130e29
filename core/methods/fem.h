#pragma once

// Standard continuous Lagrange elements on the unfitted mesh, with beta and f integrated on the true curved pieces.
// A polynomial cannot bend at the interface, so whatever the degree, the orders are 1 in L2 and 1/2 in H1.

#include "core/methods/method.h"

namespace ifelab {

Method femMethod();

} // namespace ifelab
