#pragma once

#include "core/problem/load_parts.h"

#include <unordered_map>

namespace ifelab {

/// The surveys of the data that act in the volume of one side. One that is null is yet to be made, or is not needed.
struct Surveys {
    std::shared_ptr<const LoadParts> source;
    std::shared_ptr<const LoadParts> reaction;
    std::shared_ptr<const LoadParts> capacity;
    std::shared_ptr<const LoadParts> initial;

    /// Makes those that the problem needs and that are missing.
    void complete(const Problem& problem, const CutMesh& geometry, Side side, const Control& control);
    /// For a finer mesh, each of whose cells lies in an ancestor.
    Surveys refined(std::span<const Id> ancestors, const Problem& problem, const CutMesh& geometry,
                    const Control& control) const;
    /// Those that are not null.
    std::vector<const LoadParts*> all() const;
    /// Whether both divide every cell alike.
    bool dividesLike(const Surveys& other) const;
};

/// The quadrature rules of those cells of a side in which some datum is rough.
///
/// A cell has one rule, on the common refinement of the parts of all the data. It serves the load, the masses, the
/// earlier states and the estimate. With two rules, terms that cancel, as f - q u does at a constant u, would not.
class DataRules {
public:
    /// Each part gets at least `count` points in each direction.
    DataRules(const Surveys& surveys, const CutMesh& geometry, Side side, int count, const Control& control);

    bool empty() const { return rules_.empty(); }
    /// Null for a cell whose usual rule will do.
    const Rule* of(Id cell) const {
        const auto found = rules_.empty() ? rules_.end() : rules_.find(cell);
        return found == rules_.end() ? nullptr : &found->second;
    }

private:
    std::unordered_map<Id, Rule> rules_;
};

} // namespace ifelab
