#pragma once

#include <QImage>

namespace ifelab {

/// Whether its name says so.
bool namesPicture(const QString& path);

/// A PNG, JPEG or SVG file: upright, opaque, with enough contrast, and no larger than tracing needs. Throws Error for
/// any other file, for one that cannot be read whole and rightly, and for a huge one before it is decoded.
QImage readPictureFile(const QString& path);

} // namespace ifelab
