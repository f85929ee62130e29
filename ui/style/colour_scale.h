#pragma once

#include <QColor>

namespace ifelab {

/// Maps values to colours.
struct ColourScale {
    enum class Map { Sequential, Magnitude, Diverging };

    Map map = Map::Sequential;
    double min = 0;
    double max = 1;
    /// A logarithmic scale maps absolute values.
    bool logarithmic = false;

    /// A scale that covers a range. A diverging scale is centred on zero, and a logarithmic one spans at most five
    /// decades.
    static ColourScale covering(Map map, double lowest, double highest, bool logarithmic);

    /// A value's place on the scale: 0 at the lower end and 1 at the upper. It is not clamped.
    double fraction(double value) const;
    QColor colourAt(double fraction) const;
    bool operator==(const ColourScale&) const = default;
};

} // namespace ifelab
