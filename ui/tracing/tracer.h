#pragma once

#include "core/scene/scene.h"
#include "ui/tracing/shades.h"

namespace ifelab {

struct TraceSettings {
    static constexpr int mostDetail = 10;

    double threshold = 0.5; ///< of the brightness, between 0 and 1
    int detail = 7;
    /// With more than two, each grey level but the background becomes a region, and the threshold, `inverted` and
    /// `fillsOutlines` are not used.
    int greyLevels = 2;
    bool inverted = false; ///< the shapes are light, and not dark
    bool evensLight = true;
    bool fillsOutlines = false;
    bool reshapesBox = false; ///< to the picture's proportions
};

struct Trace {
    std::vector<Curve> curves; ///< all of them
    Domain domain;
    /// Where the picture lies in the box.
    Box frame;
    /// These say what was given up to stay within the limit on points.
    bool coarsened = false;
    int shapesLeftOut = 0;
    /// The curves of each grey level, if there are more than two.
    std::vector<std::vector<Curve>> levels{};

    int pointCount() const;
};

/// Turns a picture into curves in a box. Shapes that reach a wall go on beyond it.
class Tracer {
public:
    Tracer(const QImage& picture, const Domain& domain);

    /// A guess at the settings that suit the picture best.
    TraceSettings suggestion() const;
    Trace trace(const TraceSettings& settings) const;

private:
    /// A value for each pixel that is positive inside the shapes.
    Shades inkOf(const TraceSettings& settings) const;
    double sideInPixels() const { return static_cast<double>(std::max(plain_.rows(), plain_.cols())); }
    /// Returns the curves round the ink, with at most so many points, and notes in `trace` what that cost.
    std::vector<Curve> curvesRound(const Shades& picture, double tolerance, int mostPoints, Trace& trace) const;
    /// A trace without curves.
    Trace placement(bool reshapesBox) const;

    Domain domain_;
    int blurPasses_;
    Shades plain_;
    Shades even_;
};

} // namespace ifelab
