#include "ui/tracing/svg_tree.h"

#include <QObject>
#include <QRegularExpression>
#include <QXmlStreamReader>

namespace ifelab {
namespace {

/// The declarations for each selector, with their place in the style sheets, since a later one wins.
using CssRules = QMap<QString, QMap<int, QString>>;

SvgElement readSvgElement(QXmlStreamReader& reader, int depth, int& count, QString& styleSheets) {
    requireSmallSvg(0, ++count, depth);
    const QString space = reader.namespaceUri().toString();
    SvgElement element{reader.name().toString()};
    for (const QXmlStreamAttribute& attribute : reader.attributes())
        if (attribute.namespaceUri().isEmpty() || attribute.name() == QLatin1String("href"))
            element.properties[attribute.name().toString()] = attribute.value().toString().simplified();
    while (!reader.atEnd() && reader.readNext() != QXmlStreamReader::EndElement) {
        if (reader.isCharacters()) {
            element.hasText = element.hasText || !reader.isWhitespace();
            if (element.name == "style")
                styleSheets += reader.text();
        } else if (reader.isStartElement() && reader.namespaceUri() != space) {
            reader.skipCurrentElement();
        } else if (reader.isStartElement()) {
            element.children.push_back(readSvgElement(reader, depth + 1, count, styleSheets));
            element.hasText = element.hasText || element.children.back().hasText;
        }
    }
    return element;
}

QString withoutCssComments(QString text) {
    static const QRegularExpression comment(R"(/\*.*?\*/)", QRegularExpression::DotMatchesEverythingOption);
    return text.remove(comment);
}

CssRules cssRulesOf(const QString& styleSheets) {
    static const QRegularExpression simple(R"(^(\*|@font-face|[.#]?[\w-]+)$)");
    CssRules rules;
    int place = 0;
    for (const QString& rule : withoutCssComments(styleSheets).simplified().split('}', Qt::SkipEmptyParts)) {
        for (const QString& selector : rule.section('{', 0, 0).split(',')) {
            if (!simple.match(selector.trimmed()).hasMatch())
                throw unsupportedSvg(QObject::tr("the CSS selector '%1'").arg(selector.trimmed().left(40)));
            rules[selector.trimmed()][++place] = rule.section('{', 1);
        }
    }
    return rules;
}

void applyCss(SvgElement& element, const CssRules& rules) {
    QMap<int, QString> byClass;
    for (const QString& name : element.properties.take("class").split(' '))
        byClass.insert(rules.value('.' + name));
    QStringList blocks;
    for (const QMap<int, QString>& equallySpecific :
         {rules.value("*"), rules.value(element.name), byClass, rules.value('#' + element.properties.value("id"))})
        blocks += equallySpecific.values();
    blocks += withoutCssComments(element.properties.take("style"));
    for (const QString& declaration : blocks.join(';').split(';'))
        if (declaration.contains(':'))
            element.properties[declaration.section(':', 0, 0).trimmed()] = declaration.section(':', 1).trimmed();
    for (SvgElement& child : element.children)
        applyCss(child, rules);
}

} // namespace

bool isSvg(const QByteArray& bytes) {
    QXmlStreamReader reader(bytes);
    return reader.readNextStartElement() && reader.name() == QLatin1String("svg");
}

SvgElement readSvgTree(const QByteArray& bytes) {
    requireSmallSvg(bytes.size(), 0, 0);
    QXmlStreamReader reader(bytes);
    while (!reader.atEnd() && reader.readNext() != QXmlStreamReader::StartElement)
        if (reader.processingInstructionTarget() == QLatin1String("xml-stylesheet"))
            throw unsupportedSvg(QObject::tr("a style sheet in another file"));
    int count = 0;
    QString styleSheets;
    SvgElement root = readSvgElement(reader, 0, count, styleSheets);
    if (reader.hasError())
        throw damagedSvg();
    applyCss(root, cssRulesOf(styleSheets));
    return root;
}

Fault unsupportedSvg(const QString& feature, const QString& remedy) {
    const QString advice = remedy.isEmpty() ? QObject::tr("Export the drawing as PNG, and trace that.")
                                            : QObject::tr("%1, or export the drawing as PNG.").arg(remedy);
    return badInput(
        "", QObject::tr("The SVG file has %1, which ifelab cannot draw. %2").arg(feature, advice).toStdString());
}

Fault damagedSvg() {
    return badInput("", QObject::tr("The SVG file is damaged, or holds no drawing.").toStdString());
}

void requireSmallSvg(qint64 bytes, int elements, int depth) {
    constexpr qint64 mostMegabytes = 4;
    constexpr int mostElements = 100'000;
    constexpr int deepest = 100;
    if (bytes > mostMegabytes << 20 || elements > mostElements || depth > deepest)
        throw badInput("", QObject::tr("The drawing is too large: the limits for SVG are %1 MiB and %L2 elements, "
                                       "nested %3 deep. Export it as PNG.")
                               .arg(mostMegabytes)
                               .arg(mostElements)
                               .arg(deepest)
                               .toStdString());
}

} // namespace ifelab
