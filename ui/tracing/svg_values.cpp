#include "ui/tracing/svg_values.h"

#include "ui/tracing/svg_path.h"

#include <QColor>
#include <QObject>
#include <QRegularExpression>

#include <cmath>
#include <optional>

namespace ifelab {
namespace {

/// In the pattern, NUMBER stands for a number and COLOUR for a colour that is not a name.
QRegularExpression svgPattern(QString pattern) {
    pattern.replace("COLOUR", R"(#[0-9a-fA-F]{3}|#[0-9a-fA-F]{6}|rgb\(( ?\d+ ?,?){3}\)|rgb\(( ?NUMBER% ?,?){3}\))");
    return QRegularExpression(QRegularExpression::anchoredPattern(pattern.replace("NUMBER", svgNumber)));
}

/// The values that Qt may be given. Lengths, paths and names of colours are checked apart.
const QMap<QString, QRegularExpression>& svgValuePatterns() {
    static const QMap<QString, QRegularExpression> patterns = [] {
        QMap<QString, QRegularExpression> all;
        for (const auto& [names, pattern] : std::initializer_list<std::pair<QString, QString>>{
                 {"fill stroke", R"(COLOUR|none|currentColor|url\(['"]?#[^)]+\))"},
                 {"color stop-color", "COLOUR"},
                 {"opacity fill-opacity stroke-opacity stop-opacity stroke-miterlimit", "NUMBER"},
                 {"offset", "NUMBER%?"},
                 {"fill-rule", "nonzero|evenodd"},
                 {"stroke-linecap", "butt|round|square"},
                 {"stroke-linejoin", "miter|round|bevel"},
                 {"stroke-dasharray", "none|(?:(?>NUMBER)(?:px)?[ ,]*)++"},
                 {"paint-order", "normal|(?:(?:fill|stroke|markers) ?)+"},
                 {"visibility", "visible|hidden|collapse"},
                 {"transform gradientTransform",
                  R"((?:(?:matrix|translate|scale|rotate|skewX|skewY) ?\( ?(?:(?>NUMBER)[ ,]*)+\)[ ,]*)*)"},
                 {"viewBox", "(?:(?>NUMBER)[ ,]*){4}"},
                 {"points", R"([-+.,\deE ]*)"},
                 {"gradientUnits", "userSpaceOnUse|objectBoundingBox"},
                 {"spreadMethod", "pad|reflect|repeat"},
                 {"clipPathUnits", "userSpaceOnUse"},
                 {"clip-path", R"(url\(['"]?#[^)]+\))"},
                 {"href", "#.+"}})
            for (const QString& name : names.split(' '))
                all[name] = svgPattern(pattern);
        return all;
    }();
    return patterns;
}

/// Metadata, hints, and what concerns only text and effects that are refused where they are used.
bool leavesSvgShapesAlone(const QString& name, const QString& value) {
    static const QRegularExpression anyValue = svgPattern(
        "id|version|baseProfile|name|role|focusable|tabindex|target|content|cursor|pointer-events|overflow|"
        "isolation|enable-background|clip-rule|direction|writing-mode|line-height|white-space|block-progression|"
        "inline-size|baseline-shift|.*-(baseline|spacing|rendering)|"
        "(data|aria|font|text|shape|solid|flood|lighting|color-interpolation|-inkscape)(-.*)?");
    static const QRegularExpression someValues =
        svgPattern("display:(inline|block)|preserveAspectRatio:x...Y...( "
                   "meet)?|background(-color)?:(white|#fff|#ffffff|transparent)|"
                   "(?!preserveAspectRatio:).*:(none|normal|auto|inherit|)");
    return anyValue.match(name).hasMatch() || someValues.match(name + ':' + value).hasMatch();
}

std::optional<double> svgLength(const QString& name, const QString& value, const QSizeF& page) {
    static const QRegularExpression names = svgPattern("[cfr]?[xy]|[xy][12]|r|width|height|stroke-(width|dashoffset)");
    static const QRegularExpression length = svgPattern("(NUMBER)(|px|pt|pc|mm|cm|in|%)");
    static const QMap<QString, double> units{{"", 1},           {"px", 1},         {"pt", 96.0 / 72}, {"pc", 16},
                                             {"mm", 96 / 25.4}, {"cm", 96 / 2.54}, {"in", 96}};
    const QRegularExpressionMatch match = length.match(value);
    if (!names.match(name).hasMatch() || !match.hasMatch() || (match.captured(2) == "%" && !page.isValid()))
        return std::nullopt;
    const double whole = name.contains('x') || name == "width" ? page.width()
                         : name.contains('y') || name == "height"
                             ? page.height()
                             : std::hypot(page.width(), page.height()) / std::sqrt(2);
    return match.captured(1).toDouble() * units.value(match.captured(2), whole / 100);
}

/// Qt reads no units here, does not repeat a list of odd length, and draws nothing for a list of zeros.
QString respelledSvgDashes(QString dashes) {
    const QStringList lengths = dashes.remove("px").replace(',', ' ').split(' ', Qt::SkipEmptyParts);
    const bool isSolid = std::ranges::all_of(lengths, [](const QString& length) { return length.toDouble() == 0; });
    return isSolid ? "none" : (lengths + lengths).join(' ');
}

} // namespace

SvgProperties checkedSvgProperties(const SvgProperties& given, const QSizeF& page) {
    static const QStringList colourProperties{"fill", "stroke", "color", "stop-color"};
    static const QStringList colourNames = QColor::colorNames();
    SvgProperties checked;
    for (auto property = given.begin(); property != given.end(); ++property) {
        const QString& name = property.key();
        const QString& value = property.value();
        const auto pattern = svgValuePatterns().find(name);
        if (pattern != svgValuePatterns().end() && pattern->match(value).hasMatch())
            checked[name] = name == "stroke-dasharray" ? respelledSvgDashes(value) : value;
        else if (colourProperties.contains(name) && colourNames.contains(value.toLower()))
            checked[name] = value.toLower();
        else if (const std::optional<double> length = svgLength(name, value, page))
            checked[name] = QString::number(*length, 'g', 12);
        else if (name == "d")
            checked[name] = respelledSvgPath(value);
        else if (!leavesSvgShapesAlone(name, value))
            throw unsupportedSvg(QObject::tr("the property '%1: %2'").arg(name.left(40), value.left(40)));
    }
    return checked;
}

bool isInheritedInSvg(const QString& property) {
    return property.startsWith("fill") || property.startsWith("stroke") || property == "color" ||
           property == "paint-order" || property == "visibility";
}

QString svgLinkTarget(const QString& value) {
    return value.section('#', 1).remove(')').remove('"').remove('\'');
}

} // namespace ifelab
