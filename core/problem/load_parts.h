#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/problem/problem.h"

#include <map>
#include <unordered_map>

namespace ifelab {

/// Smaller simplices on which to integrate a side's source, in the cells where a Gauss rule would miss something: a
/// spike, a pole, a crease or a jump. Interval bounds find those, so that nothing hides between the points.
class LoadParts {
public:
    struct Part;

    LoadParts() = default;
    /// For `source`, or another datum that acts like one. `noun` is what a warning calls it.
    LoadParts(const Problem& problem, const Field& source, std::string noun, const CutMesh& geometry, Side side,
              const Control& control);
    /// For the same source on a finer mesh, each of whose cells lies in an ancestor. Where that was gentle, so is the
    /// cell.
    LoadParts(const LoadParts& coarser, std::span<const Id> ancestors, const Problem& problem, const CutMesh& geometry,
              const Control& control);

    bool empty() const { return parts_.empty(); }
    /// Null for a cell that needs none.
    const std::vector<Simplex>* of(Id cell) const {
        const auto found = parts_.empty() ? parts_.end() : parts_.find(cell);
        return found == parts_.end() ? nullptr : &found->second;
    }
    /// For a cell that has parts. Each has at least `count` points in each direction.
    Rule ruleOf(Id cell, const CutMesh& geometry, int count) const;
    /// If the source is too narrow for the mesh, or too singular to integrate.
    const std::optional<Notice>& warning() const { return warning_; }

private:
    using Findings = std::map<Simplex::Key, Part>;

    void divideSuspects(const Problem& problem, const CutMesh& geometry, const Findings* earlier,
                        const Control& control);

    Field source_;
    std::string noun_;
    Side side_ = Minus;
    std::vector<Id> suspects_; ///< the cells in which the source may be steep, in ascending order
    std::unordered_map<Id, std::vector<Simplex>> parts_;
    std::shared_ptr<const Findings> findings_; ///< in a refinement, for the next mesh
    std::optional<Notice> warning_;
};

} // namespace ifelab
