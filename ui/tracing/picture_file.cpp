#include "ui/tracing/picture_file.h"

#include "core/base/error.h"
#include "ui/tracing/svg_drawing.h"
#include "ui/tracing/svg_tree.h"

#include <QFileInfo>
#include <QImageReader>
#include <QPainter>

#include <span>

namespace ifelab {
namespace {

constexpr int tracedSide = 1000;
constexpr qint64 mostPictureMegabytes = 64;
constexpr double mostMegapixels = 64;

Fault refusedPicture(const QString& why) {
    return badInput("", why.toStdString());
}

/// Notes whether a decoder asked for more than there is. Qt's reader of JPEG then fills the rest with grey, and
/// reports success.
class WatchedFile : public QFile {
public:
    using QFile::QFile;

    bool ranOut() const { return ranOut_; }

protected:
    qint64 readData(char* data, qint64 most) override {
        const qint64 count = QFile::readData(data, most);
        ranOut_ = ranOut_ || (count == 0 && most > 0);
        return count;
    }

private:
    bool ranOut_ = false;
};

QImage decodedPixels(const QString& path, const QByteArray& format) {
#if QT_VERSION >= QT_VERSION_CHECK(6, 0, 0)
    QImageReader::setAllocationLimit(0); // the size is checked below, with a clearer message
#endif
    WatchedFile file(path);
    file.open(QIODevice::ReadOnly | QIODevice::Unbuffered); // a buffer would read ahead
    QImageReader reader(&file, format);
    reader.setAutoTransform(true);
    const QSize size = reader.size();
    if (1e-6 * size.width() * size.height() > mostMegapixels)
        throw refusedPicture(
            QObject::tr("The picture has %L1 × %L2 pixels, and the limit is %3 million. Save a smaller copy.")
                .arg(size.width())
                .arg(size.height())
                .arg(mostMegapixels));
    QImage image = size.isEmpty() ? QImage() : reader.read();
    if (image.isNull() || file.ranOut())
        throw refusedPicture(
            QObject::tr("The %1 file is damaged or incomplete. Copy or save it again.").arg(QString(format).toUpper()));
    if (std::max(image.width(), image.height()) <= tracedSide)
        return image;
    if (image.format() == QImage::Format_Grayscale16) // which Qt would scale in 8 bits
        image.convertTo(QImage::Format_RGBX64);
    return image.scaled(image.size().scaled(tracedSide, tracedSide, Qt::KeepAspectRatio).expandedTo({1, 1}),
                        Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
}

/// Of an image with 16 bits a channel, whose rows have no padding.
std::span<QRgba64> deepPixelsOf(QImage& image) {
    return {reinterpret_cast<QRgba64*>(image.bits()), static_cast<std::size_t>(image.width()) * image.height()};
}

/// From 0 to 1, with the weights of qGray.
double deepGrey(QRgba64 pixel) {
    return (11.0 * pixel.red() + 16.0 * pixel.green() + 5.0 * pixel.blue()) / (32 * 65535);
}

/// On white, unless all that shows is light. The result has 16 bits a channel.
QImage madeOpaque(const QImage& image) {
    QImage straight = image.convertToFormat(QImage::Format_RGBA64);
    std::array<double, 2> darkAndLight{};
    for (const QRgba64 pixel : deepPixelsOf(straight))
        darkAndLight[deepGrey(pixel) < 0.59 ? 0 : 1] += pixel.alpha();
    QImage opaque(image.size(), QImage::Format_RGBX64);
    opaque.fill(200 * darkAndLight[0] < darkAndLight[1] ? Qt::black : Qt::white);
    QPainter(&opaque).drawImage(opaque.rect(), straight);
    return opaque;
}

/// A dim or faint picture, such as a camera's 12 bits in a file of 16 or a mask of zeros and ones, becomes a grey one
/// whose contrast can be seen and traced in 8 bits.
QImage withEnoughContrast(QImage image) {
    constexpr double enough = 0.25;
    constexpr double darkestAtMost = 0.6; // and not black, near which evening out the light magnifies noise
    const std::span<QRgba64> pixels = deepPixelsOf(image);
    std::vector<double> greys(pixels.size());
    std::ranges::transform(pixels, greys.begin(), deepGrey);
    std::ranges::sort(greys);
    const std::size_t outliers = 1 + greys.size() / 10'000; // such as hot pixels, too few to make a shape
    const double low = greys[outliers];
    const double high = greys[greys.size() - 1 - outliers];
    if (low < high && high - low < enough) {
        const double darkest = std::min(low / high, darkestAtMost);
        for (QRgba64& pixel : pixels) {
            const double grey = std::lerp(darkest, 1.0, (deepGrey(pixel) - low) / (high - low));
            const auto level = static_cast<quint16>(std::lround(65535 * std::clamp(grey, 0.0, 1.0)));
            pixel = qRgba64(level, level, level, 65535);
        }
    }
    return image.convertToFormat(QImage::Format_RGB32);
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
    const QByteArray format = QImageReader::imageFormat(&file);
    QImage image;
    if (format == "png" || format == "jpeg")
        image = decodedPixels(path, format);
    else if (format == "svgz")
        throw refusedPicture(QObject::tr("The file is compressed. Save the drawing as plain SVG, or unpack it."));
    else if (const QByteArray bytes = file.seek(0) ? file.readAll() : QByteArray(); isSvg(bytes))
        image = renderedSvg(bytes, tracedSide);
    else
        throw refusedPicture(QObject::tr("It is not a PNG, JPEG or SVG picture. Save it as one of those."));
    if (std::min(image.width(), image.height()) < 8)
        throw refusedPicture(QObject::tr("The picture is too small or too narrow to hold a shape."));
    return withEnoughContrast(madeOpaque(image));
}

} // namespace ifelab
