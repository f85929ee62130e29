#pragma once

#include "core/solution/model.h"

namespace ifelab {

struct Estimate;
struct LinearSolution;
struct LinearSystem;

struct Solution {
    Model model;
    Discretisation discretisation;
    /// Of all the degrees of freedom.
    Vector values;
    std::shared_ptr<const Estimate> estimate; ///< null until `refine`
    bool isInterpolant = false;
    std::string solver;
    int iterations = 0;
    std::vector<Notice> warnings; ///< the model's too
    /// From the start of meshing to the end of the linear solve.
    double seconds = 0;

    const Space& space() const { return discretisation.space; }
    /// The state at t = 0 is given, and meets no equation.
    bool isInitial() const { return !model.problem().isSteady() && model.problem().time == 0; }
    /// At points of one side, anywhere in the box: a row for each, with the value and then the gradient.
    Matrix evaluate(Side side, Points points) const;
    /// Throws an Error for `key` if the point lies outside the box.
    Probe probe(const Point& point, const std::string& key = "probe") const;
};

/// The space alone, with all values zero. Throws if the method cannot take the problem or the mesh.
Solution withoutSolving(Model model, const Control& control = {});

/// With the functions and the form of another moment, which must still hold.
Solution withoutSolving(Model model, Discretisation earlier, const Control& control);
/// Gives it the values of its free unknowns, and the solver's warnings.
void takeValues(Solution& solution, const LinearSolution& found);

/// Assembles and solves the system of a solution that has its space and its equation.
void findValues(Solution& solution, const Control& control);

/// Of a steady scene.
Solution solve(Model model, const Control& control = {});
/// The same problem on a finer mesh, with what still holds of the earlier work.
Solution solveFiner(const Solution& earlier, const Bisection& finer, const Control& control);

/// The system that it solves, assembled again. Throws for an initial state, which solves none.
LinearSystem systemOf(const Solution& solution, const Control& control = {});

} // namespace ifelab
