#include "core/drawing/drawn_fit.h"

#include "core/base/error.h"
#include "core/drawing/polyharmonic.h"
#include "core/drawing/spline.h"

namespace ifelab {
namespace {

// The fit works in units in which the rectangle is centred on the origin and its longest side is 2.

/// The level set is fitted this far beyond the rectangle, for fictitious elements and extended arcs.
constexpr double margin = 0.125;
/// The interface must pass this near each handle, which is a point that the user placed.
constexpr double handleTolerance = 1e-5;
constexpr int fewestSpans = 64;
constexpr int mostSpans = 512;

/// The points at which the fit takes given values.
struct Data {
    std::vector<Point> places;
    std::vector<double> values;

    /// Leaves the point out if another lies within `room` of it, since crowded points would make the fit singular.
    void add(const Point& place, double value, double room) {
        const auto crowds = [&](const Point& other) { return (other - place).squaredNorm() < room * room; };
        if (std::none_of(places.begin(), places.end(), crowds)) {
            places.push_back(place);
            values.push_back(value);
        }
    }
};

/// The parameter at which the straight continuation of an open path has gone this far beyond its first or last point.
double parameterBeyond(const Path& path, bool last, double distance) {
    const double end = last ? path.spans() : 0;
    const double outwards = last ? 1 : -1;
    return end + outwards * distance / std::max((path.at(end + outwards) - path.at(end)).norm(), 1e-9);
}

class Fitter {
public:
    Fitter(const std::vector<Curve>& curves, const DrawnDistance& distance, const Box& rectangle)
        : distance_(distance), centre_(rectangle.centre()),
          unit_(rectangle.longestSide() / 2), view_{-rectangle.extent() / (2 * unit_),
                                                    rectangle.extent() / (2 * unit_)},
          region_{view_.min - Point(margin, margin, 0), view_.max + Point(margin, margin, 0)} {
        for (Curve curve : curves) { // NOLINT(performance-for-range-copy): the binding below changes it
            for (auto& [x, y] : curve.points) {
                x = (x - centre_.x()) / unit_;
                y = (y - centre_.y()) / unit_;
            }
            paths_.emplace_back(curve);
        }
    }

    std::shared_ptr<const Spline> fit(std::vector<DrawingFault>& faults) {
        const auto flag = [&](const Point& place, const char* reason) { faults.push_back({toWorld(place), reason}); };
        Data data = initialData();
        constexpr int mostRepairs = 3;
        for (int repairs = 0;; ++repairs) {
            const Polyharmonic function(data.places, asVector(data.values));
            resample(function, fewestSpans);
            for (int spans = 2 * fewestSpans; spans <= mostSpans && worstHandle().first > handleTolerance; spans *= 2)
                resample(function, spans);
            const std::vector<Point> strays = strayPlaces();
            if (strays.empty())
                break;
            if (repairs == mostRepairs) {
                flag(strays.front(), "the smooth level set strays from the drawing");
                break;
            }
            for (const Point& stray : strays)
                data.add(stray, distanceAt(stray), std::abs(distanceAt(stray)) / 2);
        }
        if (const auto [miss, handle] = worstHandle(); !(miss < 100 * handleTolerance))
            flag(handle, "the drawing is too fine for the level set to pass through this point");
        return spline_;
    }

private:
    Point toWorld(const Point& place) const { return centre_ + unit_ * place; }
    bool isMinus(const Point& place) const { return distance_.region().contains(toWorld(place).head<2>()); }

    /// The signed distance from the curves.
    double distanceAt(const Point& place) const { return jetAt(distance_, place, 1)[0] / unit_; }

    static Point leftOf(const Path& path, double t) {
        const Point along = (path.at(t + 1e-4) - path.at(t - 1e-4)).normalized();
        return {-along.y(), along.x(), 0};
    }

    /// The parameters of the samples on a path, with its continuation if it is open.
    static std::vector<double> samplesOf(const Path& path, int perSpan) {
        std::vector<double> parameters;
        for (int span = 0; span < path.spans(); ++span) {
            const int count =
                std::max(perSpan, static_cast<int>(std::min((path.at(span + 1) - path.at(span)).norm(), 4.0) / 0.15));
            for (int k = 0; k < count; ++k)
                parameters.push_back(span + static_cast<double>(k) / count);
        }
        if (path.closed())
            return parameters;
        parameters.push_back(path.spans());
        for (int k = 1; k < 40; ++k) {
            parameters.insert(parameters.begin(), parameterBeyond(path, false, 0.1 * k));
            parameters.push_back(parameterBeyond(path, true, 0.1 * k));
        }
        return parameters;
    }

    /// Fixes the slope at a sample by a point on its plus side, nearer to it than to any other part of the drawing.
    void addBeside(Data& data, const Path& path, double t, double spacing) const {
        Point normal = leftOf(path, t);
        double offset = std::min(spacing / 2, 0.04);
        if (isMinus(path.at(t) + offset / 4 * normal))
            normal = -normal;
        for (int tries = 0; tries < 4; ++tries, offset /= 2)
            if (const Point place = path.at(t) + offset * normal; std::abs(distanceAt(place)) >= 0.8 * offset)
                return data.add(place, isMinus(place) ? -offset : offset, offset / 4);
    }

    Data initialData() const {
        int spans = 0;
        Data data;
        for (const Path& path : paths_) {
            spans += path.spans();
            for (int k = 0; k <= path.spans(); ++k)
                if (region_.contains(path.at(k), 2 * margin))
                    data.add(path.at(k), 0, 2e-4);
        }
        for (const Path& path : paths_) {
            const std::vector<double> parameters = samplesOf(path, std::clamp(400 / spans, 1, 4));
            for (std::size_t k = 0; k < parameters.size(); ++k) {
                const Point place = path.at(parameters[k]);
                const double spacing = std::max((path.at(parameters[k == 0 ? 1 : k - 1]) - place).norm(), 1e-3);
                if (!region_.contains(place, 2 * margin))
                    continue;
                data.add(place, 0, spacing / 4);
                addBeside(data, path, parameters[k], spacing);
            }
        }
        constexpr int lines = 7;
        for (int j = 0; j < lines; ++j)
            for (int i = 0; i < lines; ++i)
                if (const Point place = (1 + margin) * (2 * Point(i, j, 0) / (lines - 1) - Point(1, 1, 0));
                    distanceAt(place) > 0.3)
                    data.add(place, distanceAt(place), 0.1);
        for (const double x : {-2.0, 0.0, 2.0}) // these alone determine the quadratic, whatever was drawn
            for (const double y : {-2.0, 0.0, 2.0})
                if (x != 0 || y != 0)
                    data.add({x, y, 0}, distanceAt({x, y, 0}), 0.1);
        return data;
    }

    void resample(const Polyharmonic& function, int spans) {
        const auto placesAlong = [&](int axis) {
            const int count = static_cast<int>(std::lround(spans * region_.extent()[axis] / region_.longestSide()));
            return Spline::samplePlaces(region_.min[axis], region_.max[axis], count);
        };
        const Matrix samples = unit_ * function.onGrid(placesAlong(0), placesAlong(1));
        if (!samples.allFinite())
            throw badInput("interface.curves",
                           "no smooth level set fits these curves. Spread their points further apart.");
        spline_ = std::make_shared<Spline>(Box{toWorld(region_.min), toWorld(region_.max)}, samples);
    }

    PlaneFunction::Jet jetAt(const PlaneFunction& function, const Point& place, int count) const {
        PlaneFunction::Jet jet{};
        function.evaluate(toWorld(place).x(), toWorld(place).y(), count, jet);
        return jet;
    }

    /// The largest distance from a handle to the interface, and that handle.
    std::pair<double, Point> worstHandle() const {
        std::pair<double, Point> worst{0, Point::Zero()};
        for (const Path& path : paths_) {
            for (int k = 0; k <= path.spans(); ++k) {
                const Spline::Jet jet = jetAt(*spline_, path.at(k), 3);
                const double miss = std::abs(jet[0]) / unit_ / std::max(std::hypot(jet[1], jet[2]), 0.1);
                if (view_.contains(path.at(k)) && miss > worst.first)
                    worst = {miss, path.at(k)};
            }
        }
        return worst;
    }

    /// Points of a fine grid, clear of the curves, where the level set has the wrong sign. The worst come first.
    std::vector<Point> strayPlaces() const {
        constexpr int lines = 40;
        constexpr double clearance = 0.01;
        const auto fitAt = [&](const Point& place) { return jetAt(*spline_, place, 1)[0]; };
        std::vector<Point> strays;
        for (int j = 0; j <= lines; ++j)
            for (int i = 0; i <= lines; ++i)
                if (const Point place = view_.min + view_.extent().cwiseProduct(Point(i, j, 0)) / lines;
                    (fitAt(place) < 0) != isMinus(place) && std::abs(distanceAt(place)) > clearance)
                    strays.push_back(place);
        std::ranges::stable_sort(strays, {}, [&](const Point& place) { return -std::abs(fitAt(place)); });
        return strays;
    }

    const DrawnDistance& distance_;
    Point centre_;
    double unit_;
    Box view_;   ///< the rectangle
    Box region_; ///< the rectangle with its margin
    std::vector<Path> paths_;
    std::shared_ptr<const Spline> spline_;
};

} // namespace

std::shared_ptr<const PlaneFunction> fitLevelSet(const std::vector<Curve>& curves, const DrawnDistance& distance,
                                                 const Box& rectangle, std::vector<DrawingFault>& faults) {
    return Fitter(curves, distance, rectangle).fit(faults);
}

} // namespace ifelab
