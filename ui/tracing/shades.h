#pragma once

// The image processing that prepares a picture for tracing.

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
/// Removes uneven lighting, by dividing the brightness by its slowly varying background.
Shades evenlyLit(const Shades& brightness);
/// Stretches the brightness to run from 0 to 1, unless the picture is nearly blank.
Shades stretched(const Shades& brightness);
/// The brightness that best separates dark from light, by Otsu's method.
double otsuThreshold(const Shades& brightness);

/// Sorts the pixels into at most `count` grey levels, and returns a field that is positive inside each level but the
/// background. They are to be painted in order: each reaches `overlap` pixels under the later ones, so that no gap
/// opens between their fitted curves. The blurred rim between two levels, up to `blur` pixels each way, is no third
/// level.
std::vector<Shades> greyLevelsOf(const Shades& brightness, int count, int blur, int overlap);

/// Fills the areas that drawn lines enclose, across gaps of up to twice `reach`. Inked pixels are positive. A closed
/// line inside another makes a hole.
Shades withOutlinesFilled(const Shades& ink, int reach);

} // namespace ifelab
