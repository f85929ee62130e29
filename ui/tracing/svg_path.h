#pragma once

#include <QString>

namespace ifelab {

/// A regular expression for a number in SVG.
constexpr const char* svgNumber = R"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)";

/// The data of a path, spelled so that Qt draws it rightly. Qt 5 misreads an arc whose flags touch the next number, as
/// minifiers write them; skips an arc without a radius, which is a line; and puts no cap on a stroke without length,
/// which is a dot. Throws Error for a mistake or a very long path, of which Qt would draw only the beginning.
QString respelledSvgPath(const QString& path);

} // namespace ifelab
