#pragma once

#include "core/geometry/cut_mesh.h"
#include "core/space/space.h"

namespace ifelab {

/// An unknown is a weighted sum of values, each read on one side of the interface.
struct Reading {
    Point at;
    double weight = 1;
    Side side = Minus;
};

/// Returns the readings of one of a cell's nodal unknowns. Where a face lies in the interface, its mean is that of the
/// plus side.
std::vector<Reading> readingsOf(const Space& space, const CutMesh& geometry, Id cell, int unknown);

/// Returns the value that a function of a side and a point gives the unknown with these readings.
template <class Function>
double sumOver(const std::vector<Reading>& readings, const Function& function) {
    double sum = 0;
    for (const Reading& reading : readings)
        sum += reading.weight * function(reading.side, reading.at);
    return sum;
}

} // namespace ifelab
