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

    /// The points in some cells, one cell after another.
    std::vector<Point> pointsIn(std::span<const Id> cells) const {
        std::vector<Point> points;
        points.reserve(cells.size() * reference_.points.size());
        for (const Id cell : cells)
            for (int k = 0; k < imageCount(cell); ++k)
                mesh_.part(cell, k).map(reference_.points, points);
        return points;
    }

    void addTo(Rule& rule, Id cell) const {
        for (int k = 0; k < imageCount(cell); ++k)
            rule.addMapped(reference_, mesh_.part(cell, k));
        if (mesh_.shape() == CellShape::Parallelogram) // the rule was mapped by one of its two triangles
            Vector::Map(rule.weights.data(), rule.size()).tail(reference_.size()) *= 2;
    }

private:
    int imageCount(Id cell) const { return mesh_.shape() == CellShape::Polygon ? mesh_.partCount(cell) : 1; }

    const Mesh& mesh_;
    const Rule& reference_;
};

} // namespace ifelab
