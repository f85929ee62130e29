// The bilinear immersed element on squares, partially penalised (Lin, Lin and Zhang, 2015).
//
// A shape function is bilinear on each side of the chord, and 1 at one vertex and 0 at the others. Its two pieces have
// the same xy term, so they can meet along the whole chord; their fluxes meet at its middle. The orders are 2 in L2 and
// 1 in H1.
//
// We depart from the paper in the form, which is ppife-free's and has no penalty to tune. A square whose vertices
// alternate in sign has no one chord. It keeps the standard functions, and is marked.

#include "core/methods/chords.h"
#include "core/methods/rows.h"

namespace ifelab {
namespace {

/// A structured mesh has a square's lower triangle and then its upper one, whichever way the diagonal runs.
std::shared_ptr<const Mesh> joinIntoSquares(const Mesh& mesh, const LevelSet& /*levelSet*/, const Control& control) {
    Lists squares = Lists::uniform(mesh.cellCount() / 2, 4);
    forEach(squares.count(), 8192, control, [&](Id square) {
        const std::span<const Id> lower = mesh.verticesOf(2 * square);
        const std::span<const Id> upper = mesh.verticesOf(2 * square + 1);
        std::ranges::copy(std::array{lower[0], lower[1], upper[1], upper[2]}, &squares.items[squares.starts[square]]);
    });
    return std::make_shared<Mesh>(mesh.grid(), mesh.vertices(), std::move(squares), mesh.period() / 2);
}

Discretisation buildBilinear(const Setup& setup, const Control& control) {
    // The frame of a square's first three corners has the coordinates X and Y, and its sides run along X + Y and Y.
    static const ReferenceElement element = [] {
        Matrix span = Matrix::Identity(6, 4);
        span.col(3) << 0, 0, 0, 0, 1, 1;
        return ReferenceElement(CellShape::Parallelogram, 1, Monomials::of(2, 2), span,
                                {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}});
    }();
    return bentWithLiftings(setup, element, control);
}

} // namespace

Method bilinearMethod() {
    return {.name = "bilinear",
            .title = "Bilinear IFE",
            .family = families::linearImmersed,
            .idea = "The squares are taken whole, and in a cut one the bilinear shape functions bend along a chord. "
                    "Their jumps across cut edges are handled as in the parameter-free method.",
            .definition = "Bilinear on each side of the chord, with the same $xy$ term, and 1 at its own vertex and 0 "
                          "at the others. $[v] = 0$ on the chord, and $[\\beta \\partial_n v] = 0$ at its middle.",
            .form = formWithFluxes("the cut edges", liftingTerm),
            .orders = linearOrders,
            .citation = "T. Lin, Y. Lin and X. Zhang, Partially penalized immersed finite element methods for elliptic "
                        "interface problems (2015)",
            .takesUnstructured = false,
            .options = {liftingOption(), chordsOption()},
            .remesh = joinIntoSquares,
            .build = buildBilinear};
}

} // namespace ifelab
