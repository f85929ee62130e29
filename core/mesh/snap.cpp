#include "core/mesh/snap.h"

namespace ifelab {

std::optional<Point> snapToMesh(const Mesh& mesh, const Point& point, double reach) {
    const Box& box = mesh.grid().box;
    const Id cell = mesh.locate(box.nearestTo(point));
    const std::vector<Point> corners = mesh.corners(cell);
    const auto distance = [&](const Point& place) { return (place - point).norm(); };
    // On a fine mesh the reach is shortened, so that the middle of each edge does not snap to a vertex.
    if (const Point vertex = std::ranges::min(corners, {}, distance);
        distance(vertex) <= std::min(reach, 0.35 * mesh.size(cell)))
        return vertex;
    std::vector<Point> feet;
    for (std::size_t k = 0; k < corners.size(); ++k) {
        const Point step = corners[(k + 1) % corners.size()] - corners[k];
        const double share = std::clamp((point - corners[k]).dot(step) / step.squaredNorm(), 0.0, 1.0);
        // Rounding the share to 30 bits makes a point on a diagonal exact if the vertices have round coordinates.
        constexpr double parts = 1 << 30;
        Point& foot = feet.emplace_back(corners[k] + std::round(share * parts) / parts * step);
        for (const int axis : {0, 1})
            if (step[1 - axis] == 0 && share > 0 && share < 1)
                foot[axis] = point[axis];
    }
    const Point foot = std::ranges::min(feet, {}, distance);
    return distance(foot) <= reach / 2 ? std::optional(foot) : std::nullopt;
}

} // namespace ifelab
