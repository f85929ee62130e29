#include "core/base/limits.h"
#include "core/editing/interface_edits.h"
#include "tests/ui/user.h"
#include "ui/tracing/picture_file.h"
#include "ui/tracing/trace_dialog.h"

#include <QBuffer>
#include <QDropEvent>
#include <QImageWriter>
#include <QLabel>
#include <QMessageBox>
#include <QMimeData>
#include <QPainter>
#include <QSlider>
#include <QTemporaryDir>

#include <random>

namespace ifelab::test {
namespace {

QImage paintedPicture(const QSize& size, const QColor& paper, const std::function<void(QPainter&)>& paint) {
    QImage image(size, QImage::Format_ARGB32);
    image.fill(paper);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    painter.setBrush(Qt::black);
    paint(painter);
    return image;
}

/// Under a lamp to one side, by a poor camera.
QImage photographed(QImage image) {
    std::mt19937 dice(1);
    std::normal_distribution<double> noise(0, 9);
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            const double light = 1 / (1 + 2.5 * (x * x + 0.3 * y * y) / image.width() / image.width());
            const int grey = std::clamp(qRound(light * qGray(image.pixel(x, y)) + noise(dice)), 0, 255);
            image.setPixel(x, y, qRgb(grey, grey, grey));
        }
    }
    return image;
}

Trace traceAsSuggested(const QImage& picture) {
    const Tracer tracer(picture, {});
    return tracer.trace(tracer.suggestion());
}

Model modelOfTrace(const Trace& trace) {
    Scene scene = withCurves(sceneOf("inclusion", by("fem", 1, 16)), trace.curves);
    scene.domain = trace.domain;
    return makeModel(scene);
}

double areaOfTrace(const Trace& trace) {
    return measuresOf(modelOfTrace(trace).geometry()).sides[Minus];
}

void dropOn(User& user, const QString& path) {
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(path)});
    QDragEnterEvent enter({400, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(&user.window(), &enter);
    QDropEvent drop({400, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
    QApplication::sendEvent(&user.window(), &drop);
    QTRY_VERIFY_WITH_TIMEOUT(!user.hasUnusedReplies(), 60'000);
    user.wait();
}

class Tracing : public QObject {
    Q_OBJECT

    QString written(const QString& name, const QByteArray& bytes) {
        QFile file(folder_.filePath(name));
        if (file.open(QIODevice::WriteOnly))
            file.write(bytes);
        return file.fileName();
    }

    static QByteArray encoded(const QImage& image, const char* format) {
        QBuffer buffer;
        image.save(&buffer, format);
        return buffer.data();
    }

    /// On a page of 100 by 100.
    QString drawing(const QByteArray& content) {
        return written("drawing.svg", "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 100 100' "
                                      "xmlns:xlink='http://www.w3.org/1999/xlink'>" +
                                          content + "</svg>");
    }

    /// The share of a square picture that its traced shapes cover.
    static double tracedShare(const QString& path) { return areaOfTrace(traceAsSuggested(readPictureFile(path))) / 4; }

    QTemporaryDir folder_;

private slots:
    void aDroppedPictureBecomesCurvesInOneStep() {
        const QString path = written(
            "frame.svg", "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 20 20'><path d='M4 2h12v10H4z'/><circle "
                         "cx='10' cy='7' r='3' fill='white'/><path d='M4 14h4v4H4z' fill='#999'/></svg>");
        User user;
        const Scene before = user.scene();
        user.expectDialog([](QDialog& dialog) {
            const auto tinted = [&] {
                return shareOf(dialog.findChild<QWidget*>("trace preview")->grab().toImage(), QColor(183, 139, 107));
            };
            auto* threshold = dialog.findChild<QSlider*>("trace threshold");
            const QLabel* summary = dialog.findChild<QLabel*>("trace summary");
            threshold->setValue(200);
            QTest::qWait(20);
            const QString withGrey = summary->text();
            const double greyShown = tinted();
            threshold->setValue(128);
            QTest::qWait(20);
            const double greyLeft = tinted();
            QTest::mouseClick(dialog.findChild<QWidget*>("trace accept"), Qt::LeftButton);
            VERIFY_HAS(withGrey, "3 curves");
            VERIFY_NEAR(greyShown - greyLeft, 0.04, 0.01);
        });
        dropOn(user, path);
        QFile::remove(path);
        QCOMPARE(countOf(user.scene().interface.curves), 2);
        QCOMPARE(countOf(user.scene().interface.curves[0].corners), 4);
        QVERIFY(user.scene().interface.curves[1].corners.empty());
        VERIFY_NEAR(user.area(), 1.2 - pi * 0.09, 0.005);
        QVERIFY(user.result().solution->probe({-0.5, 0.7, 0}).minus);
        user.press(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(user.scene() == before);
    }

    void aPhotoOfAnOutlineIsFilled() {
        const Trace trace =
            traceAsSuggested(photographed(paintedPicture({800, 800}, QColor(235, 235, 235), [](QPainter& painter) {
                painter.setPen(QPen(QColor(40, 40, 40), 4));
                painter.setBrush(Qt::NoBrush);
                painter.drawPolyline(
                    QPolygonF({{405, 700}, {700, 700}, {400, 100}, {100, 700}, {395, 700}})); // with a gap
                painter.drawEllipse(QPointF(400, 500), 82, 82);
            })));
        QCOMPARE(countOf(trace.curves), 2);
        QCOMPARE(countOf(trace.curves[0].corners), 3);
        VERIFY_NEAR(areaOfTrace(trace), (180'000 + 2 * 1942 - pi * 80 * 80) / 160'000, 0.015);
    }

    void grainsGoOnBeyondTheWalls() {
        const Trace trace =
            traceAsSuggested(photographed(paintedPicture({900, 600}, QColor(70, 70, 70), [](QPainter& painter) {
                painter.setBrush(QColor(220, 220, 220));
                for (int j = 0; j <= 4; ++j)
                    for (int i = 0; i <= 6; ++i)
                        painter.drawEllipse(QPointF(150 * i, 150 * j), 30, 30);
            })));
        QCOMPARE(countOf(trace.curves), 35);
        VERIFY_NEAR(trace.domain.max[1], 2.0 / 3, 1e-3);
        const Model model = modelOfTrace(trace);
        QVERIFY(model.problem().drawingFaults.empty());
        VERIFY_NEAR(measuresOf(model.geometry()).sides[Minus], 24 * pi / 225, 0.015);
        VERIFY_NEAR(measuresOf(model.geometry()).interface, 24 * 2 * pi / 15, 0.25);
    }

    void theMatrixIsNotTakenForTheShape() {
        const Trace trace = traceAsSuggested(paintedPicture({300, 300}, Qt::white, [](QPainter& painter) {
            for (const int x : {0, 150, 300})
                for (const int y : {0, 150, 300})
                    painter.drawEllipse(QPointF(x, y), 55, 55); // over most of the rim
        }));
        QCOMPARE(countOf(trace.curves), 9);
        VERIFY_NEAR(areaOfTrace(trace), 4 * pi * 55 * 55 / (150 * 150), 0.02);
    }

    void transparencyAndRotationAreRead() {
        for (const QColor& ink : {QColor(Qt::black), QColor(Qt::white)}) {
            const QImage logo = paintedPicture({200, 200}, Qt::transparent,
                                               [&](QPainter& painter) { painter.fillRect(20, 20, 160, 140, ink); });
            VERIFY_NEAR(areaOfTrace(traceAsSuggested(readPictureFile(written("logo.png", encoded(logo, "png"))))), 2.24,
                        0.01);
        }
        QByteArray jpeg = encoded(
            paintedPicture({1600, 1200}, Qt::white, [](QPainter& painter) { painter.drawRect(0, 0, 400, 400); }),
            "jpeg");
        jpeg.insert(
            2, QByteArray::fromHex(
                   "ffe10022457869660000 4d4d002a00000008 0001 011200030000000100060000 00000000")); // EXIF: turn right
        const QImage upright = readPictureFile(written("turned.jpg", jpeg));
        QCOMPARE(upright.size(), QSize(750, 1000));
        VERIFY_BELOW(qGray(upright.pixel(700, 50)), 20);
    }

    void tooManyShapesStayWithinTheLimit() {
        const Trace trace = traceAsSuggested(paintedPicture({1000, 1000}, Qt::white, [](QPainter& painter) {
            for (int j = 1; j < 33; ++j)
                for (int i = 1; i < 33; ++i)
                    painter.drawEllipse(QPointF(30 * i, 30 * j), 9, 9);
        }));
        QVERIFY(trace.curves.size() > 300 && trace.pointCount() <= static_cast<int>(limits::drawnPoints));
        QCOMPARE(countOf(trace.curves) + trace.shapesLeftOut, 1024);
    }

    void anSvgIsDrawnRightly_data() {
        QTest::addColumn<QString>("content");
        QTest::addColumn<double>("area");
        QTest::newRow("percentages") << "<rect x='10%' y='10%' width='50%' height='.5in'/>" << 50.0 * 48;
        QTest::newRow("minified arc") << "<path d='M20 60a30 30 0 0160 0z'/>" << pi * 450;
        QTest::newRow("arc without radius") << "<path d='M20 20a0 0 0 0 1 60 0v60z'/>" << 1800.0;
        QTest::newRow("dot") << "<path d='M50 50h0' stroke='#000' stroke-width='40' stroke-linecap='round'/>"
                             << pi * 400;
        QTest::newRow("dashes") << "<path d='M10 50h80' stroke='#000' stroke-width='30' stroke-dasharray='30px'/>"
                                << 1500.0;
        QTest::newRow("use") << "<use href='#a' x='50' y='50'/><defs><circle id='a' r='20'/></defs>" << pi * 400;
        QTest::newRow("glyph")
            << "<symbol id='a' overflow='visible'><circle r='20'/></symbol><use href='#a' x='50' y='50'/>" << pi * 400;
        QTest::newRow("fill over stroke")
            << "<path d='M30 30h40v40H30z' fill='#fff' stroke='#000' stroke-width='20' paint-order='stroke'/>"
            << 2000.0;
        QTest::newRow("cascade") << "<style>.a{fill:#000} .b,#c{fill:none} circle{fill:none}</style><circle class='a' "
                                    "cx='50' cy='50' r='20' fill='none'/><rect class='b a' width='30' height='90'/>"
                                 << pi * 400;
        QTest::newRow("unseen") << "<mask id='m'/><g display='none'><image href='drawing.svg'/></g><text> </text>"
                                   "<circle cx='50' cy='50' r='20'/>"
                                << pi * 400;
    }

    void anSvgIsDrawnRightly() {
        QFETCH(QString, content);
        QFETCH(double, area);
        VERIFY_NEAR(1e4 * tracedShare(drawing(content.toUtf8())), area, 0.01 * area);
    }

    /// Each file imitates the output of a program, and has a black rectangle over a fifth of its page.
    void whatProgramsAddToAnSvgIsHarmless() {
        for (const char* file : {"drawings/inkscape.svg", "drawings/illustrator.svg", "drawings/matplotlib.svg"})
            VERIFY_NEAR(tracedShare(QFINDTESTDATA(file)), 0.2, 0.002);
    }

    void whatQtWouldDrawWronglyIsNamed() {
        const QByteArray embedded = encoded(paintedPicture({9, 9}, Qt::black, [](QPainter&) {}), "png").toBase64();
        for (const auto& [content, words] : std::initializer_list<std::pair<QByteArray, const char*>>{
                 {"<clipPath id='c'><circle r='50'/></clipPath><rect width='80' height='80' clip-path='url(#c)'/>",
                  "clip path"},
                 {"<style>g{clip-path:url(#c)}</style><clipPath id='c'><rect width='50' "
                  "height='50'/></clipPath><g><circle r='52'/></g>",
                  "clip path"},
                 {"<mask id='m'/><circle r='50' style='mask:url(#m)'/>", "mask"},
                 {"<filter id='f'/><circle r='50' filter='url(#f)'/>", "filter"},
                 {"<marker id='m'/><path d='M0 0h50' marker-end='url(#m)'/>", "marker"},
                 {"<pattern id='p'/><circle r='50' fill='url(#p)'/>", "<pattern>"},
                 {"<symbol id='s' viewBox='0 0 1 1'><circle r='1'/></symbol><use xlink:href='#s'/>", "a symbol"},
                 {"<image width='90' height='90' xlink:href='" + folder_.filePath("drawing.svg").toUtf8() + "'/>",
                  "image"},
                 {"<image width='90' height='90' xlink:href='data:image/png;base64," + embedded + "'/>", "image"},
                 {"<use xlink:href='other.svg#a'/>", "other.svg"},
                 {"<text y='50'><tspan>A</tspan></text>", "Convert the text to paths"},
                 {"<svg x='50'><circle r='50'/></svg>", "<svg>"},
                 {"<circle r='50' fill='hsl(0,0%,0%)'/>", "fill: hsl"},
                 {"<circle r='50' transform='scale(2)' transform-origin='center'/>", "transform-origin"},
                 {"<style>g > circle{fill:none}</style>", "g > circle"},
                 {"<g opacity='.5'><circle r='50'/><circle r='20'/></g>", "translucent group"},
                 {"<circle r='50' opacity='.5' stroke='red' stroke-width='9'/>", "wide outline"},
                 {"<path d='M9 9" + QByteArray("h.002").repeated(40'000) + "v50z'/>", "Simplify"}}) {
            const QString message = refusal([&, content = content] { readPictureFile(drawing(content)); });
            VERIFY_HAS(message, words);
            VERIFY_HAS(message, "as PNG");
        }
        const QString sizeless = written("a.svg", "<svg width='100%'><circle r='9'/><circle r='50%'/></svg>");
        VERIFY_HAS(refusal([&] { readPictureFile(sizeless); }), "r: 50%");
        const QByteArray gzipOfSvg = QByteArray::fromHex("1f8b0800000000000203b3292e4bd7b7030049fbb9ac06000000");
        VERIFY_HAS(refusal([&] { readPictureFile(written("a.svgz", gzipOfSvg)); }), "compressed");
    }

    void onlyAWholePictureIsTraced() {
        const QImage disc = photographed(paintedPicture(
            {400, 400}, Qt::white, [](QPainter& painter) { painter.drawEllipse(QPointF(200, 200), 100, 100); }));
        for (const auto& [format, isProgressive] : {std::pair{"png", false}, {"jpeg", false}, {"jpeg", true}}) {
            QBuffer buffer;
            QImageWriter writer(&buffer, format);
            writer.setProgressiveScanWrite(isProgressive);
            QVERIFY(writer.write(disc));
            const QByteArray whole = buffer.data();
            for (const QByteArray& bytes : {whole, whole + "what a camera appends"})
                VERIFY_NEAR(tracedShare(written("whole", bytes)), pi / 16, 0.004);
            const QByteArray half = whole.left(whole.size() / 2);
            for (const QByteArray& bytes : {half, half + QByteArray(half.size(), 0), whole.chopped(100)})
                VERIFY_HAS(refusal([&] { readPictureFile(written("part", bytes)); }), "damaged or incomplete");
        }
        VERIFY_HAS(refusal([&] { readPictureFile(drawing("<circle r='50'/><g>")); }), "damaged");
    }

    void aDimOrFaintPictureIsTraced() {
        for (const auto& [format, side, ground, shape] : {std::tuple{QImage::Format_Grayscale16, 200, 10, 90},
                                                          {QImage::Format_Grayscale16, 1500, 0, 1},
                                                          {QImage::Format_RGBX64, 1500, 40'050, 40'000},
                                                          {QImage::Format_Grayscale8, 200, 0, 257},
                                                          {QImage::Format_RGB32, 1500, 250 * 257, 246 * 257}}) {
            QImage image(side, side, QImage::Format_RGBX64);
            image.fill(QColor::fromRgba64(ground, ground, ground));
            QPainter(&image).fillRect(side / 5, side / 5, side / 2, 2 * side / 5,
                                      QColor::fromRgba64(shape, shape, shape));
            image.setPixelColor(3, 3, side == 200 ? Qt::white : image.pixelColor(0, 0)); // a hot pixel
            VERIFY_NEAR(tracedShare(written("dim.png", encoded(image.convertToFormat(format), "png"))), 0.2, 0.003);
        }
        const QImage veil = paintedPicture({200, 200}, Qt::transparent, [](QPainter& painter) {
            painter.fillRect(40, 40, 100, 80, QColor(255, 255, 255, 6));
        });
        VERIFY_NEAR(tracedShare(written("veil.png", encoded(veil, "png"))), 0.2, 0.003);
    }

    void whatIsNoPictureIsRefused() {
        const QImage blank = paintedPicture({64, 64}, Qt::white, [](QPainter&) {});
        QVERIFY(traceAsSuggested(blank).curves.empty());
        QByteArray boastful = encoded(blank, "jpeg");
        boastful.replace(boastful.indexOf("\xFF\xC0") + 5, 4, "\xEA\x60\xEA\x60");
        QByteArray nested = "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink'><path "
                            "id='0' d='M0 0h1v1z'/>";
        for (int k = 0; k < 30; ++k)
            nested +=
                QString("<g id='%1'><use xlink:href='#%2'/><use xlink:href='#%2'/></g>").arg(k + 1).arg(k).toUtf8();
        QFile::resize(written("huge.png", encoded(blank, "png")), 100 << 20);
        for (const auto& [path, words] : {std::pair{written("words.png", "format = 1"), "not a PNG, JPEG or SVG"},
                                          {written("short.png", encoded(blank, "png").left(70)), "damaged"},
                                          {written("broken.svg", "<svg><path"), "damaged"},
                                          {written("boastful.jpg", boastful), "the limit is 64 million"},
                                          {written("nested.svg", nested + "</svg>"), "too large"},
                                          {folder_.filePath("huge.png"), "100 MiB"},
                                          {folder_.path(), "no such file"}})
            VERIFY_HAS(refusal([&, path = path] { readPictureFile(path); }), words);

        User user;
        user.expectMessage(QMessageBox::Ok);
        dropOn(user, folder_.filePath("words.png"));
        VERIFY_HAS(user.lastMessage(), "words.png could not be traced");
        QVERIFY(user.scene() == sceneOf("drawn"));
    }
};

const Registration<Tracing> tracingSuite("window-tracing");

} // namespace
} // namespace ifelab::test

#include "tracing.moc"
