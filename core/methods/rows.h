#pragma once

// The rows of the method table. Each method is described at the top of its file.

#include "core/methods/method.h"

namespace ifelab {

Method femMethod();
Method fittedMethod();
Method ifeMethod();
Method ppifeMethod();
Method parameterFreeMethod();
Method bilinearMethod();
Method crouzeixRaviartMethod();
Method leastSquaresMethod();
Method cauchyMethod();
Method frenetMethod();
Method patchDgMethod();
Method cutFemMethod();
Method cutDgMethod();

} // namespace ifelab
