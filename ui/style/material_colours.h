#pragma once

#include "core/scene/scene.h"
#include "ui/style/theme.h"

namespace ifelab {

/// The three strengths of a material's colour.
struct Tints {
    QColor plain;  ///< of its uncut cells
    QColor cut;    ///< of its pieces of cut cells
    QColor strong; ///< of lines and words
};

Tints tintsOf(const Scene& scene, Side side, const Colours& theme = colours());

/// One strength, for all the materials in their order.
std::vector<QColor> tintsOfAll(const Scene& scene, QColor Tints::*strength, const Colours& theme = colours());

} // namespace ifelab
