#include "ui/style/material_colours.h"

#include "core/editing/region_edits.h"
#include <cmath>

namespace ifelab {

Tints tintsOf(const Scene& scene, Side side, const Colours& theme) {
    if (!isRegion(side))
        return {theme.side[side], theme.cutSide[side], theme.strongSide[side]};
    const QColor own(QString::fromStdString(colourOf(scene, side - 2)));
    const auto thinned = [&](double share) {
        const auto mixed = [&](int paper, int colour) { return qRound(std::lerp(paper, colour, share)); };
        return QColor(mixed(theme.paper.red(), own.red()), mixed(theme.paper.green(), own.green()),
                      mixed(theme.paper.blue(), own.blue()));
    };
    return {thinned(0.22), thinned(0.55), own};
}

std::vector<QColor> tintsOfAll(const Scene& scene, QColor Tints::*strength, const Colours& theme) {
    std::vector<QColor> all;
    for (const Side side : scene.allSides())
        all.push_back(tintsOf(scene, side, theme).*strength);
    return all;
}

} // namespace ifelab
