#include "tests/ui/user.h"
#include "ui/panels/method_editor.h"
#include "ui/style/theme.h"
#include "ui/views/shape_view.h"

#include <QComboBox>
#include <QImageReader>
#include <QProcess>
#include <QTemporaryDir>
#include <QToolBar>

namespace ifelab::test {
namespace {

const QColor lowest(0x44, 0x01, 0x54);
const QColor highest(0xfd, 0xe7, 0x25);

/// u is 0 inside a circle and 1 outside.
Scene step() {
    return sceneOf("flux-jump", "mesh.n=8;method.name=cauchy;minus.exact=0;plus.exact=1");
}

std::pair<int, QString> runWindow(const QStringList& arguments, const QStringList& environment = {}) {
    QProcess process;
    process.start("env", environment + QStringList{IFELAB_WINDOW} + arguments);
    process.waitForFinished(-1);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1, process.readAllStandardError()};
}

class Pictures : public QObject {
    Q_OBJECT
private slots:
    void opensSolvedWithACutCellChosen() {
        User user;
        QVERIFY(user.workspace().inspection()->isCut());
        VERIFY_HAS(user.text("summary"), "512 cells");
        VERIFY_BELOW(distance(user.colourAt(-0.97, 0.97), colours().side[Plus]), 3);
        VERIFY_BELOW(distance(user.colourAt(0.09, 0.03), colours().side[Minus]), 3);
        VERIFY_BELOW(distance(user.colourAt(-0.09, 0.59), colours().cutSide[Plus]), 3);
        for (const QToolBar* bar : user.window().findChildren<QToolBar*>()) // none of their buttons is cut off
            QVERIFY(!bar->isVisible() || bar->sizeHint().width() <= bar->width());
        VERIFY_BELOW(user.window().minimumSizeHint().width(), 1280);
        VERIFY_BELOW(user.window().minimumSizeHint().height(), 680);
    }

    void aJumpIsSharp() {
        User user(step());
        user.press(Qt::Key_2);
        const double gap = 3 * user.view().projection().worldPerPixel();
        for (const double angle : {2.0, 3.5, 4.3, 5.1}) {
            VERIFY_BELOW(distance(user.colourAt((0.5 - gap) * std::cos(angle), (0.5 - gap) * std::sin(angle)), lowest),
                         35);
            VERIFY_BELOW(distance(user.colourAt((0.5 + gap) * std::cos(angle), (0.5 + gap) * std::sin(angle)), highest),
                         35);
        }
        user.hover(user.pixel(-0.8, 0.1));
        VERIFY_HAS(user.text("readout"), "plus   uₕ 1 ");
    }

    void theReadoutFollowsTheSolution() {
        User user(sceneOf("drawn", "minus.exact=3;plus.exact=3"));
        user.hover(user.pixel(0.1, 0.1));
        VERIFY_HAS(user.text("readout"), "minus   uₕ 3 ");
        user.workspace().document().edit("Edit", [](Scene& scene) { scene.sides[Minus].exact = "5"; });
        user.wait();
        VERIFY_HAS(user.text("readout"), "minus   uₕ 5 ");
    }

    /// The error is x (h - x) + y (h - y) in each square, whose mean is h^2 / 3. So is that of any stripe of the
    /// picture.
    void aFineMeshShowsNoMoire() {
        constexpr int stripes = 16;
        for (const int n : {257, 384, 512}) {
            const Sheet sheet =
                Result::of(sceneOf("circle-benchmark", by("ife", 1, n) + ";plus.beta=1;minus.exact=r^2;plus.exact=r^2"),
                           {})
                    .picture.domain;
            std::array<std::vector<double>, stripes> errors;
            for (Id k = 0; k < countOf(sheet.tiles.points); ++k)
                errors.at(static_cast<int>((sheet.tiles.points[k].x() + 1) / 2.001 * stripes))
                    .push_back(sheet.fields.error[k]);
            for (const std::vector<double>& stripe : errors)
                VERIFY_NEAR(asVector(stripe).mean() * 3 * n * n / 4, 1, 0.1);
        }
    }

    void aNarrowReadoutDropsWholeFields() {
        User user;
        user.window().resize(1280, 720);
        QTRY_COMPARE(user.window().width(), 1280);
        QTest::qWait(200);
        user.hover(user.pixel(-0.637, 0.173));
        const QString text = user.text("readout");
        VERIFY_HAS(text, "error");
        QVERIFY(text.count('(') == text.count(')'));
        VERIFY_BELOW(user.find("readout").fontMetrics().horizontalAdvance(text), user.find("readout").width() + 1);
    }

    void pickingFindsTheCellUnderThePointer() {
        User user(sceneOf("circle-benchmark", "mesh.n=32;method.degree=1"));
        for (const Id cell : {0, 63, 1000, 2047}) {
            const Point centre = user.result().model.mesh().centroid(cell);
            QTest::mouseClick(user.window().windowHandle(), Qt::LeftButton, {},
                              user.view().mapTo(&user.window(), user.pixel(centre.x(), centre.y()).toPoint()));
            user.wait();
            QCOMPARE(user.workspace().inspection()->cell(), cell);
        }
        VERIFY_BELOW(distance(user.colourAt(-0.32, 0.33), colours().side[Minus]) *
                         distance(user.colourAt(-0.32, 0.33), colours().cutSide[Minus]),
                     1);
    }

    void errorsAreSignedLockedOrLogarithmic() {
        User user(sceneOf("circle-linear", "mesh.n=8"));
        user.command("view error");
        const ColourScale free = *user.view().scale();
        QCOMPARE(free.min, -free.max);
        VERIFY_NEAR(free.max / user.result().errors->norms.max, 1, 0.2);
        const QColor over = user.colourAt(-0.86, -0.89); // a convex function lies below its interpolant
        VERIFY_ABOVE(over.red() - over.blue(), 30);
        user.command("lock range");
        user.click("finer");
        QVERIFY(*user.view().scale() == free);
        user.command("lock range");
        VERIFY_BELOW(user.view().scale()->max, free.max / 2);
        user.command("log scale");
        QVERIFY(user.view().scale()->logarithmic);
        user.command("view cell-error");
        VERIFY_NEAR(user.view().scale()->max,
                    *std::max_element(user.result().errors->perCell.begin(), user.result().errors->perCell.end()),
                    1e-9);
    }

    void withoutAnExactSolutionTheErrorIsAgainstAReference() {
        User user(sceneOf("inclusion"));
        user.command("view error");
        VERIFY_HAS(user.text("summary"), "against a reference");
        QVERIFY(user.view().scale().has_value());
        user.click("make exact");
        QCOMPARE(user.result().reference.label, "the exact solution");
    }

    void fluxLinesContoursAndSurfaces() {
        User user(sceneOf("inclusion", "minus.beta=1;boundary.value=x"));
        user.command("flux streamlines");
        const Segments lines = user.result().picture.fluxLines;
        VERIFY_ABOVE(countOf(lines), 1000);
        VERIFY_NEAR((lines[1] - lines[0]).normalized().x(), -1, 1e-6);
        user.command("flux arrows");
        QCOMPARE(countOf(user.result().picture.fluxLines), 22 * 22 * 6);
        user.command("view solution");
        user.command("edges");
        const QImage plain = user.view().grab().toImage();
        user.command("contours");
        QVERIFY(user.view().grab().toImage() != plain);
        user.command("surface");
        QVERIFY(!user.view().projection().isFlat());
        const QPointF centre =
            user.view().projection().ofStage(Point::Zero()); // u = x passes through the middle of the stage
        VERIFY_BELOW(user.view().pick(centre)->norm(), 0.02);
        user.drag({centre, centre + QPointF(40, 0)});
        VERIFY_NEAR(user.view().camera().azimuth, Camera{}.azimuth - 20, 1);
    }

    void twoMethodsShareACameraAndAScale() {
        User user(sceneOf("circle-linear", "method.name=fem;plus.beta=1000"));
        user.command("view error");
        user.command("compare");
        auto& second = user.find<FieldView>("second view");
        QCOMPARE(user.workspace().secondary().result()->model.scene.method.name, "ppife-free");
        user.choose("comparison.name", "cauchy");
        user.choose("comparison.degree", "degree 3");
        QVERIFY(second.isVisible() && *second.scale() == *user.view().scale());
        VERIFY_ABOVE(shareOf(second.grab().toImage(), {0xf7, 0xf7, 0xf7}, 3),
                     2 * shareOf(user.view().grab().toImage(), {0xb2, 0x18, 0x2b}, 3));
        VERIFY_BELOW(user.workspace().secondary().result()->errors->norms.max, 0.01 * second.scale()->max);
        user.view().setFocus();
        user.press(Qt::Key_Plus);
        QCOMPARE(second.camera().zoom, 1.25);
    }

    void threeDimensions() {
        User user(
            sceneOf("circle-linear", "interface.level_set=r - r0;minus.exact=0;plus.exact=1;method.name=ppife-free"));
        user.command("3d");
        QCOMPARE(user.result().model.mesh().dimension(), 3);
        VERIFY_NEAR(user.area(), 4 * pi / 3 * std::pow(pi / 6.28, 3), 1e-4);
        VERIFY_ABOVE(countOf(user.result().picture.cutCellFaces), 100);
        user.command("view solution");
        user.command("show interface");
        VERIFY_BELOW(distance(user.colourAt(-0.15, -0.42), lowest), 35);
        VERIFY_BELOW(distance(user.colourAt(-0.2, -0.56), highest), 35);
        user.drag({*user.view().sliceKnob(), *user.view().sliceKnob() + user.pixel(0, 0, 0.7) - user.pixel(0, 0, 0)});
        VERIFY_NEAR(user.workspace().display().slice.fraction, 0.85, 0.01);
        VERIFY_BELOW(distance(user.colourAt(-0.15, -0.42, 0.7), highest), 35);

        user.command("show slice");
        user.command("show interface");
        const Point onSphere = pi / 6.28 * user.view().projection().towardsViewer();
        user.clickAt(user.pixel(onSphere.x(), onSphere.y(), onSphere.z()));
        QVERIFY(user.workspace().inspection()->isCut());
        VERIFY_BELOW((user.result().model.mesh().centroid(user.workspace().inspection()->cell()) - onSphere).norm(),
                     0.25);
        for (const char* way : {"Pieces", "Slice across y", "Isosurfaces"}) {
            user.choose("inspector solid", way);
            VERIFY_BELOW(shareOf(user.find("shape view").grab().toImage(), colours().paper), 0.95);
        }
        const auto& list = user.find<QComboBox>("method.name");
        VERIFY_HAS(list.itemData(list.findData("least-squares"), MethodEditor::obstacleRole).toString(),
                   "has no 3D form");
        user.command("3d");
        VERIFY_NEAR(user.area(), pi * std::pow(pi / 6.28, 2), 1e-6);
    }

    void darkAndPresenting() {
        User user;
        const int usual = user.window().fontMetrics().height();
        user.command("dark");
        user.command("presentation");
        const bool large = user.find("summary").fontMetrics().height() > 1.25 * usual && user.window().isFullScreen();
        const QColor inside = user.view().grab().toImage().pixelColor(
            (user.pixel(0.09, 0.03) * user.window().devicePixelRatioF()).toPoint());
        user.command("presentation");
        user.command("dark");
        QVERIFY(large);
        VERIFY_BELOW(distance(inside, Colours::dark().side[Minus]), 3);
    }

    void theProgramTakesScreenshots() {
        const QTemporaryDir folder;
        const QString path = folder.filePath("shot.png");
        QCOMPARE(runWindow({"flux-jump", "--set", "minus.exact=0", "--set", "plus.exact=1", "--view", "solution",
                            "--inspect=-0.5,0.01", "--screenshot", path})
                     .first,
                 0);
        VERIFY_ABOVE(shareOf(QImage(path), highest, 30), 0.15);
        QCOMPARE(runWindow({"--set", "minus.beta=0", "--screenshot", path}).first, 2);
        QCOMPARE(runWindow({"--version"}, {"-u", "DISPLAY"}).first, 0);
    }

    void aScreenshotHasTheFormatOfItsSuffix() {
        const QTemporaryDir folder;
        for (const auto& [given, written, format] : {std::tuple{"a.jpg", "a.jpg", "jpeg"}, {"b", "b.png", "png"}}) {
            QCOMPARE(runWindow({"--screenshot", folder.filePath(given)}).first, 0);
            QFile file(folder.filePath(written));
            QVERIFY(file.open(QIODevice::ReadOnly));
            QCOMPARE(QImageReader::imageFormat(&file), QByteArray(format));
        }
        const auto [status, message] = runWindow({"--screenshot", folder.filePath("mesh.pdf")});
        QCOMPARE(status, 2);
        VERIFY_HAS(message, "cannot be saved as '.pdf'. End the name in .png, .jpg or .jpeg.");
        QVERIFY(!QFile::exists(folder.filePath("mesh.pdf")));
    }

    void theProgramExplainsAMissingDisplay() {
        for (const auto& [environment, word] :
             {std::pair{QStringList{"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY"}, "no display"},
              {{"QT_QPA_PLATFORM=offscreen"}, "X11"},
              {{"MESA_GL_VERSION_OVERRIDE=2.1"}, "OpenGL 3.2"}}) {
            const auto [status, message] = runWindow({"--screenshot", "/dev/null"}, environment);
            QCOMPARE(status, 1);
            VERIFY_HAS(message, word);
        }
        QCOMPARE(runWindow({"--screenshot", "/dev/null"}, {"QT_QPA_PLATFORM=wayland"}).first, 0);
    }
};

const Registration<Pictures> picturesSuite("window-pictures");

} // namespace
} // namespace ifelab::test

#include "pictures.moc"
