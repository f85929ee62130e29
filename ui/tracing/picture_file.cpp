#include "ui/tracing/picture_file.h"

#include "core/base/error.h"

#include <QFileInfo>
#include <QImageReader>
#include <QPainter>
#include <QSvgRenderer>
#include <QXmlStreamReader>

namespace ifelab {
namespace {

constexpr int tracedSide = 1000;
constexpr qint64 mostPictureMegabytes = 64;
constexpr qint64 mostSvgMegabytes = 4;
constexpr double mostMegapixels = 64;
constexpr double mostSvgElements = 100'000;
constexpr int deepestSvg = 100;

Fault refusedPicture(const QString& why) {
    return badInput("", why.toStdString());
}

/// An element may use others that use others again, so a small file can stand for any number of them.
class SvgCensus {
public:
    explicit SvgCensus(const QByteArray& text) {
        std::vector<int> open;
        for (QXmlStreamReader reader(text); !reader.atEnd();) {
            if (reader.readNext() == QXmlStreamReader::EndElement)
                open.pop_back();
            if (!reader.isStartElement())
                continue;
            const int own = static_cast<int>(elements_.size());
            if (!open.empty())
                elements_[open.back()].children.push_back(own);
            open.push_back(own);
            elements_.emplace_back();
            for (const QXmlStreamAttribute& attribute : reader.attributes()) {
                if (attribute.name() == QLatin1String("id"))
                    named_.insert('#' + attribute.value().toString(), own);
                else if (attribute.name() == QLatin1String("href"))
                    elements_.back().used = attribute.value().toString();
            }
        }
    }

    /// As drawn. Infinite if they nest too deeply, or use themselves.
    double count(int element = 0, int depth = 0) {
        if (elements_.empty() || depth > deepestSvg)
            return elements_.empty() ? 0 : std::numeric_limits<double>::infinity();
        Element& own = elements_[element];
        if (own.count > 0)
            return own.count;
        double sum = 1 + (named_.contains(own.used) ? count(named_[own.used], depth + 1) : 0);
        for (const int child : own.children)
            sum += count(child, depth + 1);
        return own.count = sum;
    }

private:
    struct Element {
        std::vector<int> children;
        QString used;
        double count = 0;
    };
    std::vector<Element> elements_;
    QHash<QString, int> named_;
};

QImage renderedSvg(const QByteArray& text) {
    if (text.size() > mostSvgMegabytes << 20 || SvgCensus(text).count() > mostSvgElements)
        throw refusedPicture(
            QObject::tr("The drawing is too large: the limits for SVG are %1 MiB and %L2 elements. Export it as PNG.")
                .arg(mostSvgMegabytes)
                .arg(static_cast<int>(mostSvgElements)));
    QSvgRenderer renderer(text);
    if (!renderer.isValid() || !(renderer.viewBoxF().width() > 0 && renderer.viewBoxF().height() > 0))
        throw refusedPicture(QObject::tr("The SVG file is damaged, or holds no drawing."));
    QImage image(
        renderer.viewBoxF().size().scaled(tracedSide, tracedSide, Qt::KeepAspectRatio).toSize().expandedTo({1, 1}),
        QImage::Format_ARGB32_Premultiplied);
    image.fill(Qt::transparent);
    QPainter painter(&image);
    renderer.render(&painter);
    return image;
}

QImage decodedPixels(QFile& file, const QByteArray& format) {
#if QT_VERSION >= QT_VERSION_CHECK(6, 0, 0)
    QImageReader::setAllocationLimit(0); // the size is checked below, with a clearer message
#endif
    QImageReader reader(&file, format);
    reader.setAutoTransform(true);
    const QSize size = reader.size();
    if (1e-6 * size.width() * size.height() > mostMegapixels)
        throw refusedPicture(
            QObject::tr("The picture has %L1 × %L2 pixels, and the limit is %3 million. Save a smaller copy.")
                .arg(size.width())
                .arg(size.height())
                .arg(mostMegapixels));
    if (std::max(size.width(), size.height()) > tracedSide)
        reader.setScaledSize(size.scaled(tracedSide, tracedSide, Qt::KeepAspectRatio).expandedTo({1, 1}));
    reader.setQuality(100);
    QImage image = size.isEmpty() ? QImage() : reader.read();
    if (image.isNull())
        throw refusedPicture(QObject::tr("The %1 file is damaged or incomplete.").arg(QString(format).toUpper()));
    return image;
}

/// On white, unless all that shows is light.
QImage madeOpaque(const QImage& image) {
    const QImage straight = image.convertToFormat(QImage::Format_ARGB32);
    std::array<int, 2> darkAndLight{};
    for (int y = 0; y < straight.height(); ++y)
        for (int x = 0; x < straight.width(); ++x)
            if (const QRgb pixel = straight.pixel(x, y); qAlpha(pixel) > 127)
                ++darkAndLight[qGray(pixel) < 150 ? 0 : 1];
    QImage opaque(image.size(), QImage::Format_RGB32);
    opaque.fill(200 * darkAndLight[0] < darkAndLight[1] ? Qt::black : Qt::white);
    QPainter(&opaque).drawImage(opaque.rect(), straight);
    return opaque;
}

} // namespace

bool namesPicture(const QString& path) {
    static const QStringList suffixes{"png", "jpg", "jpeg", "jfif", "svg",  "svgz",
                                      "gif", "bmp", "tif",  "tiff", "webp", "heic"};
    return suffixes.contains(QFileInfo(path).suffix(), Qt::CaseInsensitive);
}

QImage readPictureFile(const QString& path) {
    QFile file(path);
    if (!QFileInfo(path).isFile() || !file.open(QIODevice::ReadOnly))
        throw refusedPicture(QObject::tr("There is no such file, or it may not be read."));
    if (file.size() > mostPictureMegabytes << 20)
        throw refusedPicture(
            QObject::tr("The file has %L1 MiB, and the limit for a picture is %2 MiB. Save a smaller copy.")
                .arg(((file.size() - 1) >> 20) + 1)
                .arg(mostPictureMegabytes));
    const QByteArray start = file.peek(1 << 16);
    QImage image;
    if (start.startsWith("\x89PNG"))
        image = decodedPixels(file, "png");
    else if (start.startsWith("\xFF\xD8"))
        image = decodedPixels(file, "jpeg");
    else if (start.contains("<svg") && !start.contains('\0'))
        image = renderedSvg(file.readAll());
    else
        throw refusedPicture(QObject::tr("It is not a PNG, JPEG or SVG picture. Save it as one of those."));
    if (std::min(image.width(), image.height()) < 8)
        throw refusedPicture(QObject::tr("The picture is too small or too narrow to hold a shape."));
    return madeOpaque(image);
}

} // namespace ifelab
