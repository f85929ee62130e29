#pragma once

// Numbers as the window shows them.

#include <QString>

#include <vector>

namespace ifelab {

struct Tick {
    double value = 0;
    QString label;
};

/// Round values for an axis, at most about `count` of them.
std::vector<Tick> ticksFor(double min, double max, int count, bool logarithmic = false);

/// As in 0.25 or 2.5×10⁻⁷.
QString prettyNumber(double value, int digits = 3);
/// Like prettyNumber with three digits, but it keeps trailing zeros.
QString measuredNumber(double value);

} // namespace ifelab
