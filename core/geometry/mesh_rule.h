#pragma once

#include "core/geometry/quadrature.h"
#include "core/mesh/mesh.h"

namespace ifelab {

/// One reference rule on all the whole cells of a mesh. Where cells are translates of each other, so are its images,
/// which are then mapped only once.
class MeshRule {
public:
    /// With `count` points in each direction.
    MeshRule(const Mesh& mesh, int count);

    const Rule& reference() const { return reference_; }
    /// The points in some cells, one cell after another.
    std::vector<Point> pointsIn(std::span<const Id> cells) const;
    void addTo(Rule& rule, Id cell) const;

private:
    int imageCount(Id cell) const;
    void addImage(Rule& rule, const Simplex& part) const;

    const Mesh& mesh_;
    const Rule& reference_;
    std::vector<Rule> images_; ///< on one period of cells, each from its first vertex
};

} // namespace ifelab
