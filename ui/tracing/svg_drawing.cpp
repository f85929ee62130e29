#include "ui/tracing/svg_drawing.h"

#include "ui/tracing/svg_values.h"

#include <QHash>
#include <QPainter>
#include <QSvgRenderer>
#include <QXmlStreamWriter>

namespace ifelab {
namespace {

QRectF svgRectangle(const SvgProperties& properties) {
    return {properties["x"].toDouble(), properties["y"].toDouble(), properties["width"].toDouble(),
            properties["height"].toDouble()};
}

/// Empty if the root gives no size, and Qt then takes the bounds of the shapes.
QRectF svgPageOf(const SvgElement& root) {
    const SvgProperties properties = checkedSvgProperties(root.properties, {0, 0});
    const QStringList box = QString(properties["viewBox"]).replace(',', ' ').split(' ', Qt::SkipEmptyParts);
    return box.size() == 4 ? QRectF(box[0].toDouble(), box[1].toDouble(), box[2].toDouble(), box[3].toDouble())
                           : QRectF({}, svgRectangle(properties).size());
}

Fault unsupportedSvgClip() {
    return unsupportedSvg(QObject::tr("a clip path that may hide part of a shape"),
                          QObject::tr("Intersect the shapes with it"));
}

Fault unsupportedSvgElement(const QString& name) {
    if (name == "image")
        return unsupportedSvg(QObject::tr("a linked or embedded image"), QObject::tr("Trace that image's own file"));
    if (name == "text" || name == "flowRoot")
        return unsupportedSvg(QObject::tr("text"), QObject::tr("Convert the text to paths"));
    if (name == "symbol")
        return unsupportedSvg(QObject::tr("a symbol"), QObject::tr("Turn its copies into groups"));
    return unsupportedSvg(QObject::tr("the element <%1>").arg(name.left(40)));
}

/// A drawing, written again as groups that only transform, and shapes that state all their own properties.
class PlainSvg {
public:
    explicit PlainSvg(const SvgElement& root) : page_(svgPageOf(root)), writer_(&text_) {
        index(root);
        if (root.properties.contains("transform"))
            throw unsupportedSvg(QObject::tr("a transform of the whole page"));
        writer_.writeStartElement("svg");
        if (!page_.isEmpty())
            writer_.writeAttribute(
                "viewBox",
                QStringList{exact(page_.x()), exact(page_.y()), exact(page_.width()), exact(page_.height())}.join(' '));
        add(root, {{"fill", "black"}, {"color", "black"}, {"stroke", "none"}, {"stroke-miterlimit", "4"}}, 0);
        writer_.writeEndDocument();
    }

    const QByteArray& text() const { return text_; }
    /// The ids of groups, each with the rectangle that it should be clipped to.
    const QMap<QString, QRectF>& clips() const { return clips_; }
    /// The ids of groups with a translucent shape that is both filled and stroked, each with the stroke's width. Qt
    /// lets the fill show through the stroke.
    const QMap<QString, double>& fadedOutlines() const { return fadedOutlines_; }

private:
    static QString exact(double number) { return QString::number(number, 'g', 12); }

    /// What percentages inside the root refer to. It is invalid if the drawing has no size of its own.
    QSizeF pageSize() const { return page_.isEmpty() ? QSizeF() : page_.size(); }

    void index(const SvgElement& element) {
        if (const QString id = element.properties["id"]; !id.isEmpty() && !named_.contains(id))
            named_[id] = &element;
        for (const SvgElement& child : element.children)
            index(child);
    }

    const SvgElement& linked(const QString& link) const {
        const SvgElement* target = named_.value(svgLinkTarget(link));
        if (target == nullptr)
            throw unsupportedSvg(QObject::tr("a broken link, '%1'").arg(link.left(40)));
        return *target;
    }

    static bool isUnseen(const SvgElement& element) {
        static const QStringList definitions =
            QString("title desc metadata style defs symbol clipPath mask marker pattern filter linearGradient "
                    "radialGradient font font-face view")
                .split(' ');
        return definitions.contains(element.name) || element.properties["display"] == "none" ||
               ((element.name == "text" || element.name == "flowRoot") && !element.hasText);
    }

    void writeElement(const QString& name, const SvgProperties& properties) {
        writer_.writeStartElement(name);
        for (auto property = properties.begin(); property != properties.end(); ++property)
            writer_.writeAttribute(property.key(), property.value());
    }

    /// Returns the number of shapes that it drew. `style` is what the element inherits.
    int add(const SvgElement& element, SvgProperties style, int depth) {
        static const QStringList shapes{"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"};
        static const QStringList groups{"g", "a", "switch", "use"};
        // A small file can use elements that use others again, without end. The copy is longer than a plain file.
        requireSmallSvg(text_.size() / 16, ++count_, depth);
        const bool isGlyph = element.name == "symbol" && element.properties["overflow"] == "visible" &&
                             !element.properties.contains("viewBox");
        if (!shapes.contains(element.name) && !groups.contains(element.name) && !isGlyph && depth > 0)
            throw unsupportedSvgElement(element.name);

        SvgProperties given = element.properties;
        if (element.name == "a")
            given.remove("href");
        SvgProperties own = checkedSvgProperties(given, depth == 0 ? page_.size() : pageSize());
        for (const QString& name : own.keys())
            if (isInheritedInSvg(name))
                style[name] = own.take(name);
        QString transform = own.take("transform");
        if (element.name == "use")
            transform += QString(" translate(%1 %2)").arg(own.value("x", "0"), own.value("y", "0"));
        const QString opacity = own.value("opacity", "1");
        if (opacity.toDouble() <= 0)
            return 0;
        writeElement("g", {{"transform", transform.trimmed()}});
        const QString id = QString("group-%1").arg(count_);
        writeElement("g", {{"id", id}});
        if (own.contains("clip-path"))
            clips_[id] = clipRectangle(linked(own.take("clip-path")));
        style["opacity"] = exact(style.value("opacity", "1").toDouble() * std::min(opacity.toDouble(), 1.0));

        const int drawn = shapes.contains(element.name) ? addShape(element.name, id, own, style)
                                                        : addContent(element, style, depth + 1);
        // Qt fades each shape by itself, and so shows those that the others should hide.
        if (drawn > 1 && opacity.toDouble() < 1)
            throw unsupportedSvg(QObject::tr("a translucent group"), QObject::tr("Make it opaque"));
        writer_.writeEndElement();
        writer_.writeEndElement();
        return drawn;
    }

    int addContent(const SvgElement& group, const SvgProperties& style, int depth) {
        if (group.name == "use") {
            const SvgElement& used = linked(group.properties["href"]);
            return isUnseen(used) && used.name != "symbol" ? 0 : add(used, style, depth);
        }
        int drawn = 0;
        for (const SvgElement& child : group.children) {
            if (isUnseen(child) || child.properties.contains("requiredExtensions")) // as Illustrator's own data do
                continue;
            drawn += add(child, style, depth);
            if (group.name == "switch")
                break;
        }
        return drawn;
    }

    int addShape(const QString& name, const QString& groupId, SvgProperties shape, SvgProperties style) {
        if (style.value("visibility", "visible") != "visible")
            return 0;
        for (const char* size : {"width", "height", "r"})
            if (shape.value(size, "1").toDouble() <= 0)
                return 0;
        if (style.value("stroke-width", "1").toDouble() <= 0) // which to Qt means one pixel
            style["stroke"] = "none";
        for (const char* paint : {"fill", "stroke"}) {
            if (style[paint] == "currentColor")
                style[paint] = style["color"];
            else if (style[paint].startsWith("url"))
                style[paint] = addGradient(linked(style[paint]));
        }
        if (style["opacity"].toDouble() < 1 && style["fill"] != "none" && style["stroke"] != "none")
            fadedOutlines_[groupId] = style.value("stroke-width", "1").toDouble();
        const QString order = style.take("paint-order") + " fill stroke";
        shape.insert(style);
        const auto write = [&](const SvgProperties& changes) {
            SvgProperties changed = shape;
            changed.insert(changes);
            writeElement(name, changed);
            writer_.writeEndElement();
        };
        write({});
        if (order.indexOf("stroke") < order.indexOf("fill") && shape["stroke"] != "none")
            write({{"stroke", "none"}});
        return 1;
    }

    /// Returns a link to the copy. A gradient takes what it lacks from the one that it links to.
    QString addGradient(const SvgElement& gradient) {
        if (gradient.name != "linearGradient" && gradient.name != "radialGradient")
            throw unsupportedSvgElement(gradient.name);
        const SvgElement* withStops = &gradient;
        SvgProperties given = gradient.properties;
        for (int depth = 0; given.contains("href"); ++depth) {
            requireSmallSvg(0, 0, depth);
            const SvgElement& model = linked(given.take("href"));
            withStops = withStops->children.empty() ? &model : withStops;
            const SvgProperties nearer = std::exchange(given, model.properties);
            given.insert(nearer);
        }
        const SvgProperties stated = std::exchange(given, {{"x2", "100%"}, {"cx", "50%"}, {"cy", "50%"}, {"r", "50%"}});
        given.insert(stated);
        const bool isOfPage = given["gradientUnits"] == "userSpaceOnUse";
        SvgProperties properties = checkedSvgProperties(given, isOfPage ? pageSize() : QSizeF(1, 1));
        properties["id"] = QString("gradient-%1").arg(++count_);
        writeElement(gradient.name, properties);
        for (const SvgElement& stop : withStops->children) {
            if (stop.name != "stop")
                throw unsupportedSvgElement(stop.name);
            writeElement("stop", checkedSvgProperties(stop.properties, {}));
            writer_.writeEndElement();
        }
        writer_.writeEndElement();
        return "url(#" + properties["id"] + ")";
    }

    QRectF clipRectangle(const SvgElement& clip) const {
        if (clip.children.size() != 1 || clip.children[0].name != "rect")
            throw unsupportedSvgClip();
        SvgProperties properties = checkedSvgProperties(clip.properties, pageSize());
        properties.insert(checkedSvgProperties(clip.children[0].properties, pageSize()));
        for (const char* name : {"transform", "clip-path", "rx", "ry"})
            if (properties.contains(name))
                throw unsupportedSvgClip();
        return svgRectangle(properties);
    }

    QRectF page_;
    QHash<QString, const SvgElement*> named_;
    QByteArray text_;
    QXmlStreamWriter writer_;
    QMap<QString, QRectF> clips_;
    QMap<QString, double> fadedOutlines_;
    int count_ = 0;
};

/// Qt can neither clip nor fade a shape as a whole. But programs put a rectangle round a page or a plot, and a thin
/// line round a shape, as a matter of course. Those pass if the fault is narrower than a trace can follow.
void requireNegligibleFaults(const PlainSvg& plain, const QSvgRenderer& renderer) {
    const auto pageAt = [&](const QString& id) {
        return renderer.transformForElement(id).inverted().mapRect(renderer.viewBoxF());
    };
    const auto negligibleOn = [](const QRectF& page) { return 0.002 * std::max(page.width(), page.height()); };
    for (auto clip = plain.clips().begin(); clip != plain.clips().end(); ++clip) {
        const QRectF page = pageAt(clip.key());
        const double margin = negligibleOn(page);
        if (const QRectF seen = renderer.boundsOnElement(clip.key()) & page;
            !seen.isEmpty() && !clip->adjusted(-margin, -margin, margin, margin).contains(seen))
            throw unsupportedSvgClip();
    }
    for (auto outline = plain.fadedOutlines().begin(); outline != plain.fadedOutlines().end(); ++outline)
        if (outline.value() / 2 > negligibleOn(pageAt(outline.key())))
            throw unsupportedSvg(QObject::tr("a translucent shape with a wide outline"), QObject::tr("Make it opaque"));
}

} // namespace

QImage renderedSvg(const QByteArray& bytes, int side) {
    const SvgElement root = readSvgTree(bytes);
    const PlainSvg plain(root);
    QSvgRenderer renderer(plain.text());
    if (!renderer.isValid() || !(renderer.viewBoxF().width() > 0 && renderer.viewBoxF().height() > 0))
        throw damagedSvg();
    requireNegligibleFaults(plain, renderer);
    QImage image(renderer.viewBoxF().size().scaled(side, side, Qt::KeepAspectRatio).toSize().expandedTo({1, 1}),
                 QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    renderer.render(&painter);
    return image;
}

} // namespace ifelab
