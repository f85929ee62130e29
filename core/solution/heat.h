#pragma once

#include "core/solution/stepper.h"

namespace ifelab {

/// The heat balance of a run. The equation tested with the function 1 says that the rate of adding heat, less that of
/// storing it, is the rate of losing it. Each total is the one whose derivative by the step's own formula is its rate,
/// so the totals balance to rounding, where the trapezoidal rule would leave the error of the steps.
class HeatAccount {
public:
    /// Must be called after each step. `heat` is the integral of c u.
    void record(const Stepper& stepper, double heat);
    Heat balance(const Stepper& stepper, const Control& control) const;

private:
    /// The totals at the last three moments, the newest first.
    Eigen::Vector3d added_ = Eigen::Vector3d::Zero();
    Eigen::Vector3d stored_ = Eigen::Vector3d::Zero();
    double largest_ = 0; ///< of the heat in the box, by which rounding is judged
    /// The rate at which the interface and the walls add heat. It holds while their data and these rules stay the same.
    double input_ = 0;
    SideRules inputRules_;
};

} // namespace ifelab
