#pragma once

// Immersed elements of any degree by a Cauchy extension (Guo and Lin, 2019), with enrichment for jump data.
//
// A shape function is any polynomial v on the soft side, where beta is smaller. On the stiff side it is the polynomial
// z that minimises, on the cell enlarged by lambda about its incentre,
//
//     |div(beta_s grad z) - div(beta_o grad v)|^2 / beta_s^2 over the stiff side
//         + h^-3 |z - v|^2 + h^-1 |dz/dn - (beta_o / beta_s) dv/dn|^2 over the arc.
//
// The same problem with v = 0 and the jumps of f, u and the flux as data gives the known part. Cut cells are coupled to
// their neighbours and across the interface by Nitsche terms. The orders are p + 1 in L2 and p in H1.
//
// A cell with a thin layer, a corner, a junction or a void has no one sheet to extend across; see free_pieces.h.
// A contact resistance, a reaction or time adds functions on the stiff side; see added_functions.h.
//
// The paper's penalty, which grows with the contrast, locks; it is the published recipe. The robust one computes each
// facet's trace constant, and weights the flux average on the interface.

#include "core/methods/rows.h"

namespace ifelab {

// The element by itself, for a method that falls back on it in some cut cells. The setup must have cauchy's options.

Element cauchyElement(const Setup& setup, Id cell, const LevelSet& sheet);
Construction explainCauchyElement(const Setup& setup, Id cell, const LevelSet& sheet);
} // namespace ifelab
