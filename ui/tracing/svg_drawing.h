#pragma once

#include <QImage>

namespace ifelab {

/// An SVG drawing on a transparent ground, with this many pixels along its longer side.
///
/// Qt knows only SVG Tiny 1.2: it passes over the rest in silence, and follows links to other files. So it never gets
/// the file itself, but a copy made only of what it is known to draw rightly. Anything else that would show in the
/// picture throws an Error that names it.
QImage renderedSvg(const QByteArray& bytes, int side);

} // namespace ifelab
