#pragma once

#include "core/mesh/mesh.h"
#include "core/runtime/parallel.h"

#include <memory>

namespace ifelab {

/// A conforming mesh of triangles or tetrahedra that can be made finer in places.
///
/// This is the bisection of Maubach (SIAM J. Sci. Comput. 16, 1995), which in the plane is that by the newest vertex.
/// The cells fall into a few classes of similar ones, so they never degenerate. Those of a structured plane mesh stay
/// right-angled, as the linear immersed elements need.
class Bisection {
public:
    /// In 3D the mesh must be a structured one.
    explicit Bisection(std::shared_ptr<const Mesh> mesh);

    /// Returns the mesh with these cells halved once, and as many others as it takes to leave no vertex hanging.
    Bisection refined(std::span<const Id> marked, const Control& control = {}) const;

    const std::shared_ptr<const Mesh>& mesh() const { return mesh_; }
    /// For each cell, the one that holds it in the mesh that this was refined from.
    const std::vector<Id>& ancestors() const { return ancestors_; }

private:
    /// A cell whose next bisection halves the edge from vertex 0 to vertex `tag`.
    struct Tagged {
        std::array<Id, 4> vertices;
        int tag;
        Id ancestor;
        bool isNew;
        double size;
    };
    class Midpoints;

    Bisection(const Grid& grid, std::vector<Point> vertices, std::vector<Tagged> cells);

    std::shared_ptr<const Mesh> mesh_;
    std::vector<Tagged> cells_;
    std::vector<Id> ancestors_;
};

} // namespace ifelab
