// Regions and holes, as a person makes and changes them in the window.

#include "core/editing/region_edits.h"
#include "tests/ui/user.h"
#include "ui/style/material_colours.h"
#include "ui/tracing/tracer.h"

#include <QListWidget>
#include <QPainter>

namespace ifelab::test {
namespace {

void drawCircleAndChooseIt(User& user, double x, double y, double radius) {
    user.command("tool circle");
    user.drag({user.pixel(x, y), user.pixel(x + radius / 2, y), user.pixel(x + radius, y)});
    user.clickAt(user.pixel(x, y));
}

double areaOfRegion(User& user, std::size_t region) {
    return measuresOf(user.result().model.geometry()).sides.at(sideOfRegion(region));
}

class Regions : public QObject {
    Q_OBJECT
private slots:
    void aDrawnHoleLeavesTheTypedInterface() {
        User user(sceneOf("inclusion", "interface.level_set=r - 0.3;mesh.n=16"));
        drawCircleAndChooseIt(user, 0.6, 0.6, 0.25);
        user.command("make hole");
        QCOMPARE(user.scene().interface.levelSet, std::string("r - 0.3"));
        VERIFY_NEAR(areaOfRegion(user, 0), pi / 16, 0.01);
        QVERIFY(std::isnan(user.result().solution->probe({0.6, 0.6, 0}).value));
        user.choose("regions.hole 1.surface.kind", "Held");
        user.type("regions.hole 1.surface.value", "7");
        VERIFY_NEAR(user.result().solution->probe({0.6, 0.86, 0}).value, 7, 0.6);

        user.drag({user.pixel(0.6, 0.6), user.pixel(0.5, 0.3), user.pixel(0.3, 0)});
        VERIFY_NEAR(areaOfRegion(user, 0), pi / 16, 0.01);
        VERIFY_BELOW(user.area(), pi * 0.09 - 0.05);
        user.press(Qt::Key_Delete);
        QVERIFY(user.scene().regions.empty());
    }

    void materialsHaveNamesColoursDataAndAnOrder() {
        User user(sceneOf("conductivity"));
        user.workspace().setDisplay(&Display::quantity, Quantity::Mesh);
        user.command("add region");
        user.type("regions.material 1.level_set", "-x - 2");
        user.type("regions.material 1.beta", "3");
        user.type("regions.name", "glass");
        VERIFY_NEAR(user.result().outflow.value().conductivity.value(), 3, 1e-9);
        VERIFY_BELOW(distance(user.colourAt(-0.52, 0.77), tintsOf(user.scene(), sideOfRegion(0)).plain), 6);

        user.command("add region");
        user.type("regions.material 1.level_set", "x");
        user.type("regions.material 1.beta", "6");
        VERIFY_NEAR(user.result().outflow.value().conductivity.value(), 4, 1e-9);
        user.type("regions.name", "glass");
        QCOMPARE(user.scene().regions[1].name, std::string("material 1"));
        user.type("regions.name", "steel");

        const std::string colour = colourOf(user.scene(), 1);
        user.click("region earlier");
        VERIFY_NEAR(user.result().outflow.value().conductivity.value(), 3, 1e-9);
        QCOMPARE(colourOf(user.scene(), 0), colour);
        user.click("remove region");
        QCOMPARE(user.find<QListWidget>("regions").count(), 1);
        QCOMPARE(user.scene().regions[0].name, std::string("glass"));
    }

    void theInspectorShowsAllPiecesOfAJunction() {
        User user(sceneOf("three-grains"));
        user.clickAt(user.pixel(0.08, 0.06));
        QTRY_VERIFY(user.text("inspector title").contains("in 3 pieces"));
        QTRY_COMPARE(user.find<QListWidget>("thumbnails").count(), 18);
        user.workspace().setFocus(&Focus::page, InspectorPage::Formulas);
        VERIFY_HAS(user.text("polynomials"), "third");
    }

    /// A black disc overlaps a grey one. Its soft rim against the white must not become a grey film.
    void eachGreyLevelBecomesARegion() {
        QImage picture(400, 400, QImage::Format_RGB32);
        picture.fill(Qt::white);
        QPainter painter(&picture);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(Qt::NoPen);
        for (const auto& [shade, x] : {std::pair{128, 160}, {0, 240}}) {
            painter.setBrush(QColor(shade, shade, shade));
            painter.drawEllipse(QPointF(x, 200), 80, 80);
        }
        painter.end();
        const Trace trace = Tracer(picture, {}).trace({.greyLevels = 3});
        QCOMPARE(trace.curves.size(), 2U);
        const Measures found =
            measuresOf(makeModel(withTracedRegions(sceneOf("conductivity"), trace.levels)).geometry());
        const double lens = 0.16 * (2 * pi / 3 - std::sqrt(3) / 2);
        VERIFY_NEAR(found.sides[sideOfRegion(0)], pi * 0.16 - lens, 0.005);
        VERIFY_NEAR(found.sides[sideOfRegion(1)], pi * 0.16, 0.005);
    }
};

const Registration<Regions> regionsSuite("window-regions");

} // namespace
} // namespace ifelab::test

#include "regions.moc"
