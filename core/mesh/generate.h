#pragma once

#include "core/mesh/mesh.h"
#include "core/runtime/parallel.h"
#include "core/scene/scene.h"

#include <memory>

namespace ifelab {

Box boxOf(const Domain& domain);

/// Makes the mesh that a scene asks for. It is the same on every run.
std::shared_ptr<const Mesh> makeMesh(const Domain& domain, const MeshChoice& choice, const Control& control = {});

/// Two triangles to a square, or six Kuhn tetrahedra to a cube.
std::shared_ptr<const Mesh> structuredMesh(const Grid& grid, const Control& control = {});
/// The Delaunay triangulation of a perturbed hexagonal lattice. It avoids obtuse angles, which linear IFE cannot bear.
std::shared_ptr<const Mesh> delaunayMesh(const Grid& grid, const Control& control);
/// The Voronoi cells of one seed for each square, relaxed by Lloyd's iteration.
std::shared_ptr<const Mesh> voronoiMesh(const Grid& grid, const Control& control);

} // namespace ifelab
