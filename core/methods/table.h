#pragma once

#include "core/methods/method.h"

namespace ifelab {

const std::vector<Method>& methods();

/// Null for an unknown name.
const Method* methodNamed(const std::string& name);
/// Throws for one.
const Method& findMethod(const std::string& name);

/// Checks the name, the degree and the options, and fills in the defaults.
MethodSettings settle(const MethodChoice& choice, int dimension);

/// "Cauchy-extension IFE, degree 2", or the title alone if the method has only one degree. Throws for an unknown name.
std::string methodTitle(const MethodChoice& choice, int dimension);

/// With the options that the scene sets: "cauchy, degree 3, lambda 2".
std::string methodLabel(const Scene& scene);

/// The choice with another method: the nearest degree that it has, and those of the options that it has too.
MethodChoice switchedTo(const MethodChoice& choice, const std::string& name, int dimension);

/// Why the method cannot meet them, such as "has no 3D form". Empty if it can.
std::string obstacle(const Method& method, const Needs& needs);

/// Throws, naming the methods that can, unless this one can.
void requireSupport(const Method& method, const Needs& needs);

} // namespace ifelab
