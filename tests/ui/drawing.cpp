#include "tests/ui/user.h"
#include "ui/style/theme.h"
#include "ui/tools/move_tool.h"

#include <QAction>
#include <QSlider>
#include <QToolButton>

namespace ifelab::test {
namespace {

std::vector<QPointF> loop(User& user, double centre, double radius) {
    std::vector<QPointF> path;
    for (int k = 0; k <= 62; ++k) // a little past its start, as a hand does
        path.push_back(user.pixel(centre + radius * std::cos(2 * pi * k / 60), radius * std::sin(2 * pi * k / 60)));
    return path;
}

/// The share of the squared error that lies in the cut cells.
double shareInCutCells(const Result& result) {
    double squares = 0;
    for (const Id cell : result.model.geometry().cutCells())
        squares += std::pow(result.errors->perCell[cell], 2);
    return squares / std::pow(result.errors->norms.l2, 2);
}

MoveTool& moveToolOf(User& user) {
    for (Tool* tool : user.window().findChildren<Tool*>())
        if (auto* move = dynamic_cast<MoveTool*>(tool))
            return *move;
    qFatal("There is no move tool");
}

class Sketching : public QObject {
    Q_OBJECT
private slots:
    void drawABlobDragItAndWatchTheError() {
        User user(sceneOf("drawn", "interface.level_set=x"));
        user.command("tool draw");
        user.drag(loop(user, 0, 0.5));
        QCOMPARE(countOf(user.scene().interface.curves), 1);
        VERIFY_BELOW(countOf(user.scene().interface.curves[0].points), 13);
        VERIFY_NEAR(user.area(), pi / 4, 0.02);
        VERIFY_BELOW(distance(user.colourAt(0.09, 0.03), colours().side[Minus]), 3);

        user.command("tool move");
        user.command("view error");
        const double before = user.result().errors->norms.l2;
        const int steps = user.workspace().document().history().count();
        User::hold(user.view(), {user.pixel(0, 0), user.pixel(0.1, 0), user.pixel(0.3, 0.1)});
        user.wait();
        QVERIFY(user.result().solution->probe({0.7, 0.1, 0}).minus); // solved while the button is still down
        QVERIFY(user.result().errors->norms.l2 != before);
        User::release(user.view(), user.pixel(0.3, 0.1));
        QCOMPARE(user.workspace().document().history().count(), steps + 1);

        user.type("mesh.n", "32");
        user.choose("method.name", "fem");
        user.choose("method.degree", "degree 1");
        const ErrorNorms standard = user.result().errors->norms;
        const double cutSquares = shareInCutCells(user.result()) * standard.l2 * standard.l2;
        user.choose("method.name", "ppife-free");
        const ErrorNorms immersed = user.result().errors->norms;
        VERIFY_BELOW(immersed.max, standard.max / 4);
        VERIFY_BELOW(shareInCutCells(user.result()) * immersed.l2 * immersed.l2, cutSquares / 20);
    }

    void theDrawToolStaysInHand() {
        User user(sceneOf("inclusion"));
        user.command("tool draw");
        user.drag(loop(user, -0.5, 0.3));
        user.drag(loop(user, 0.5, 0.3));
        VERIFY_NEAR(user.area(), 2 * pi * 0.09, 0.02);
    }

    void circlesEllipsesHolesAndOpenCurves() {
        User user(sceneOf("drawn", "interface.level_set=x"));
        user.command("tool circle");
        user.drag({user.pixel(0, 0), user.pixel(0.3, 0), user.pixel(0.7, 0)});
        VERIFY_NEAR(user.area(), pi * 0.49, 0.03);
        const double disc = user.area();
        user.command("tool ellipse");
        user.drag({user.pixel(-0.4, -0.2), user.pixel(0, 0), user.pixel(0.4, 0.2)});
        VERIFY_NEAR(disc - user.area(), pi * 0.08, 0.01);
        const double ring = user.area();
        user.command("tool draw");
        user.drag(
            {user.pixel(0.85, 0.5), user.pixel(0.85, 0), user.pixel(0.85, -0.5)}); // downwards, so minus is to the east
        QVERIFY(!user.scene().interface.curves.back().closed);
        VERIFY_NEAR(user.area() - ring, 0.3, 0.01);
    }

    void pointsArePlacedDraggedInsertedAndDeleted() {
        User user(sceneOf("drawn", "interface.level_set=x"));
        user.command("tool points");
        for (const auto& [x, y] : {std::pair{0.5, 0.0}, {0.0, 0.5}, {-0.5, 0.0}, {0.0, -0.5}, {0.5, 0.0}})
            user.clickAt(user.pixel(x, y));
        const auto points = [&] { return user.scene().interface.curves.at(0).points; };
        QVERIFY(user.scene().interface.curves.at(0).closed && points().size() == 4);
        user.drag({user.pixel(0.5, 0), user.pixel(0.6, 0), user.pixel(0.8, 0.1)});
        VERIFY_NEAR(points()[0][0], 0.8, 0.01);
        user.press(Qt::Key_Up);
        VERIFY_NEAR(points()[0][1], 0.1 + 2 * user.view().projection().worldPerPixel(), 0.005);
        user.clickAt(user.pixel(-0.35, 0.35), true);
        QCOMPARE(countOf(points()), 5);
        VERIFY_NEAR(points()[2][0], -0.35, 0.01);
        user.clickAt(user.pixel(0, -0.5));
        user.press(Qt::Key_Delete);
        QCOMPARE(countOf(points()), 4);
        VERIFY_ABOVE(points().back()[1], -0.1);
        user.press(Qt::Key_Z, Qt::ControlModifier);
        QCOMPARE(countOf(points()), 5);
    }

    void aCurveIsTurnedScaledAndDeleted() {
        User user(sceneOf("drawn", "interface.curves=[{points=[[0.6,0],[0,0.25],[-0.6,0],[0,-0.25]]}]"));
        const double area = user.area();
        user.clickAt(user.pixel(0.1, 0.05));
        user.drag({moveToolOf(user).frameKnobs(user.view().projection()).at(4), user.pixel(-0.5, 0)});
        VERIFY_NEAR(user.scene().interface.curves[0].points[0][1], 0.6, 0.01);
        VERIFY_NEAR(user.area(), area, 1e-3);
        const QPointF corner = moveToolOf(user).frameKnobs(user.view().projection()).at(1);
        user.drag({corner, (corner + user.pixel(0, 0)) / 2});
        VERIFY_NEAR(user.area(), area / 4, 5e-3);
        user.press(Qt::Key_Delete);
        QVERIFY(user.scene().interface.curves.empty());
        VERIFY_HAS(user.text("message"), "does not change sign");
    }

    void rectanglesAndPolygonsSnapAndJoin() {
        User user(sceneOf("inclusion", "mesh.n=12"));
        user.press(Qt::Key_A);
        user.press(Qt::Key_R);
        user.drag({user.pixel(-0.68, -0.32), user.pixel(0, 0), user.pixel(0.18, 0.35)});
        const std::vector<Point> vertices = user.result().model.mesh().vertices();
        const auto isOnVertices = [&](const Curve& curve) {
            return std::ranges::all_of(
                curve.points, [&](const auto& point) { return std::ranges::count(vertices, toPoint(point)) == 1; });
        };
        QVERIFY(isOnVertices(user.scene().interface.curves.at(0)));
        VERIFY_NEAR(user.area(), 5.0 / 9, 1e-14);
        QVERIFY(user.result().model.geometry().cutCells().empty());

        user.drag({user.pixel(-0.4, -0.1), user.pixel(-0.4, 0), user.pixel(-0.24, 0.07)});
        QVERIFY(isOnVertices(user.scene().interface.curves[0]));
        VERIFY_NEAR(user.scene().interface.curves[0].points[0][0], -0.5, 1e-15);
        user.press(Qt::Key_Down);
        QVERIFY(isOnVertices(user.scene().interface.curves[0]));

        user.command("tool polygon");
        for (const auto& [x, y] : {std::pair{0.01, 0.0}, {0.66, 0.01}, {0.66, 0.68}, {0.0, 0.01}})
            user.clickAt(user.pixel(x, y));
        QCOMPARE(user.scene().interface.curves.at(1).corners, (std::vector{0, 1, 2}));
        VERIFY_NEAR(user.area(), 5.0 / 9 + 2.0 / 9 - 1.0 / 18, 1e-12);
        user.press(Qt::Key_Z, Qt::ControlModifier);
        VERIFY_NEAR(user.area(), 5.0 / 9, 1e-14);
    }

    void handlesAreMadeSharpAndSmooth() {
        User user(sceneOf("inclusion", "interface.curves=[{points=[[0.6,0],[0,0.6],[-0.6,0],[0,-0.6]],spin=2}]"));
        const auto corners = [&] { return user.scene().interface.curves.at(0).corners; };
        QVERIFY(!user.find<QAction>("sharp").isEnabled());
        user.clickAt(user.pixel(0.1, 0.05));
        user.command("sharp");
        VERIFY_NEAR(user.area(), 0.72, 1e-9);
        user.clickAt(user.pixel(0.3, 0.3), true);
        QCOMPARE(corners(), (std::vector{0, 1, 2, 3, 4}));
        VERIFY_NEAR(user.area(), 0.72, 1e-9);
        user.clickAt(user.pixel(-0.6, 0));
        QVERIFY(user.find<QAction>("sharp").isChecked());
        user.press(Qt::Key_K);
        QCOMPARE(corners(), (std::vector{0, 1, 2, 4}));
        VERIFY_ABOVE(user.area(), 0.8);
        user.clickAt(user.pixel(0.6, 0), true);
        QCOMPARE(corners(), (std::vector{0, 1, 3}));
        QCOMPARE(user.scene().interface.curves[0].spin, 2.0);
        user.press(Qt::Key_Z, Qt::ControlModifier);
        user.press(Qt::Key_Z, Qt::ControlModifier);
        VERIFY_NEAR(user.area(), 0.72, 1e-9);
    }

    void aSketchedSquareJoinsABlob() {
        User user(sceneOf("inclusion"));
        user.command("tool draw");
        user.drag(loop(user, 0, 0.4));
        user.drag(
            {user.pixel(0, 0), user.pixel(0.7, 0), user.pixel(0.7, 0.7), user.pixel(0, 0.7), user.pixel(0, 0.02)});
        QCOMPARE(user.scene().interface.curves.at(1).corners, (std::vector{0, 1, 2, 3}));
        VERIFY_NEAR(user.area(), 0.49 + 0.75 * pi * 0.16, 0.02);
        QVERIFY(user.result().model.problem().drawingFaults.empty());
    }

    void anUnknownNameBecomesASliderThatPlays() {
        User user;
        user.type("interface.level_set", "x^2 + y^2 = radius^2");
        VERIFY_HAS(user.text("interface.level_set message"), "Unknown name 'radius'");
        user.click("interface.level_set offer");
        VERIFY_NEAR(user.area(), pi / 4, 1e-9);
        user.find("radius slider").setFocus();
        user.press(Qt::Key_End);
        VERIFY_NEAR(user.area(), pi, 1e-9);
        QTest::mouseClick(&user.find("radius play"), Qt::LeftButton);
        QTRY_VERIFY_WITH_TIMEOUT(user.area() < 2.9, 60'000);
        user.click("radius play");
        user.press(Qt::Key_Z, Qt::ControlModifier);
        VERIFY_NEAR(user.area(), pi, 1e-9);
    }

    void aTinyFeatureIsMarkedAndAFinerMeshOffered() {
        User user(
            sceneOf("inclusion", "mesh.n=8;boundary.value=x;interface.level_set=hypot(x - 0.2, y - 0.07) - 0.04"));
        VERIFY_HAS(user.text("message"), "finer than the mesh");
        user.command("view mesh");
        const QColor marked = user.colourAt(0.09, 0.03);
        VERIFY_ABOVE(marked.red() - marked.green(), 60);
        user.click("second remedy");
        user.click("second remedy");
        QCOMPARE(user.scene().mesh.n, 32);
        QCOMPARE(user.text("message"), "");
    }
};

const Registration<Sketching> sketchingSuite("window-drawing");

} // namespace
} // namespace ifelab::test

#include "drawing.moc"
