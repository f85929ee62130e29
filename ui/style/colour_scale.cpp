#include "ui/style/colour_scale.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ifelab {
namespace {

/// Evenly spaced samples of viridis and magma (van der Walt and Smith, CC0), and of RdBu (ColorBrewer, by Cynthia
/// Brewer).
constexpr std::array<std::array<QRgb, 11>, 3> anchors{{
    {0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725},
    {0x000004, 0x140e36, 0x3b0f70, 0x641a80, 0x8c2981, 0xb73779, 0xde4968, 0xf7705c, 0xfe9f6d, 0xfecf92, 0xfcfdbf},
    {0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f},
}};

} // namespace

ColourScale ColourScale::covering(Map map, double lowest, double highest, bool logarithmic) {
    const double largest = std::max({std::abs(lowest), std::abs(highest), 1e-290});
    if (logarithmic)
        return {map == Map::Diverging ? Map::Magnitude : map, std::clamp(lowest, 1e-5 * largest, 0.1 * largest),
                largest, true};
    if (map == Map::Diverging)
        return {map, -largest, largest};
    if (highest - lowest < 1e-9 * largest) // a constant, whose rounding errors must not fill the scale
        return largest > 1e-280 ? ColourScale{map, lowest - largest / 2, highest + largest / 2} : ColourScale{map};
    return {map, lowest, highest};
}

double ColourScale::fraction(double value) const {
    if (logarithmic)
        return std::log(std::max(std::abs(value), min) / min) / std::log(max / min);
    return (value - min) / (max - min);
}

QColor ColourScale::colourAt(double fraction) const {
    const std::array<QRgb, 11>& samples = anchors.at(static_cast<std::size_t>(map));
    const double place = (fraction > 0 ? std::min(fraction, 1.0) : 0) * (samples.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), samples.size() - 2);
    const auto mixed = [&](int (*channel)(QRgb)) {
        return static_cast<int>(std::lround(
            std::lerp(channel(samples[below]), channel(samples[below + 1]), place - static_cast<double>(below))));
    };
    return {mixed(qRed), mixed(qGreen), mixed(qBlue)};
}

} // namespace ifelab
