#pragma once

// What tracing does to the pixels of a picture.

#include "core/base/types.h"

#include <QImage>

namespace ifelab {

/// A number for each pixel, by x and y.
using Shades = Eigen::ArrayXXf;

/// From 0 for black to 1 for white.
Shades brightnessOf(const QImage& image);
/// The median difference between neighbours.
double noiseOf(const Shades& shades);
/// Each pass adds half a square pixel to the blur's variance.
Shades blurred(Shades shades, int passes);
/// Divided by the slow changes of the light.
Shades evenlyLit(const Shades& brightness);
/// So that it runs from 0 to 1, unless it is nearly blank.
Shades stretched(const Shades& brightness);
/// The level that best parts dark from light, by Otsu's rule.
double partingLevel(const Shades& brightness);

/// Ink is positive. This inks what its lines enclose, across gaps of up to twice `reach`. A line within another
/// encloses a hole.
Shades withOutlinesFilled(const Shades& ink, int reach);

} // namespace ifelab
