#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// The shape functions of one cell, in the form that people can read, and the numbers that describe them.
class Inspection {
public:
    enum class Show { Function, Standard, Difference };

    Inspection(std::shared_ptr<const Solution> solution, Id cell);

    const Solution& solution() const { return *solution_; }
    const CutMesh& geometry() const { return solution_->model.geometry(); }
    Id cell() const { return cell_; }
    bool isCut() const { return geometry().isCut(cell_); }
    int functionCount() const { return countOf(nodes_); }
    /// Where each function is 1, or for a patch, where its cell is sampled.
    const std::vector<Point>& nodes() const { return nodes_; }
    const Construction& construction() const { return construction_; }
    /// Whether the functions stand in for those of the Lagrange element.
    bool hasStandard() const;

    double measure(Side side) const;
    /// The rule that integrates this piece, or an empty one.
    Rule rule(Side side) const;
    /// A row for each point and a column for each function.
    Matrix values(Side side, Points points, Show show = Show::Function) const;
    /// The largest distance from 1 of the sum of all the functions.
    double partitionOfUnityResidual() const;

    /// The jumps [v], [beta dv/dn], [beta Lap v] and [beta d^2v/dn^2] of a function: a row for each point.
    Matrix jumps(int function, const Rule& interface) const;
    /// Evenly spaced points along the arc of a cut cell in 2D, with their normals. Each weight is the length so far.
    Rule arc() const;

    /// A function's polynomial on one side, in X = (x - x0) / h and so on.
    std::string polynomial(int function, Side side, bool latex) const;
    /// What those variables stand for.
    std::string variables(bool latex) const;

private:
    Frame readingFrame() const;

    std::shared_ptr<const Solution> solution_;
    Id cell_;
    Construction construction_;
    Element element_;
    std::vector<Point> nodes_;
};

/// A cell worth a first look: one that is cut evenly, towards the upper right.
Id showcaseCell(const CutMesh& geometry);

/// The largest condition number of the local problems on the cut cells.
double largestLocalCondition(const Solution& solution, const Control& control = {});

} // namespace ifelab
