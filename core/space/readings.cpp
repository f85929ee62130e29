#include "core/space/readings.h"

namespace ifelab {

std::vector<Reading> readingsOf(const Space& space, const CutMesh& geometry, Id cell, int unknown) {
    if (space.reference().unknown == ReferenceElement::Unknown::Value) {
        const Dof& dof = space.dofs[space.cellDofs[cell][unknown]];
        return {{dof.at, 1, dof.side}};
    }
    std::vector<Reading> readings;
    const double measure = space.mesh->face(cell, unknown).measure();
    for (const Facet& facet : geometry.facets(cell, unknown, space.degree + 2))
        for (Id i = 0; i < facet.rule.size(); ++i)
            readings.push_back({facet.rule.points[i], facet.rule.weights[i] / measure, facet.sides[1]});
    return readings;
}

} // namespace ifelab
