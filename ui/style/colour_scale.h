#pragma once

#include <QColor>

namespace ifelab {

/// From values to colours.
struct ColourScale {
    enum class Map { Sequential, Magnitude, Diverging };

    Map map = Map::Sequential;
    double min = 0;
    double max = 1;
    /// Of absolute values.
    bool logarithmic = false;

    /// A diverging one is centred on zero, and a logarithmic one spans at most five decades.
    static ColourScale covering(Map map, double lowest, double highest, bool logarithmic);

    /// 0 at the lower end and 1 at the upper. Not clamped.
    double fraction(double value) const;
    QColor colourAt(double fraction) const;
    bool operator==(const ColourScale&) const = default;
};

} // namespace ifelab
