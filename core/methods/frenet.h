#pragma once

// Geometry-conforming immersed elements (Adjerid, Lin and Meghaichi, arXiv:2312.15342; on triangles, arXiv:2512.23238).
//
// In the coordinates of a FrenetChart the interface is the line eta = 0. On each side a shape function is the sum of
// eta^i p_i(xi), with p_i of degree m - i. It is free on the soft side o, where beta is smaller. On the stiff side s,
//
//     p_0 meets the value jump, p_1 the flux jump, and p_(j+2) the eta^j term of M_s v_s + J f_s = M_o v_o + J f_o,
//
// where M v = (beta J v_eta)_eta + (beta v_xi / J)_xi. Each is solved pointwise and projected onto its degree. With
// constant betas the functions meet both jump conditions exactly. The orders are m + 1 in L2 and m in H1.
//
// We depart from the papers in keeping continuous Lagrange elements on the uncut cells, joined to the cut ones by
// cauchy's form. A cell that has no chart falls back to cauchy's element, and is marked.

#include "core/methods/method.h"

namespace ifelab {

Method frenetMethod();

} // namespace ifelab
