#pragma once

#include "core/methods/table.h"
#include "core/problem/wall_jumps.h"

namespace ifelab {

class Bisection;

/// A scene on its mesh, as the interface cuts it.
struct Model {
    Scene scene;
    /// The scene's mesh or a refinement of it, before a method has made its own cells from it.
    std::shared_ptr<const Mesh> baseMesh;
    Setup setup;
    /// Cells in which the interface has a corner, or a feature finer than the mesh.
    std::vector<Id> sharpCells;
    /// Those of them that may matter, and those with a doubtful place of the drawing.
    std::vector<Id> underResolved;
    WallJumps wallJumps;
    std::vector<Notice> warnings;
    double seconds = 0;

    const Problem& problem() const { return *setup.problem; }
    const CutMesh& geometry() const { return *setup.geometry; }
    const Mesh& mesh() const { return setup.mesh(); }
};

/// Throws for bad input. Whether the method can solve it is not checked yet, so that a window can still show the mesh.
Model makeModel(const Scene& scene, const Control& control = {});

/// At a moment other than t = 0.
Model makeModel(const Scene& scene, double time, const Control& control);
/// The same from a model of another moment. An interface that does not move is not cut again.
Model modelAt(const Model& earlier, const Moment& moment, const Control& control);
/// On a given mesh, unless that is null, in place of the scene's.
Model makeModel(const Scene& scene, std::shared_ptr<const Mesh> mesh, const Control& control,
                const Moment& moment = {});
/// The same problem on a finer mesh.
Model refinedModel(const Model& earlier, const Bisection& finer, const Control& control);

/// The cell that holds a point. Throws an Error for `key` if it lies outside the box.
Id cellAt(const Model& model, const Point& point, const std::string& key);

} // namespace ifelab
