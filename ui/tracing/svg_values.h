#pragma once

// The list of SVG's properties, and of their values, that Qt is known to draw rightly.

#include "ui/tracing/svg_tree.h"

#include <QSizeF>

namespace ifelab {

/// The properties that affect the picture, spelled as Qt reads them rightly: lengths have no units.
/// Percentages are of `page`, and are refused if that is invalid. Throws Error for any property or value that is not on
/// the list.
SvgProperties checkedSvgProperties(const SvgProperties& given, const QSizeF& page);

/// Whether an element's children inherit this property.
bool isInheritedInSvg(const QString& property);

/// The id in "#id" or "url(#id)".
QString svgLinkTarget(const QString& value);

} // namespace ifelab
