#pragma once

#include <QImage>

namespace ifelab {

/// Whether the file's suffix is that of a picture, even of a kind that cannot be read.
bool namesPicture(const QString& path);

/// Reads a PNG, JPEG or SVG file. The image is upright, opaque, of enough contrast, and no larger than tracing needs.
/// Throws Error for any other file, for a damaged one, and for a huge one before it is decoded.
QImage readPictureFile(const QString& path);

} // namespace ifelab
