#include "core/solution/tolerance.h"

#include "core/base/text.h"
#include "core/methods/table.h"

namespace ifelab {

Needs needsOfMesh(const Scene& scene) {
    return {.dimension = scene.domain.dimension,
            .polygons = scene.mesh.kind == MeshKind::Voronoi,
            .unstructured = scene.mesh.kind == MeshKind::Voronoi || scene.mesh.kind == MeshKind::Delaunay,
            .bisection = scene.mesh.tolerance.has_value(),
            .regions = !scene.regions.empty(),
            .voids = scene.hasVoids()};
}

std::string whyNotBisectable(const Scene& scene) {
    if (scene.mesh.kind == MeshKind::Voronoi)
        return "Voronoi cells cannot be bisected.";
    Needs needs = needsOfMesh(scene);
    needs.bisection = true;
    needs.regions = needs.voids = false;
    const std::string reason = obstacle(findMethod(scene.method.name), needs);
    return reason.empty() ? "" : scene.method.name + " " + reason + ".";
}

std::optional<double> toleranceOf(const Scene& scene) {
    const bool isChosen =
        scene.mesh.isOpen() && methodNamed(scene.method.name) != nullptr && whyNotBisectable(scene).empty();
    return isChosen ? usualTolerance : scene.mesh.tolerance;
}

void requireBisectable(const Scene& scene) {
    if (scene.mesh.tolerance && scene.mesh.kind == MeshKind::Voronoi)
        throw unsolvable("mesh.tolerance", whyNotBisectable(scene) + " Remove the tolerance, or choose triangles.")
            .offering({{Remedy::StopRefining}});
}

double suggestedTolerance(std::optional<double> relative) {
    constexpr double unknownEstimate = 0.03;
    return *parseNumber("1e" +
                        std::to_string(std::clamp(static_cast<int>(std::floor(std::log10(
                                                      std::clamp(relative.value_or(unknownEstimate), 1e-30, 1.0) / 3))),
                                                  -8, -2)));
}

} // namespace ifelab
