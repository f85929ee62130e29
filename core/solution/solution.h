#pragma once

#include "core/solution/model.h"

namespace ifelab {

struct Estimate;
struct LinearSolution;
struct LinearSystem;

/// A discrete solution, with all that it was made from.
struct Solution {
    Model model;
    Discretisation discretisation;
    /// The values of all the degrees of freedom.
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
    /// Evaluates one side's solution anywhere in the box. Each point gets a row, with the value and then the gradient.
    /// A point
    /// in a void, with none of that side nearby, gets NaN.
    Matrix evaluate(Side side, Points points) const;
    /// These throw an Error for `key` if the point lies outside the box. A probe in a void is NaN.
    Side sideAt(const Point& point, const std::string& key = "probe") const;
    Probe probe(const Point& point, const std::string& key = "probe") const;
    /// Returns the flow of heat at a point of the box, -beta grad u. It is NaN where beta is undefined, and in a void.
    Point heatFlowAt(const Point& point) const;
};

/// The material that a probe has found.
inline Side sideOf(const Probe& probe) {
    return probe.region >= 0 ? sideOfRegion(probe.region) : probe.minus ? Minus : Plus;
}

/// Builds the space and the form, and leaves all values zero. Throws if the method cannot take the problem or the mesh.
Solution withoutSolving(Model model, const Control& control = {});

/// Does the same with the functions and the form of another moment, which must still hold.
Solution withoutSolving(Model model, Discretisation earlier, const Control& control);
/// Gives a solution the values that follow from these unknowns, and the solver's warnings.
void takeValues(Solution& solution, const LinearSolution& found);

/// Assembles and solves the system of a solution that has its space and its equation.
void findValues(Solution& solution, const Control& control);

/// Solves a steady problem on the model's mesh.
Solution solve(Model model, const Control& control = {});

/// Assembles the system of a solution again. Throws for an initial state, which solves none.
LinearSystem systemOf(const Solution& solution, const Control& control = {});

} // namespace ifelab
