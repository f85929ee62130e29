#pragma once

#include "core/problem/survey.h"

#include <unordered_map>

namespace ifelab {

/// A Survey finds the cells in which one datum, such as the source, needs finer quadrature. A side has one for each
/// datum that is integrated over cells and is not constant.
using Surveys = std::vector<std::shared_ptr<const Survey>>;

/// `earlier` may be the surveys of another time with the same cut and the same coefficients. They are then reused,
/// except that of a source which depends on the time.
Surveys surveyData(const Problem& problem, const CutMesh& geometry, Side side, const Surveys& earlier,
                   const Control& control);
/// Whether both divide every cell alike.
bool divideAlike(Surveys a, Surveys b);

/// The quadrature rules of those cells of a side in which the usual rule would miss something of a datum.
///
/// A cell has one rule, on the common refinement of the parts of all the data. It serves the load, the masses, the
/// earlier states and the estimate. With two rules, terms that cancel, as f - q u does at a constant u, would not.
class DataRules {
public:
    /// Each part gets at least `count` points in each direction.
    DataRules(const Surveys& surveys, const CutMesh& geometry, Side side, int count, const Control& control);

    bool empty() const { return rules_.empty(); }
    /// Returns null for a piece whose usual rule will do, and for a sliver whose parts have all vanished.
    const Rule* of(Id cell, int piece) const {
        const auto found = rules_.empty() ? rules_.end() : rules_.find(cell);
        return found == rules_.end() || found->second[piece].empty() ? nullptr : &found->second[piece];
    }

private:
    std::unordered_map<Id, std::vector<Rule>> rules_;
};

/// The rules of each side. Those of a void are null.
using SideRules = std::vector<std::shared_ptr<const DataRules>>;

} // namespace ifelab
