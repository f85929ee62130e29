#pragma once

// From the system A x = b on the hosts' polynomials to R' A R u = R' b, where R fits those to the unknowns.

#include "core/assembly/host_system.h"

namespace ifelab {

/// R' A R, and the terms that come ready made, none of which may list an unknown twice. The form must be symmetric.
SparseMatrix reconstructedMatrix(const HostSystem& system, const Discretisation& reconstructed, const Control& control);

/// R' b
Vector reconstructedLoad(const Vector& load, const Space& reconstructed, const Control& control);

} // namespace ifelab
