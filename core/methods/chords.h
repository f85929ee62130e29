#pragma once

// What the elements of degree 1 share, which replace the interface by chords or planes.

#include "core/methods/method.h"

namespace ifelab {

Option chordsOption();
Option liftingOption();

/// The cells that the reference element does not serve: those that are cut, and those that need an unbentElement.
std::vector<Id> cellsBesideChords(const Setup& setup, const Space& space, const CutMesh& flat);
/// Returns the standard shape functions, with the value jump as the known function. A cell that no chord cuts needs
/// this if one of its nodes belongs to the other side, or if it has a piece of the other side that the chords miss.
Element unbentElement(const Setup& setup, const Space& space, const CutMesh& flat, Id cell);

/// Builds the immersed space of a reference element of degree 1, with the plain Galerkin form. In 3D the chord is a
/// plane.
///
/// Let I be the standard interpolant, s_i its functions, M the chord's middle, and l the distance from the chord on the
/// plus piece and 0 on the other. With w = l - I l, rho = beta- / beta+ - 1 and q = d(I l)/dn at M, the functions
///
///     s_i + w rho (ds_i/dn at M) / (1 + rho q)
///
/// keep their unknowns, and are continuous on the chord and in their flux at M.
Discretisation bentAlongChords(const Setup& setup, const ReferenceElement& reference, const Control& control);
/// The same, with flux terms on the cut faces, and the energy of each jump's lifting times the option "lifting_factor".
Discretisation bentWithLiftings(const Setup& setup, const ReferenceElement& reference, const Control& control);

} // namespace ifelab
