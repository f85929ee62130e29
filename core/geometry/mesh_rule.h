#pragma once

#include "core/geometry/quadrature.h"
#include "core/mesh/mesh.h"

namespace ifelab {

/// Maps one reference quadrature rule onto the uncut cells of a mesh.
class MeshRule {
public:
    /// The rule has `count` points in each direction.
    MeshRule(const Mesh& mesh, int count)
        : mesh_(mesh), reference_(referenceRule(mesh.shape(), mesh.dimension(), count)) {}

    const Rule& reference() const { return reference_; }

    /// The points in some cells, one cell after another. The cells must not be general polygons.
    std::vector<Point> pointsIn(std::span<const Id> cells) const {
        std::vector<Point> points(cells.size() * reference_.points.size());
        for (auto next = points.begin(); const Id cell : cells)
            next = std::transform(reference_.points.begin(), reference_.points.end(), next,
                                  [simplex = mesh_.part(cell)](const Point& point) { return simplex.at(point); });
        return points;
    }

    void addTo(Rule& rule, Id cell) const {
        for (int k = 0; k < (mesh_.shape() == CellShape::Polygon ? mesh_.partCount(cell) : 1); ++k)
            rule.addMapped(reference_, mesh_.part(cell, k));
        if (mesh_.shape() == CellShape::Parallelogram) // the rule was mapped by one of its two triangles
            Vector::Map(rule.weights.data(), rule.size()).tail(reference_.size()) *= 2;
    }

private:
    const Mesh& mesh_;
    const Rule& reference_;
};

} // namespace ifelab
