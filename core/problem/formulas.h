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
    Expression levelSet() { return {&graph_, levelSet_}; }
    /// Returns the formula of a FormulaKey. An absent one has its fallback, or else is zero.
    Expression operator[](const std::string& key) { return {&graph_, nodes_.at(key)}; }
    const std::vector<DrawingFault>& drawingFaults() const { return drawingFaults_; }

private:
    Graph graph_;
    int levelSet_;
    std::map<std::string, int> nodes_;
    std::vector<DrawingFault> drawingFaults_;
};

} // namespace ifelab
