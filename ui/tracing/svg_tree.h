#pragma once

// An SVG file as a tree of elements, with its style sheets applied.

#include "core/base/error.h"

#include <QMap>
#include <QString>

#include <vector>

namespace ifelab {

using SvgProperties = QMap<QString, QString>;

struct SvgElement {
    QString name;
    /// Its attributes, overridden by the rules of style sheets and then by its own `style`. Nothing is inherited yet.
    SvgProperties properties;
    /// Whether it or a child holds any characters but white space.
    bool hasText = false;
    std::vector<SvgElement> children;
};

/// Whether the bytes begin as XML whose root is <svg>.
bool isSvg(const QByteArray& bytes);

/// Leaves out what belongs to other namespaces, such as an editor's settings. Throws Error if the file is damaged or
/// too large, or has a style sheet with other selectors than `*`, a tag, a class or an id.
SvgElement readSvgTree(const QByteArray& bytes);

/// The refusals of a drawing. `feature` is a noun, such as "a mask", and `remedy` a command, if any is known.
Fault unsupportedSvg(const QString& feature, const QString& remedy = {});
Fault damagedSvg();
/// Throws if a file or a drawing is past the limits.
void requireSmallSvg(qint64 bytes, int elements, int depth);

} // namespace ifelab
