#include "ui/style/numbers.h"

#include "core/base/text.h"

#include <QRegularExpression>
#include <algorithm>
#include <cmath>

namespace ifelab {
namespace {

QString powerOfTen(int exponent) {
    QString text = "10";
    for (const QChar digit : QString::number(exponent))
        text += digit == '-' ? QChar(0x207B) : QString("⁰¹²³⁴⁵⁶⁷⁸⁹").at(digit.digitValue());
    return text;
}

std::vector<Tick> logarithmicTicks(double min, double max, int count) {
    const double decades = std::log10(max / min);
    const int stride = std::max(1, static_cast<int>(std::ceil(decades / count)));
    const std::vector<double> leading = 9 * decades <= count       ? std::vector{1.0, 1.5, 2.0, 3.0, 5.0, 7.0}
                                        : 3 * decades <= count + 1 ? std::vector{1.0, 2.0, 5.0}
                                        : 2 * decades <= count     ? std::vector{1.0, 3.0}
                                                                   : std::vector{1.0};
    std::vector<Tick> ticks;
    for (int exponent = static_cast<int>(std::floor(std::log10(min))); exponent <= std::log10(max) + 1e-9; ++exponent)
        for (const double digit : leading)
            if (const double value = digit * std::pow(10, exponent);
                exponent % stride == 0 && value >= min * (1 - 1e-9) && value <= max * (1 + 1e-9))
                ticks.push_back(
                    {value, digit == 1 && exponent != 0 && (leading.size() == 1 || exponent < -3 || exponent > 3)
                                ? powerOfTen(exponent)
                                : prettyNumber(value)});
    return ticks;
}

std::vector<Tick> linearTicks(double min, double max, int count) {
    const double wanted = (max - min) / count;
    const double decade = std::pow(10, std::floor(std::log10(wanted)));
    const double step = decade * (wanted <= 1.001 * decade   ? 1
                                  : wanted <= 2.001 * decade ? 2
                                  : wanted <= 5.001 * decade ? 5
                                                             : 10);
    const int digits =
        std::clamp(1 + static_cast<int>(std::ceil(std::log10(std::max(std::abs(min), std::abs(max)) / step))), 2, 15);
    std::vector<Tick> ticks;
    const bool mixed = step > 0.99e-4 && std::max(-min, max) >= 1e-3; // else 5×10⁻⁴ would stand beside 0.001
    const double first = std::ceil(min / step - 1e-6);
    for (int k = 0; k < 100 && (first + k) * step <= max + 1e-6 * step; ++k)
        if (const double value = (first + k) * step; value != 0 && std::abs(value) < 0.99e-3 && mixed)
            ticks.push_back({value, QString::number(value, 'f', 4).replace('-', "−")});
        else
            ticks.push_back({value, prettyNumber(value, digits)});
    return ticks;
}

} // namespace

QString measuredNumber(double value) {
    QString text = prettyNumber(value, 3);
    const int end = static_cast<int>(text.contains("×") ? text.indexOf("×") : text.size());
    const int shown = static_cast<int>(text.left(end).remove('.').remove(QRegularExpression("^−?0*")).size());
    if (value != 0 && std::isfinite(value) && shown < 3)
        text.insert(end, (text.contains('.') ? "" : ".") + QString(3 - shown, '0'));
    return text;
}

QString prettyNumber(double value, int digits) {
    if (!std::isfinite(value))
        return std::isnan(value) ? "undefined" : "∞";
    const double size = std::abs(value);
    if (size == 0 || (size >= 1e-3 && size < 1e4))
        return QString::fromStdString(
                   roundedText(value, std::max(digits, size < 1 ? 1 : static_cast<int>(std::log10(size + 0.5)) + 1)))
            .replace('-', "−");
    const QStringList parts = QString::fromStdString(scientificText(value, digits - 1)).split('e');
    return prettyNumber(parts[0].toDouble(), digits) + "×" + powerOfTen(parts[1].toInt());
}

std::vector<Tick> ticksFor(double min, double max, int count, bool logarithmic) {
    if (!(max > min) || !std::isfinite(max - min))
        return {};
    // One tick gives no scale, so ask for more until there are two. Under a decade, even a logarithmic axis is linear.
    count = std::max(count, 2);
    for (const auto ticksOf : {logarithmic ? logarithmicTicks : linearTicks, linearTicks})
        for (int more = 0; more < 4; ++more)
            if (std::vector<Tick> ticks = ticksOf(min, max, count + more); ticks.size() >= 2)
                return ticks;
    return {};
}

} // namespace ifelab
