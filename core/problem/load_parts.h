#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/problem/problem.h"

#include <map>
#include <set>

namespace ifelab {

/// Smaller simplices on which to integrate one datum of a side, such as its source, in the cells where a Gauss rule
/// would miss something: a spike, a pole, a crease or a jump. Interval bounds find those, so that nothing hides between
/// the points.
class LoadParts {
public:
    struct Part;

    /// `noun` is what a warning calls the datum.
    LoadParts(const Problem& problem, const Field& datum, std::string noun, const CutMesh& geometry, Side side,
              const Control& control);
    /// For the same datum on a finer mesh, each of whose cells lies in an ancestor. Where the datum was gentle in the
    /// ancestor, it is gentle in the cell.
    LoadParts(const LoadParts& coarser, std::span<const Id> ancestors, const Problem& problem, const CutMesh& geometry,
              const Control& control);

    const Field& datum() const { return source_; }
    /// The cells whose usual rule will not do.
    const std::set<Id>& cells() const { return cells_; }
    /// The simplices that are to be halved: those cells, their halves, and so on.
    const std::set<Simplex::Key>& halved() const { return halved_; }
    /// If the datum is too narrow for the mesh, or too singular to integrate.
    const std::optional<Notice>& warning() const { return warning_; }

private:
    using Findings = std::map<Simplex::Key, Part>;

    void divideSuspects(const Problem& problem, const CutMesh& geometry, const Findings* earlier,
                        const Control& control);

    Field source_;
    std::string noun_;
    Side side_ = Minus;
    std::vector<Id> suspects_; ///< the cells in which the datum may be steep, in ascending order
    std::set<Id> cells_;
    std::set<Simplex::Key> halved_;
    std::shared_ptr<const Findings> findings_; ///< in a refinement, for the next mesh
    std::optional<Notice> warning_;
};

} // namespace ifelab
