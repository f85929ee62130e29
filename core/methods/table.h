#pragma once

#include "core/methods/method.h"

namespace ifelab {

const std::vector<Method>& methods();

/// Returns null for an unknown name.
const Method* methodNamed(const std::string& name);
/// Throws for an unknown name.
const Method& findMethod(const std::string& name);

/// Checks the name, the degree and the options, and fills in the defaults.
MethodSettings settle(const MethodChoice& choice, int dimension);

/// "Cauchy-extension IFE, degree 2", or the title alone if the method has only one degree. Throws for an unknown name.
std::string methodTitle(const MethodChoice& choice, int dimension);

/// Names the method with the options that the scene sets: "cauchy, degree 3, lambda 2".
std::string methodLabel(const Scene& scene);

/// Switches a choice to another method. It keeps the nearest degree that this method has, and the options that it
/// knows.
MethodChoice switchedTo(const MethodChoice& choice, const std::string& name, int dimension);

/// Says why the method cannot meet these needs, such as "has no 3D form". The text is empty if it can.
std::string obstacle(const Method& method, const Needs& needs);

/// Throws if the method cannot meet these needs. The error names the methods that can.
void requireSupport(const Method& method, const Needs& needs);

} // namespace ifelab
