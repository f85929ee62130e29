#include "core/geometry/branch.h"

namespace ifelab {
namespace {

/// A step could cross the second sheet of a thin layer, so the gradient decides where there may be one.
int signTowards(const LevelSet& levelSet, const Point& point, const Point& towards, bool trustsGradient) {
    const Sample sample = levelSet.at(point);
    if (sample.sign != 0 || towards.isZero(0))
        return sample.sign;
    if (trustsGradient)
        return sample.gradient.dot(towards) < -1e-9 * sample.gradient.norm() * towards.norm() ? -1 : 1;
    return levelSet.at(point + 1e-6 * towards).sign;
}

} // namespace

bool Branch::mattersAt(const Point& point, const Point& towards) const {
    return std::ranges::all_of(onlyWhere, [&](const auto& condition) {
        return (signTowards(*condition.first, point, towards, true) < 0) == (condition.second < 0);
    });
}

Signs signsAt(const Branches& branches, const Point& point, const Point& towards) {
    Signs signs;
    for (std::size_t k = 0; k < branches.size(); ++k)
        if (const Branch& branch = branches[k]; branch.mattersAt(point, towards))
            signs.set(k, signTowards(*branch.levelSet, point, towards, branch.ridge || branch.levelSet->isFlat()));
    return signs;
}

} // namespace ifelab
