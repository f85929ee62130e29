#include "tests/ui/user.h"
#include "ui/panels/method_editor.h"
#include "ui/style/theme.h"
#include "ui/views/playground_view.h"
#include "ui/views/plot.h"
#include "ui/views/shape_view.h"

#include <QtWidgets>

namespace ifelab::test {
namespace {

void openTab(User& user, int index) {
    QTabBar* bar = user.find<QTabWidget>("inspector details").tabBar();
    QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(index).center());
}

Vector shownValues(User& user) {
    const ShapePicture& picture = *user.find<ShapeView>("shape view").picture();
    return picture.sheet.values.col(picture.column);
}

/// The share of the pixels below the legend that have a tint's hue, in light or in shade.
double shareOfHue(const QImage& image, const QColor& tint) {
    constexpr int legendHeight = 45;
    double count = 0;
    for (int y = legendHeight; y < image.height(); ++y)
        for (int x = 0; x < image.width(); ++x)
            if (const QColor pixel = image.pixelColor(x, y); pixel.saturation() > 70)
                count += std::abs(pixel.hue() - tint.hue()) < 8 ? 1 : 0;
    return count / image.width() / image.height();
}

class Inspector : public QObject {
    Q_OBJECT
private slots:
    /// Adjerid, Guo and Lin, Figures 3-7.
    void sixQuadraticFunctionsAndTheJumpOfOne() {
        User user(sceneOf("circle-benchmark", "mesh.n=10"));
        user.choose("method.name", "least-squares");
        user.choose("method.degree", "degree 2");
        user.choose("method.recipe", "published");
        user.clickAt(user.pixel(-0.45, 0.05));
        QVERIFY(user.workspace().inspection()->isCut());
        auto& thumbnails = user.find<QListWidget>("thumbnails");
        QCOMPARE(thumbnails.count(), 6);
        std::vector<QImage> seen;
        for (int k = 5; k >= 0; --k) {
            QTest::mouseClick(thumbnails.viewport(), Qt::LeftButton, {},
                              thumbnails.visualItemRect(thumbnails.item(k)).center());
            user.wait();
            VERIFY_HAS(user.text("inspector caption"), QString("Function %1 of 6").arg(k + 1));
            VERIFY_ABOVE(shownValues(user).maxCoeff(), 0.999);
            const QImage picture = user.find("shape view").grab().toImage();

            VERIFY_ABOVE(shareOfHue(picture, Colours::light().cutSide[Minus]), 0.01);
            VERIFY_ABOVE(shareOfHue(picture, Colours::light().cutSide[Plus]), 0.002);
            QVERIFY(std::find(seen.begin(), seen.end(), picture) == seen.end());
            seen.push_back(picture);
        }
        openTab(user, 2);
        const QVector<QPointF> jump = user.find<Plot>("jump plot").data().series.back().points;
        VERIFY_ABOVE(countOf(jump), 50);
        // A kink along the chord would jump by the arc's sagitta, 0.12^2 / (8 x 0.5), times a slope of up to 3 / h.
        for (const QPointF& point : jump)
            VERIFY_BELOW(std::abs(point.y()), 0.0036 * 15);
        int zeros = 0;
        for (int k = 1; k < jump.size(); ++k)
            zeros += jump[k - 1].y() * jump[k].y() < 0 ? 1 : 0;
        QCOMPARE(zeros, 2); // as in their Figure 6

        user.drag({{100, 100}, {160, 110}}, &user.find("shape view"));
        QVERIFY(user.find("shape view").grab().toImage() != seen.back());
    }

    void standardDifferenceGlobalAndPolynomials() {
        User user(sceneOf("circle-linear", "mesh.n=2;plus.beta=3;interface.level_set=x - 0.5"));
        user.clickAt(user.pixel(0.8, 0.2));
        user.choose("inspector mode", "Difference");
        VERIFY_NEAR(shownValues(user).minCoeff(), -0.25, 1e-9); // 1 - 1.5x against 1 - x, at x = 1/2
        user.choose("inspector mode", "Global");
        VERIFY_HAS(user.text("inspector caption"), "on 6 cells; jumps");
        openTab(user, 1);
        VERIFY_HAS(user.text("polynomials"), "v_1^+ = 0.5 - 0.5 X");
        user.click("copy text");
        VERIFY_HAS(QApplication::clipboard()->text(), "minus:  1 - 1.5*X\n\nplus:  0.5 - 0.5*X");
        user.click("copy latex");
        VERIFY_HAS(QApplication::clipboard()->text(), "v_{1}^{+} &= 0.5 - 0.5 X");
        openTab(user, 3);
        VERIFY_HAS(user.text("numbers"), ">0.375<");
    }

    void overlaysAreDrawn() {
        User user(sceneOf("circle-benchmark", "mesh.n=8"));
        user.click("zoom to cell");
        for (const char* overlay : {"overlay quadrature", "overlay normals", "overlay fictitious-element"}) {
            const QImage before = user.view().grab().toImage();
            user.command(overlay);
            QVERIFY2(user.view().grab().toImage() != before, overlay);
        }
    }

    /// Adjerid, Guo and Lin, Tables 1-2.
    void shrinkACutInThePlayground() {
        User user(sceneOf("circle-quintic", "mesh.n=10;mesh.diagonal=falling;plus.beta=5;method.recipe=published;"
                                            "method.conditions=normal;method.extension=0.3"));
        user.clickAt(user.pixel(-0.55, 0.05));
        user.click("playground");
        const auto condition = [&](int series) {
            return user.find<Plot>("playground history").data().series.at(series).points.back().y();
        };
        VERIFY_NEAR(condition(0) / 1.7675e3, 1, 0.1);
        VERIFY_NEAR(condition(1) / 7.1557e3, 1, 0.1);
        auto& view = user.find<PlaygroundView>("playground view");
        for (const int end : {3, 4}) {
            const QPointF corner = view.projection()(Point(-0.4, 0, 0));
            user.drag({view.handles()[end], corner + 0.25 * (view.handles()[end] - corner)}, &view);
        }
        VERIFY_ABOVE(condition(1), 1e5);
        VERIFY_BELOW(condition(0), condition(1) / 5);
        const double before = condition(0);
        user.find("playground contrast").setFocus();
        user.press(Qt::Key_PageUp);
        VERIFY_ABOVE(condition(0), 10 * before);
        user.drag({view.handles()[0], view.handles()[0] + QPointF(-15, 15)}, &view);
        VERIFY_BELOW(user.workspace().playground()->corners[0].x(), -0.605);
        QVERIFY(!user.workspace().document().isModified());
        user.click("leave playground");
        QVERIFY(user.view().isVisible());
    }

    /// Li and Yang, Figures 6 and 23.
    void twoPatchesOnAVoronoiMesh() {
        User user(sceneOf("flux-jump"));
        user.choose("mesh.kind", "Voronoi");
        user.command("overlay nodes"); // whose numbers would cover the colours
        user.clickAt(user.pixel(-0.354, 0.354));
        const Inspection& cell = *user.workspace().inspection();
        QVERIFY(cell.isCut());
        QCOMPARE(cell.functionCount(), 18);
        int hosts = 0;
        for (const Overlay& overlay : cell.construction().overlays) {
            if (overlay.kind != Overlay::Kind::Host)
                continue;
            const Point inside = (Box::around(overlay.points).centre() + overlay.points[0]) / 2;
            VERIFY_BELOW(distance(user.colourAt(inside.x(), inside.y()), colours().strongSide[overlay.side]), 70);
            ++hosts;
        }
        QCOMPARE(hosts, 2);
        const auto& list = user.find<QComboBox>("method.name");
        VERIFY_HAS(list.itemData(list.findData("cauchy"), MethodEditor::obstacleRole).toString(), "needs triangles");
    }
};

const Registration<Inspector> inspectorSuite("window-inspector");

} // namespace
} // namespace ifelab::test

#include "inspector.moc"
