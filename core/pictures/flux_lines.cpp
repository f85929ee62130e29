#include "core/pictures/flux_lines.h"

namespace ifelab {
namespace {

/// The plane of the picture, divided into squares. Each square has one arrow, or is crossed by at most one streamline.
class SeedGrid {
public:
    SeedGrid(const Solution& solution, const Slice& slice, int squares)
        : solution_(solution), box_(solution.model.problem().box),
          normal_(solution.model.mesh().dimension() == 3 ? slice.axis : 2) {
        box_.min[normal_] = box_.max[normal_] = Slice{normal_, slice.fraction}.position(box_);
        step_ = box_.longestSide() / squares;
        for (int axis = 0; axis < 3; ++axis)
            counts_[axis] = std::max(1, static_cast<int>(std::lround(box_.extent()[axis] / step_)));
    }

    double step() const { return step_; }
    Id size() const { return counts_.prod(); }
    bool contains(const Point& point) const { return box_.contains(point); }

    Point centre(Id square) const {
        const Eigen::Vector3i place(square % counts_[0], square / counts_[0] % counts_[1],
                                    square / (counts_[0] * counts_[1]));
        return box_.min + box_.extent().cwiseProduct(
                              (place.cast<double>() + Point::Constant(0.5)).cwiseQuotient(counts_.cast<double>()));
    }

    Id squareOf(const Point& point) const {
        Id square = 0;
        for (int axis = 2; axis >= 0; --axis) {
            const double place =
                axis == normal_ ? 0 : (point[axis] - box_.min[axis]) / box_.extent()[axis] * counts_[axis];
            square = square * counts_[axis] + std::min(static_cast<Id>(place), counts_[axis] - 1);
        }
        return square;
    }

    Point flux(const Point& point) const {
        Point result = solution_.heatFlowAt(point);
        result[normal_] = 0;
        return result.allFinite() ? result : Point::Zero();
    }

    void addHead(Segments& segments, const Point& tip, const Point& along) const {
        const Point across = 0.45 * cross(Point::Unit(normal_), along);
        segments.insert(segments.end(), {tip, tip - along + across, tip, tip - along - across});
    }

private:
    const Solution& solution_;
    Box box_;
    int normal_;
    double step_ = 0;
    Eigen::Vector3i counts_;
};

/// Follows the flux by the midpoint rule, forwards if `sense` is 1 and backwards if it is -1. The line ends where it
/// leaves the box, turns back, or enters a square that another line owns.
std::vector<Point> trace(const SeedGrid& grid, Point point, double sense, Id line, std::vector<Id>& owners) {
    constexpr int mostSteps = 1000;
    const double step = sense * grid.step() / 4;
    std::vector<Point> points{point};
    while (countOf(points) < mostSteps) {
        const Point first = grid.flux(point).stableNormalized();
        if (!grid.contains(point + step / 2 * first))
            break;
        const Point second = grid.flux(point + step / 2 * first).stableNormalized();
        point += step * second;
        if (first.dot(second) <= 0 || !grid.contains(point))
            break;
        Id& owner = owners[grid.squareOf(point)];
        if (owner != none && owner != line)
            break;
        owner = line;
        points.push_back(point);
    }
    return points;
}

} // namespace

Segments fluxArrows(const Solution& solution, const Slice& slice) {
    const SeedGrid grid(solution, slice, 22);
    std::vector<Point> fluxes;
    double largest = 0;
    for (Id square = 0; square < grid.size(); ++square)
        largest = std::max(largest, fluxes.emplace_back(grid.flux(grid.centre(square))).stableNorm());
    Segments segments;
    for (Id square = 0; square < grid.size() && largest > 0; ++square) {
        const Point half =
            0.45 * grid.step() * std::sqrt(fluxes[square].stableNorm() / largest) * fluxes[square].stableNormalized();
        segments.insert(segments.end(), {grid.centre(square) - half, grid.centre(square) + half});
        grid.addHead(segments, grid.centre(square) + half, 0.7 * half);
    }
    return segments;
}

Segments streamlines(const Solution& solution, const Slice& slice, const Control& control) {
    constexpr std::size_t shortest = 16;
    const SeedGrid grid(solution, slice, 36);
    std::vector<Id> owners(grid.size(), none);
    Segments segments;
    for (Id seed = 0; seed < grid.size(); ++seed) {
        if (owners[seed] != none)
            continue;
        control.check();
        std::vector<Point> line = trace(grid, grid.centre(seed), -1, seed, owners);
        std::reverse(line.begin(), line.end());
        const std::vector<Point> ahead = trace(grid, grid.centre(seed), 1, seed, owners);
        line.insert(line.end(), ahead.begin() + 1, ahead.end());
        if (line.size() < shortest) {
            std::replace(owners.begin(), owners.end(), seed, none);
            continue;
        }
        addLine(segments, line, false);
        const std::size_t middle = line.size() / 2;
        grid.addHead(segments, line[middle], 1.8 * (line[middle] - line[middle - 1]));
    }
    return segments;
}

} // namespace ifelab
