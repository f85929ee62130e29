#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/problem/problem.h"

#include <set>

namespace ifelab {

/// Where a Gauss rule would miss something of one datum of a side, such as a spike, a pole, a crease or a jump of its
/// source. Interval bounds find those places, so that nothing hides between the points. The cells there are then halved
/// again and again, the worst part first, until the datum's integral is certain enough.
struct Survey {
    Survey(const Problem& problem, const Material::Datum& surveyed, const CutMesh& geometry, Side side,
           const Control& control);

    Field datum;
    std::string noun; ///< identifies the datum; its key does not, since an exact solution gives several
    /// The cells whose usual rule will not do.
    std::set<Id> cells;
    /// The simplices that are to be halved: those cells, their halves, and so on.
    std::set<Simplex::Key> halved;
    /// Set if the datum is too narrow for the mesh, or too singular to integrate.
    std::optional<Notice> warning;
};

} // namespace ifelab
