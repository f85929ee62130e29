#pragma once

#include <QColor>
#include <QString>

#include <vector>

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

struct Tick {
    double value = 0;
    QString label;
};

/// At most about this many round values within a range.
std::vector<Tick> ticksFor(double min, double max, int count, bool logarithmic = false);

/// 0.25, or 2.5×10⁻⁷.
QString prettyNumber(double value, int digits = 3);
/// The same to three digits, even if they end in zeros.
QString measuredNumber(double value);

} // namespace ifelab
