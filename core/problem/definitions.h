#pragma once

#include "core/drawing/drawing.h"
#include "core/formula/parse.h"
#include "core/scene/scene.h"

namespace ifelab {

/// The formulas of a scene, parsed into one graph. Each name is defined when it is first used, so that they may refer
/// to each other in any order, but not in a circle.
class Definitions {
public:
    /// The time stays a variable. `time` only says where the drawn curves are.
    explicit Definitions(const Scene& scene, double time = 0);
    Definitions(const Definitions&) = delete;
    Definitions& operator=(const Definitions&) = delete;

    Graph& graph() { return graph_; }
    /// Returns the expression of a name: a coordinate, the time, a parameter, phi, psi or a beta.
    Expression operator[](const std::string& name);
    /// An absent formula is zero.
    Expression parse(const std::string& formula, const std::string& key, bool onInterface = false);
    /// Returns the level set of the interface, or that of a region, which is negative inside it.
    Expression levelSetOf(Side side);
    /// The doubtful places of the drawings whose level sets have been asked for.
    const std::vector<DrawingFault>& drawingFaults() const { return drawingFaults_; }

private:
    Expression define(const std::string& name);
    Expression defineParameter(const Parameter& parameter);
    Expression defineDrawing(const Interface& shape);

    Scope scope(bool onInterface);

    const Scene& scene_;
    double time_;
    Graph graph_;
    std::map<std::string, Expression> defined_;
    std::vector<std::string> pending_;
    std::vector<DrawingFault> drawingFaults_;
};

/// Returns the expression with a number in the place of t.
Expression atTime(Expression expression, double time);

/// Whether the level set of moving curves is carried along with them, as an exact solution that reads it needs.
bool carriesDrawing(const Scene& scene, const Interface& shape);

/// How a formula of the scene is read, in LaTeX. Empty for a mere number, and for a formula with a mistake.
std::string readingOf(const Scene& scene, const std::string& formula, bool isLevelSet);

/// The value of each parameter, in the scene's order. One that depends on t has its value at t = 0.
std::vector<double> parameterValues(const Scene& scene);

/// Whether a new parameter may have this name.
bool isFreeName(const std::string& name);

} // namespace ifelab
