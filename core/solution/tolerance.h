#pragma once

// Which scenes can be refined to a tolerance.

#include "core/methods/method.h"

namespace ifelab {

/// The tolerance of a scene which leaves its mesh or its steps to the program.
inline constexpr double usualTolerance = 0.02;
/// The most unknowns that a refinement reaches, unless the scene says otherwise or a long run allows only fewer.
inline constexpr int usualMostUnknowns = 200'000;

/// The tolerance that the scene is refined to: its own, or the usual one if it states no mesh and can be bisected.
std::optional<double> toleranceOf(const Scene& scene);

/// What the scene asks of a method, as far as its mesh tells.
Needs needsOfMesh(const Scene& scene);

/// Why the scene could not have a tolerance, as a sentence. Empty if it could.
std::string whyNotBisectable(const Scene& scene);
/// Throws if the scene has a tolerance that its mesh rules out. A method declines one like any other of its Needs.
void requireBisectable(const Scene& scene);
/// Returns a power of ten some way below the present relative estimate, if that is known.
double suggestedTolerance(std::optional<double> relative);

} // namespace ifelab
