#pragma once

// A View as TOML. The same keys stand in a lesson's steps, and in the [view] table of a scene that the window saved.

#include "core/lesson/view.h"
#include "core/scene/toml_keys.h"

namespace ifelab {

/// Points and methods are checked against the scene. Only values that differ from their defaults are written.
TomlKeys viewKeys(View& view, const Scene& scene);

/// Reads a method in the form "cauchy degree=3 enrich=false", and checks it for this scene.
MethodChoice methodOf(const Entry& entry, Scene scene);
/// A TOML string in that form.
std::string tomlMethod(const MethodChoice& method);

} // namespace ifelab
