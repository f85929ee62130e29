#include "core/drawing/path.h"
#include "core/drawing/stroke.h"
#include "core/editing/interface_edits.h"
#include "core/mesh/generate.h"
#include "core/mesh/snap.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace ifelab::test {
namespace {

constexpr double screenPixel = 0.004;

/// Through these points, with a sway and a tremor, on whole pixels. `lag` rounds the turns.
std::vector<Point> byHand(const std::vector<Point>& route, int seed, double lag = 0.5) {
    std::vector<Point> stroke;
    Point hand = route.front();
    double way = seed;
    for (std::size_t k = 1; k < route.size(); ++k) {
        const int steps = 1 + static_cast<int>((route[k] - route[k - 1]).norm() / 0.012);
        for (int step = 0; step < steps; ++step) {
            way += (route[k] - route[k - 1]).norm() / steps;
            hand = lag * hand + (1 - lag) * (route[k - 1] + (route[k] - route[k - 1]) * step / steps);
            const Point sway(std::sin(9 * way) + 0.4 * std::sin(71 * way), std::cos(7 * way) + 0.4 * std::sin(93 * way),
                             0);
            stroke.emplace_back(screenPixel * (hand / screenPixel + 1.2 * sway).array().round());
        }
    }
    return stroke;
}

double distanceFromHandles(const Curve& curve, const Point& point) {
    double nearest = infinity;
    for (const int corner : curve.corners)
        nearest =
            std::min(nearest, std::hypot(curve.points[corner][0] - point.x(), curve.points[corner][1] - point.y()));
    return nearest;
}

class Strokes : public QObject {
    Q_OBJECT

private slots:
    void aSketchedPolygonKeepsItsCorners() {
        const std::vector<Point> square{{-0.5, -0.5, 0}, {0.5, -0.5, 0}, {0.5, 0.5, 0}, {-0.5, 0.5, 0}};
        const std::vector<Point> triangle{{-0.6, -0.4, 0}, {0.6, -0.3, 0}, {0, 0.6, 0}};
        const std::vector<Point> letterT{{-0.1, -0.6, 0}, {0.1, -0.6, 0}, {0.1, 0.4, 0},  {0.5, 0.4, 0},
                                         {0.5, 0.6, 0},   {-0.5, 0.6, 0}, {-0.5, 0.4, 0}, {-0.1, 0.4, 0}};
        for (const std::vector<Point>& corners : {square, triangle, letterT}) {
            for (int seed = 0; seed < 12; ++seed) {
                std::vector<Point> route = corners;
                route.push_back(corners[0]);
                if (seed % 2 == 1) // from the middle of a side
                    route.push_back(route[0] = (corners[0] + corners[1]) / 2);
                const Curve curve = fitSketch(byHand(route, seed), screenPixel);
                QVERIFY(curve.closed);
                QCOMPARE(curve.corners.size(), corners.size());
                QCOMPARE(curve.points.size(), corners.size());
                for (const Point& corner : corners)
                    VERIFY_BELOW(distanceFromHandles(curve, corner), 0.04);
            }
        }
    }

    void aSketchedBlobStaysSmooth() {
        for (int seed = 0; seed < 60; ++seed) {
            const double radius = 0.1 + 0.01 * seed;
            std::vector<Point> route;
            for (int k = 0; k <= 92 + seed % 13; ++k) { // short of its start or past it, and off to a side
                const double angle = 2 * pi * k / 100 + seed;
                const double reach = radius * (1 + 0.12 * std::sin(2 * angle + seed) + 0.06 * std::cos(3 * angle) +
                                               0.0015 * k * std::sin(seed));
                route.emplace_back(reach * std::cos(angle), 0.8 * reach * std::sin(angle), 0);
            }
            const Curve curve = fitSketch(byHand(route, seed), screenPixel);
            QVERIFY2(curve.closed && curve.corners.empty() && curve.points.size() < 20,
                     qPrintable(QString::number(seed)));
        }
    }

    void aSketchedHeartHasTwoCorners() {
        const Curve heart{{{0, 0.35},
                           {0.2, 0.6},
                           {0.5, 0.6},
                           {0.65, 0.3},
                           {0.45, -0.2},
                           {0, -0.65},
                           {-0.45, -0.2},
                           {-0.65, 0.3},
                           {-0.5, 0.6},
                           {-0.2, 0.6}},
                          true,
                          {0, 5}};
        for (int seed = 0; seed < 10; ++seed) {
            const Curve curve = fitSketch(byHand(Path(heart).polyline(8), seed), screenPixel);
            QCOMPARE(countOf(curve.corners), 2);
            VERIFY_BELOW(distanceFromHandles(curve, {0, 0.35, 0}) + distanceFromHandles(curve, {0, -0.65, 0}), 0.06);
        }
    }

    void aStraightRunMayPassSmoothlyIntoABend() {
        std::vector<Point> letterU{{-0.3, 0.8, 0}};
        for (int k = 0; k <= 30; ++k)
            letterU.emplace_back(-0.3 * std::cos(pi * k / 30), -0.3 - 0.3 * std::sin(pi * k / 30), 0);
        letterU.emplace_back(0.3, 0.8, 0);
        const Curve curve = fitStroke(letterU, false, 0.015);
        QVERIFY(isStraight(curve, 0) && isStraight(curve, countOf(curve.points) - 2));
        QCOMPARE(countOf(curve.corners), 4);
        VERIFY_NEAR(curve.points[1][1], -0.3, 0.08);
    }

    void cornersFollowTheirPoints() {
        Curve curve = withCorner(rectangleCurve({1, 1, 0}, {0, 0, 0}), 2, false);
        curve.spin = 2;
        curve = withPointAfter(withPointAfter(curve, 1, {1, 0.5}), 0, {0.5, 0});
        QCOMPARE(curve.corners, (std::vector{0, 1, 2, 5}));
        curve = withoutPoint(withoutPoint(curve, 3), 0);
        QCOMPARE(curve.corners, (std::vector{0, 1, 3}));
        QCOMPARE(curve.spin, 2.0);
    }

    void snappingIsExact() {
        const std::shared_ptr<const Mesh> mesh = makeMesh({}, {.n = 6});
        const double third = mesh->vertices()[4].x();
        QVERIFY(snapToMesh(*mesh, {0.35, 0.32, 0}, 0.04) == Point(third, third, 0));
        QVERIFY(snapToMesh(*mesh, {0.34, 0.17, 0}, 0.04) == Point(third, 0.17, 0));
        QVERIFY(snapToMesh(*mesh, {1.01, 0.17, 0}, 0.04) == Point(1, 0.17, 0));
        const Point onDiagonal = snapToMesh(*mesh, {0.16, 0.17, 0}, 0.04).value_or(Point::UnitX());
        QVERIFY(onDiagonal.x() == onDiagonal.y());
        QVERIFY(!snapToMesh(*mesh, {0.25, 0.1, 0}, 0.04));
    }
};

const Registration<Strokes> strokesSuite("strokes");

} // namespace
} // namespace ifelab::test

#include "strokes.moc"
