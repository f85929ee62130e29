#pragma once

#include "core/solution/solution.h"

namespace ifelab {

/// A condition that defines a shape function, and by how much the function misses it.
struct Condition {
    std::string statement; ///< in LaTeX
    std::string where;
    double residual = 0; ///< the largest, in the units of the statement
    bool exact = true;   ///< whether it should hold to rounding
};

/// A line along which jumps can be plotted.
struct JumpPath {
    std::string name;
    Rule points;   ///< evenly spaced, with their normals; `weights` holds the arc length up to each point
    int face = -1; ///< if it is an edge of the cell
    std::array<int, 2> pieces{0, 1}; ///< that it lies between, if it is not
};

/// The shape functions of one cell, in the form that people can read, and the numbers that describe them.
class Inspection {
public:
    enum class Show { Function, Standard, Difference };

    /// Throws for a cell in a void.
    Inspection(std::shared_ptr<const Solution> solution, Id cell);

    const Solution& solution() const { return *solution_; }
    const CutMesh& geometry() const { return solution_->model.geometry(); }
    /// The pieces that the functions live on, which for linear elements are flat.
    const CutMesh& elementGeometry() const { return *solution_->discretisation.form.geometry; }
    Id cell() const { return cell_; }
    bool isCut() const { return geometry().isCut(cell_); }
    /// Whether each piece has a polynomial of its own (methods/free_pieces.h).
    bool isFree() const { return solution_->space().isFree(cell_); }
    /// The numbers of the cell's pieces, but for those in voids.
    std::vector<int> pieces() const;
    Side sideOf(int piece) const { return geometry().sideOf(cell_, piece); }
    /// The name of a piece's material, with a number if the cell has several pieces of it.
    std::string nameOf(int piece) const;
    int functionCount() const { return countOf(nodes_); }
    /// The last functions may be added ones, which live on one piece.
    int addedCount() const { return countOf(construction_.added); }
    bool isAdded(int function) const { return function >= functionCount() - addedCount(); }
    /// Says what an added function is for, such as "lets the value jump, for the contact resistance".
    const std::string& purposeOf(int function) const {
        return construction_.added.at(function - functionCount() + addedCount());
    }
    /// Where each function is 1, or for a patch, where its cell is sampled. Added functions have places in their piece.
    const std::vector<Point>& nodes() const { return nodes_; }
    const Construction& construction() const { return construction_; }
    /// Whether the functions can be compared with the standard element's. Those of patch reconstruction cannot.
    bool hasStandard() const;
    /// If a function is given on one side and extended to the other, returns that other side.
    std::optional<Side> extendedSide() const { return construction_.extendedSide; }
    std::vector<Condition> conditions(int function) const;

    double measure(int piece) const;
    /// The rule that integrates this piece, or an empty one.
    Rule rule(int piece) const;
    /// The rules on all the borders between the pieces, as one. It is empty in an uncut cell.
    Rule borders() const;
    /// A row for each point and a column for each function.
    Matrix values(int piece, Points points, Show show = Show::Function) const;
    /// A column for each function: its value at a point, and its derivatives along the three axes.
    Matrix jets(int piece, const Point& point) const;
    /// Whether the global function that one of this cell's is a part of reaches into another cell.
    bool reaches(int function, Id cell) const;
    /// Evaluates that global function in any cell.
    Vector globalValues(int function, Id cell, int piece, Points points) const;
    /// The largest distance from 1 of the sum of all the functions but the added ones.
    double partitionOfUnityResidual() const;

    /// The jumps [v], [beta dv/dn], [beta Lap v] and [beta d^2v/dn^2] of a function: a row for each point.
    Matrix jumps(int function, const Rule& interface) const;
    /// Evenly spaced points and normals on a cut cell's arc in 2D. `weights` holds the arc length up to each point.
    Rule arc() const;
    /// Where the jumps on the interface are plotted: the arc, or in 3D the corners of its triangles, three by three.
    Rule interfacePoints() const;
    /// In 2D: the chord if the pieces meet on one, the arc, and each edge that has a neighbour.
    std::vector<JumpPath> jumpPaths() const;
    /// Like `jumps`. On an edge they are the jumps of the global function, from this cell less the neighbour.
    Matrix jumpsAlong(int function, const JumpPath& path) const;
    /// The largest jumps of the value and of the flux, at the interfacePoints.
    std::array<double, 2> largestJumps(int function) const;
    /// The same over all the functions, each scaled to a largest value of 1. The flux is times h over the larger beta.
    std::array<double, 2> largestScaledJumps() const;

    /// A function's polynomial on one piece, in X = (x - x0) / h and so on.
    std::string polynomial(int function, int piece, bool latex, int digits = 6) const;
    /// What those variables stand for. Each free piece may have its own.
    std::string variables(bool latex, int digits = 10, std::optional<int> piece = {}) const;

private:
    Frame readingFrame(int piece) const;
    Piece shapesOn(int piece) const { return solution_->space().piece(basis_.element, piece); }
    /// The border at which jumps are shown unless another is chosen: the first that has no void. Null if there is none.
    const CellPieces::Border* firstBorder() const;
    Matrix jumpsBetween(int function, const Rule& interface, const std::array<int, 2>& pieces) const;
    /// Returns, on any cell, the global function that one of this cell's is a part of, as an element of one column.
    Element globalFunctionOn(Id cell, int function) const;
    /// One piece's terms of the four jumps.
    Matrix traces(int function, Id cell, int piece, Points points, Points normals) const;
    /// The interfacePoints, unless the piece of the interface is too small or too sharp to have any.
    Rule jumpSamples() const;

    std::shared_ptr<const Solution> solution_;
    Id cell_;
    Construction construction_;

    CellBasis basis_;
    std::vector<Point> nodes_;
};

/// A cell worth a first look: one that is cut evenly, towards the upper right.
Id showcaseCell(const CutMesh& geometry);

/// The largest condition number of the local problems on the cut cells.
double largestLocalCondition(const Solution& solution, const Control& control = {});

} // namespace ifelab
