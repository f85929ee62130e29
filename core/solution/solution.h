#pragma once

// Scene -> Mesh -> CutMesh -> Space -> LinearSystem -> Solution. Each stage is made from the earlier ones, and then
// does not change.

#include "core/methods/table.h"

namespace ifelab {

/// A scene on its mesh, as the interface cuts it.
struct Model {
    Scene scene;
    Setup setup;
    /// Cells that hold a feature finer than the mesh, or a doubtful place of the drawing.
    std::vector<Id> underResolved;
    std::vector<Notice> warnings;
    double seconds = 0;

    const Problem& problem() const { return *setup.problem; }
    const CutMesh& geometry() const { return *setup.geometry; }
    const Mesh& mesh() const { return setup.mesh(); }
};

/// Throws for bad input. Whether the method can solve it is not checked yet, so that a window can still show the mesh.
Model makeModel(const Scene& scene, const Control& control = {});

/// On a given mesh, in place of the scene's.
Model makeModel(const Scene& scene, std::shared_ptr<const Mesh> mesh, const Control& control);

struct Solution {
    Model model;
    Discretisation discretisation;
    /// Of all the degrees of freedom.
    Vector values;
    bool isInterpolant = false;
    std::string solver;
    int iterations = 0;
    std::vector<Notice> warnings; ///< the model's too
    /// From the start of meshing to the end of the linear solve.
    double seconds = 0;

    const Space& space() const { return discretisation.space; }
    /// At points of one side, anywhere in the box: a row for each, with the value and then the gradient.
    Matrix evaluate(Side side, Points points) const;
    /// Throws for a point outside the box.
    Probe probe(const Point& point) const;
};

/// The space alone, with all values zero. Throws if the method cannot take the problem or the mesh.
Solution withoutSolving(Model model, const Control& control = {});

Solution solve(Model model, const Control& control = {});
Solution solve(const Scene& scene, const Control& control = {});

/// The exact solution's interpolant. Each node takes the value of its own side, and a cell without nodes the best fit
/// in L2.
Solution interpolate(Model model, const Control& control = {});

/// The cell that holds a point. Throws an Error for `key` if it lies outside the box.
Id cellAt(const Model& model, const Point& point, const std::string& key);

} // namespace ifelab
