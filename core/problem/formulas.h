#pragma once

#include "core/drawing/drawing.h"
#include "core/formula/graph.h"
#include "core/scene/formula_keys.h"

namespace ifelab {

/// Every formula of a scene, parsed, with the time still a variable. A copy has a graph of its own.
class Formulas {
public:
    /// Throws for a mistake in any of them. `time` only says where the drawn curves are.
    Formulas(const Scene& scene, double time);

    Graph& graph() { return graph_; }
    /// The level set that is positive in plus, or in a region.
    Expression levelSetOf(Side side) { return {&graph_, levelSets_.at(side - 1)}; }
    /// Returns insideOfBodies for the interface and all the regions.
    std::vector<Expression> insideOfAllBodies(const Scene& scene);
    /// Whether the interface or any region changes in time.
    bool boundariesMove(const Scene& scene);
    /// Returns the formula of a FormulaKey. An absent one has its fallback, or else is zero.
    Expression operator[](const std::string& key) { return {&graph_, nodes_.at(key).first}; }
    FormulaKey::Range rangeOf(const std::string& key) const { return nodes_.at(key).second; }
    const std::vector<DrawingFault>& drawingFaults() const { return drawingFaults_; }

private:
    Graph graph_;
    std::vector<int> levelSets_;
    std::map<std::string, std::pair<int, FormulaKey::Range>> nodes_;
    std::vector<DrawingFault> drawingFaults_;
};

} // namespace ifelab
