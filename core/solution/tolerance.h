#pragma once

// Which scenes can be refined to a tolerance.

#include "core/methods/method.h"

namespace ifelab {

/// What the scene asks of a method, as far as its mesh tells.
Needs needsOfMesh(const Scene& scene);

/// Why the scene could not have a tolerance, as a sentence. Empty if it could.
std::string whyNotBisectable(const Scene& scene);
/// Throws if it has a tolerance that its mesh rules out. A method declines one like any other of its Needs.
void requireBisectable(const Scene& scene);
/// A power of ten some way below the present relative estimate, if that is known.
double suggestedTolerance(std::optional<double> relative);

} // namespace ifelab
