#pragma once

#include "core/methods/table.h"
#include "core/problem/wall_jumps.h"

namespace ifelab {

/// A scene on its mesh, as the interface cuts it.
struct Model {
    Scene scene;
    /// The scene's mesh or a refinement of it, before a method has made its own cells from it.
    std::shared_ptr<const Mesh> baseMesh;
    Setup setup;
    /// Cells in which the interface has a corner, or a feature finer than the mesh.
    std::vector<Id> sharpCells;
    /// The cells that a picture marks: the sharp ones that may spoil the solution, and those at a fault of the drawing.
    std::vector<Id> underResolved;
    WallJumps wallJumps;
    std::vector<Notice> warnings;
    double seconds = 0;

    const Problem& problem() const { return *setup.problem; }
    const CutMesh& geometry() const { return *setup.geometry; }
    const Mesh& mesh() const { return setup.mesh(); }
};

/// Throws for bad input. Whether the method can solve it is not checked yet, so that a window can still show the mesh.
/// A given mesh takes the place of the scene's.
Model makeModel(const Scene& scene, const Control& control = {}, const Moment& moment = {},
                std::shared_ptr<const Mesh> mesh = nullptr);
/// Makes a model from that of another moment. An interface that does not move is not cut again.
Model modelAt(const Model& earlier, const Moment& moment, const Control& control);
/// The same problem on a finer mesh.
Model refinedModel(const Model& earlier, std::shared_ptr<const Mesh> finer, const Control& control);

/// The cell that holds a point. Throws an Error for `key` if it lies outside the box.
Id cellAt(const Model& model, const Point& point, const std::string& key);

} // namespace ifelab
