#pragma once

// What a method hands to the assembler, the solvers and the inspector. None of them asks which method it has.
//
// With [v] the jump across a facet, {q} the averaged flux and Z the known polynomials, u_h = w + Z solves
//
//     (beta grad u_h, grad v) - <{beta du_h/dn}, [v]> + symmetry <{beta dv/dn}, [u_h] - a> + penalty([u_h] - a, [v])
//         = (f, v) + <b, {v}*>,
//
// where a is the value jump on the interface, g on the boundary and 0 elsewhere, b is the flux jump, and {v}* swaps the
// weights of the flux average.

#include "core/base/sparse.h"
#include "core/geometry/cut_mesh.h"
#include "core/problem/load_parts.h"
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
        Trace,   ///< `factor` times the constant of the trace inequality, computed on each facet
        Lifting, ///< `factor` times the energy of the jump's lifting into the cells' gradients
    };

    /// The pieces on which the stiffness and the jump terms are integrated, and those for the load.
    std::shared_ptr<const CutMesh> geometry;
    std::shared_ptr<const CutMesh> loadGeometry;
    /// Where the load needs smaller pieces than those.
    PerSide<std::shared_ptr<const LoadParts>> loadParts;

    Faces faces = Faces::None;
    bool interfaceTerms = false;
    bool hasFluxJump = true; ///< if not, and there are no such terms, the interface is passed over
    /// Whether the flux jump acts on the interface of `geometry`, and not on that of the load. It must where the
    /// functions bend only there, or a large jump would leak into the softer side.
    bool fluxJumpOnChords = false;
    /// Whether the flux average on the interface gives each side the other's share of beta. If not, each has half.
    bool weightedAverages = true;
    /// -1 symmetric, 0 incomplete, 1 nonsymmetric.
    int symmetry = -1;
    Penalty penalty = Penalty::Given;
    double factor = 0;
    /// From a facet, the length of its face or cell, and the largest beta on it on each of its two sides.
    std::function<double(const Facet& facet, double length, const std::array<double, 2>& betas)> given;
    /// The option to raise if the matrix is indefinite, such as "method.penalty".
    std::string stabilisingKey;

    /// A further symmetric term, such as a ghost penalty.
    struct Term {
        std::vector<Id> dofs;
        Matrix matrix;
    };
    std::vector<Term> terms;

    bool isSymmetric() const { return symmetry == -1; }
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
};

/// How the shape functions of one cell came about.
struct Construction {
    double conditionNumber = 1;
    std::string conditionOf;
    /// Where the solver's basis is hard to read: one for the same space, tied to the Lagrange nodes.
    std::optional<Element> readable;
    std::vector<Overlay> overlays;
    std::vector<Requirement> requirements{};
    /// If the functions are given on one side and extended to the other: that other side.
    std::optional<Side> extendedSide{};
};

struct Discretisation {
    Space space;
    Form form;
    /// Computed on demand, since solving does not need it. Empty for a cell on which the method does nothing special.
    std::function<std::optional<Construction>(const Space& space, Id cell)> explain;
    /// Cells that a picture should point out, and a few words on them.
    std::vector<Id> markedCells;
    std::string remark;

    /// Whether the functions are continuous at their nodes, so that a coarse grid's can be interpolated among them.
    bool suitsMultigrid = false;
    /// A sparser matrix with a like spectrum, for systems too dear to factorise. May be empty.
    std::function<SparseMatrix(const Space& space)> preconditioner;
};

} // namespace ifelab
