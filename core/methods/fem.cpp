#include "core/methods/fem.h"

#include "core/space/numbering.h"

namespace ifelab {
namespace {

Discretisation buildStandard(const Setup& setup, const Control& control) {
    Discretisation result;
    result.space = numberNodes(*setup.problem, *setup.geometry, setup.degree(), Sharing::Everywhere, control);
    result.form.geometry = result.form.loadGeometry = setup.geometry;
    result.suitsMultigrid = true;
    return result;
}

} // namespace

Method femMethod() {
    return {.name = "fem",
            .title = "Standard elements",
            .idea =
                "Ordinary Lagrange elements that ignore the interface. They cannot bend inside a cell, so the error "
                "gathers along the interface and falls slowly.",
            .citation = "",
            .highestDegree = 6,
            .highestDegree3d = 3,
            .takesValueJump = false,
            .options = {},
            .build = buildStandard};
}

} // namespace ifelab
