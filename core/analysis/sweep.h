#pragma once

// One scene, solved again and again as one of its values changes.

#include "core/analysis/convergence.h"

namespace ifelab {

/// Something that can be swept, with a sensible range for it.
struct SweepAxis {
    /// A key of the scene, or "shift.x" and so on, which move the interface across the mesh by moving the box.
    std::string key;
    std::string label;
    double from = 0;
    double to = 1;
    bool logarithmic = false;

    std::vector<double> values(int count) const;
};

/// Lists what can be swept: the parameters, the position, the betas, any reactions, transfers and resistance that the
/// scene has, and the method's numeric options.
std::vector<SweepAxis> sweepAxes(const Scene& scene);
Scene sweptScene(const Scene& scene, const std::string& key, double value);

/// The range of a parameter's slider: its own, or else one round its value.
std::pair<double, double> sliderRange(const Parameter& parameter, double value);

enum class SweepQuantity { Errors, GlobalCondition, LocalCondition, Outflow };

struct SweepPoint {
    double value = 0;
    /// The L2 and H1 errors, and any estimate; or the one condition number; or the outflow of each wall and of the
    /// interface, and then any effective conductivity. Empty if the scene could not be solved.
    std::vector<double> results;
    std::string remark;               ///< why not, or the warnings' codes
    std::vector<std::string> names{}; ///< of the outflows
};

/// The names of the outflows depend on the scene, and so are taken from the points.
std::vector<std::string> sweepResultNames(SweepQuantity quantity, const std::vector<SweepPoint>& points = {});
SweepPoint sweepPoint(const Scene& scene, const std::string& key, double value, SweepQuantity quantity,
                      const Control& control);
Table sweepTable(const std::string& label, SweepQuantity quantity, const std::vector<SweepPoint>& points);

} // namespace ifelab
