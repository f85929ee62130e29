#pragma once

// Numbers as the window shows them.

#include <QString>

#include <vector>

namespace ifelab {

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
