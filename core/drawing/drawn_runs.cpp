#include "core/drawing/drawn_runs.h"

#include "core/drawing/edge_bounds.h"

namespace ifelab {
namespace {

class DrawnRun final : public PlaneFunction {
public:
    explicit DrawnRun(std::vector<Bezier> edges) : edges_(std::move(edges)) {}

    const Bezier& front() const { return edges_.front(); }
    const Bezier& back() const { return edges_.back(); }
    bool isLinear() const override { return std::ranges::all_of(edges_, &Bezier::straight); }

    void evaluateMany(const double* xs, const double* ys, int points, int count, double* jets,
                      std::ptrdiff_t stride) const override {
        for (int i = 0; i < points; ++i) {
            const Jet jet = jetAt({xs[i], ys[i]});
            for (int k = 0; k < count; ++k)
                jets[i + k * stride] = jet[k];
        }
    }

    std::array<Interval, 3> enclose(const Interval& x, const Interval& y) const override {
        const PlaneBox box{{x.low, y.low}, {x.high, y.high}};
        const double value = jetAt(box.centre())[0];
        const double radius = std::hypot(x.radius(), y.radius());
        Slopes slopes = noSlopes;
        for (const Bezier& edge : edges_)
            if (const std::optional<Interval> feet = feetOn(edge, box, std::abs(value) + radius))
                slopes = hull(slopes, normalsOver(edge, *feet));
        if (extentAlong(box, front().from(), front().tangent(0)).low <= 0)
            slopes = hull(slopes, normalsOver(front(), {0, 0}));
        if (extentAlong(box, back().to(), back().tangent(1)).high >= 0)
            slopes = hull(slopes, normalsOver(back(), {1, 1}));
        slopes = slopes[0].low <= slopes[0].high ? slopes : anySlopes;
        const double drift = std::min(radius, slopes[0].magnitude() * x.radius() + slopes[1].magnitude() * y.radius());
        return {{{value - drift, value + drift}, slopes[0], slopes[1]}};
    }

private:
    /// Only the value and the gradient are ever asked for.
    Jet jetAt(const PlanePoint& point) const {
        Jet jet{};
        double nearest = infinity;
        for (const Bezier& edge : edges_) {
            const double t = edge.nearest(point);
            const PlanePoint offset = point - edge.at(t);
            if (const PlanePoint normal = edge.normal(t); offset.squaredNorm() < nearest) {
                nearest = offset.squaredNorm();
                jet = {normal.dot(offset), normal.x(), normal.y()};
            }
        }
        return jet;
    }

    std::vector<Bezier> edges_;
};

} // namespace

std::vector<std::shared_ptr<const PlaneFunction>> runsOf(const std::vector<BoundaryEdge>& edges,
                                                         const std::vector<Id>& chosen) {
    std::vector<Id> open = chosen;
    std::vector<std::shared_ptr<const DrawnRun>> runs;
    while (!open.empty()) {
        const auto isFirst = [&](Id edge) {
            return std::ranges::none_of(open, [&](Id other) { return edges[other].next == edge; });
        };
        const auto first = std::ranges::find_if(open, isFirst);
        std::vector<Bezier> chain;
        for (Id edge = first != open.end() ? *first : open.front();
             std::ranges::binary_search(open, edge) &&
             (chain.empty() || edges[edge].shape.tangent(1).dot(chain.front().tangent(0)) > 0);
             edge = edges[edge].next) {
            chain.push_back(edges[edge].shape);
            std::erase(open, edge);
        }
        runs.push_back(std::make_shared<const DrawnRun>(std::move(chain)));
    }
    std::vector<std::shared_ptr<const PlaneFunction>> branches(runs.begin(), runs.end());
    for (const auto& earlier : runs) {
        for (const auto& later : runs) {
            const PlanePoint& joint = earlier->back().to();
            const PlanePoint ahead = earlier->back().tangent(1) + later->front().tangent(0);
            const double size = earlier->back().chord();
            if ((joint - later->front().from()).norm() < 1e-6 * size && ahead.norm() > 1 &&
                !(earlier->isLinear() && later->isLinear()))
                branches.push_back(std::make_shared<const DrawnRun>(
                    std::vector{Bezier(joint, joint + size * PlanePoint(-ahead.y(), ahead.x()))}));
        }
    }
    return branches;
}

} // namespace ifelab
