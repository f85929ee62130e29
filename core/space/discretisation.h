#pragma once

// What a method hands to the assembler, the solvers and the inspector. None of them asks which method it has.
//
// The solution is u_h = w + Z, with w a combination of the shape functions and Z the known polynomials that carry the
// jump data. With [v] the jump across a facet, {v} a weighted average and q the reaction, these terms add up to zero
// for every test function v. The method's Form chooses those on facets, and the Equation has the rest:
//
//     cells       (beta grad u_h, grad v) + ((q + inertia c) u_h, v) - (f, v)
//     facets      - <{beta du_h/dn}, [v]> + symmetry <{beta dv/dn}, [u_h] - a> + penalty([u_h] - a, [v])
//     interface   - <b, {v}*>
//     walls       <transfer (u_h - g) - flux, v>, unless they are Dirichlet
//
// Here g is a wall's given value, and transfer is 0 on a Neumann wall. The datum a is the value jump on the interface,
// g on a Dirichlet wall and 0 elsewhere, b is the flux jump, and {v}* swaps the weights of the average. A contact
// resistance R adds R {beta du_h/dn} to the jump in the symmetry's term, and divides the interface's facet terms by
// 1 + R times the penalty (Juntunen and Stenberg, Math. Comp. 78, 2009).
//
// The surface of a void is a wall, but for a Robin one. That has the terms of a contact resistance, with R = 1 /
// transfer, which stay accurate however large the transfer is.

#include "core/algebra/sparse.h"
#include "core/geometry/cut_mesh.h"
#include "core/problem/data_rules.h"
#include "core/space/space.h"

namespace ifelab {

struct Form {
    enum class Faces {
        None,
        Touched,    ///< those of cut cells that the interface crosses or touches
        OfCutCells, ///< all those of cut cells
        All,
    };
    enum class Penalty {
        Given,   ///< `given` times the product of the jumps
        Trace,   ///< `traceFactor` times the constant of the trace inequality, computed on each facet
        Lifting, ///< `factor` times the energy of the jump's lifting into the cells' gradients
    };

    /// The pieces for the stiffness and the jump terms, and those for the data and the masses. They differ if the shape
    /// functions are built on chords of the interface, since the data still belong to the sides of the true curve.
    std::shared_ptr<const CutMesh> geometry;
    std::shared_ptr<const CutMesh> loadGeometry;

    Faces faces = Faces::None;
    bool interfaceTerms = false;
    /// Whether the flux jump acts on the interface of `geometry`, and not on that of `loadGeometry`. It must if the
    /// functions can have a kink only on the chords, or a large jump would leak into the side with the smaller beta.
    bool fluxJumpOnChords = false;
    /// Whether the flux average on the interface gives each side the other's share of beta. If not, each has half.
    bool weightedAverages = true;
    /// -1 symmetric, 0 incomplete, 1 nonsymmetric.
    int symmetry = -1;
    Penalty penalty = Penalty::Given;
    double factor = 0;
    /// The factor of the trace constant. It also serves beside a free piece, whatever the kind of penalty is.
    double traceFactor = 0;
    /// Returns the penalty on a facet, from the length of its face or cell and the largest beta on each of its sides.
    std::function<double(const Facet& facet, double length, const std::array<double, 2>& betas)> given;
    /// The option to raise if the matrix is indefinite, such as "method.penalty".
    std::string stabilisingKey;

    /// A further symmetric term, such as a ghost penalty.
    struct Term {
        std::vector<Id> dofs;
        Matrix matrix;
    };
    std::vector<Term> terms;

    const std::vector<Facet>& fluxJumpInterface() const {
        return (fluxJumpOnChords ? geometry : loadGeometry)->interface();
    }
    bool isSymmetric() const { return symmetry == -1; }
};

/// What the problem and the step in time add to a method's form, the same for every method.
struct Equation {
    /// For each side, the places where the data need finer quadrature rules than the form's, and those rules.
    std::vector<Surveys> surveys;
    SideRules rules;
    bool hasFluxJump = true;
    /// In a step, du/dt is this times u, less a sum of earlier states.
    double inertia = 0;
    /// What those states add to the load of each degree of freedom. Empty if nothing does.
    Vector furtherLoad;
    /// The integral of that load over each side. Empty if there is none.
    Vector furtherLoadOnSides;
    /// An island is a connected part of the body in which u is determined only up to a constant. A spring on one degree
    /// of
    /// freedom of each makes the matrix definite.
    std::vector<Form::Term> springs;
    /// The island of each degree of freedom, as the number of its spring, or `none`. Empty if there are no islands.
    std::vector<Id> islands;
};

/// Something that the inspector can draw over a cell.
struct Overlay {
    enum class Kind { Chord, FictitiousElement, ExtendedArc, Patch, Host, Coordinates };

    Kind kind = Kind::Chord;
    Side side = Minus;
    std::vector<Point> points; ///< a line, or a convex cell or plane section by its corners
    bool closed = false;
};

/// One of the conditions that define a cell's shape functions.
struct Requirement {
    std::string statement; ///< in LaTeX
    std::string where;
    bool exact = true; ///< whether it should hold to rounding
    /// By how much the functions miss it: a row for each place, and a column for each function. `interface` has the
    /// points of the true interface at which the jumps are plotted.
    std::function<Matrix(const PerSide<Piece>& pieces, const Rule& interface)> defects;
    /// The functions that it defines. If there are none here, all but the added ones.
    std::vector<int> functions{};
};

/// How the shape functions of one cell came about.
struct Construction {
    double conditionNumber = 1;
    std::string conditionOf;
    /// If the solver's basis is hard to read, this is another of the same space that is tied to the Lagrange nodes.
    std::optional<Element> readable;
    std::vector<Overlay> overlays;
    std::vector<Requirement> requirements{};
    /// If the functions are given on one side and extended to the other, this is that other side.
    std::optional<Side> extendedSide{};
    /// The last functions may be added ones, which live on that side alone. These words say what each is for.
    std::vector<std::string> added{};
    /// The nodes of the readable functions, if they are not the places of the degrees of freedom.
    std::vector<Point> nodes{};
};

struct Discretisation {
    Space space;
    Form form;
    Equation equation;
    /// Explains a cell on demand, since solving does not need that. It returns nothing for a cell on which the method
    /// does nothing special.
    std::function<std::optional<Construction>(const Space& space, Id cell)> explain;
    /// Cells that a picture should point out, and a few words on them.
    std::vector<Id> markedCells;
    std::string remark;

    /// Whether the functions are continuous at their nodes, so that a coarse grid's can be interpolated among them.
    bool suitsMultigrid = false;
};

} // namespace ifelab
