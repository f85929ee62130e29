#include "core/drawing/drawn_distance.h"
#include "core/drawing/polyharmonic.h"
#include "core/drawing/spline.h"
#include "core/drawing/stroke.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

Curve ring(double radius, double turn, int count = 16) {
    Curve curve;
    for (int k = 0; k < count; ++k)
        curve.points.push_back(
            {radius * std::cos(turn * 2 * pi * k / count), radius * std::sin(turn * 2 * pi * k / count)});
    return curve;
}

Model drawnModel(const std::vector<Curve>& curves, const std::string& settings = "mesh.n=24") {
    Scene scene = sceneOf("drawn", settings);
    scene.interface.curves = curves;
    return makeModel(scene);
}

double areaInside(const Model& model) {
    return measuresOf(model.geometry()).sides[Minus];
}

class DrawnCurves : public QObject {
    Q_OBJECT
private slots:
    void curvesGiveTheirRegions() {
        for (const auto& [curves, area] : std::vector<std::pair<std::vector<Curve>, double>>{
                 {{ring(0.6, 1)}, pi * 0.36},
                 {{ring(0.6, -1)}, pi * 0.36},
                 {{ring(0.7, 1), ring(0.3, 1)}, pi * 0.4},
                 {{ring(0.6, 1, 500)}, pi * 0.36},
                 {{{{{0.2, -0.1}, {0.2, 0.1}}, false}}, 2.4},
                 {{{{{0.2, 0.1}, {0.2, -0.1}}, false}}, 1.6},
                 {{{{{0.3, -1}, {0.3, 1}}, false}, {{{-0.3, 1}, {-0.3, -1}}, false}}, 1.2},
                 {{{{{0.8, -1}, {0.8, 1}}, false}, ring(0.4, 1)}, 3.6 - pi * 0.16}}) {
            const Model model = drawnModel(curves);
            VERIFY_NEAR(areaInside(model), area, 5e-4);
            QVERIFY2(model.warnings.empty(), model.warnings.empty() ? "" : model.warnings[0].message.c_str());
        }
    }

    void theInterfacePassesThroughTheHandles() {
        const Curve letterC{{{0.6, 0.5},
                             {0, 0.75},
                             {-0.7, 0},
                             {0, -0.75},
                             {0.6, -0.5},
                             {0.5, -0.3},
                             {0, -0.4},
                             {-0.35, 0},
                             {0, 0.4},
                             {0.5, 0.3}}};
        const Curve speck{{{0.1, 0}, {0.04, 0.03}, {0, 0.1}, {-0.04, 0.03}, {-0.1, 0}, {0, -0.06}}};
        for (const Curve& curve : {letterC, speck}) {
            const Model model = drawnModel({curve});
            QVERIFY(model.problem().drawingFaults.empty());
            for (const auto& [x, y] : curve.points) {
                const Sample sample = model.problem().levelSet->at({x, y, 0});
                VERIFY_BELOW(std::abs(sample.value) / sample.gradient.norm(), 2e-5);
            }
        }
    }

    void doubtfulDrawingsAreFlagged() {
        const Model eight = drawnModel({{{{-0.6, -0.4}, {0.6, 0.4}, {0.6, -0.4}, {-0.6, 0.4}}}});
        QVERIFY(warns(eight.warnings, "under-resolved"));
        QVERIFY(std::binary_search(eight.underResolved.begin(), eight.underResolved.end(),
                                   eight.mesh().locate(eight.problem().drawingFaults.at(0).at)));
        VERIFY_BELOW(eight.problem().drawingFaults[0].at.norm(), 0.01);
        const Model twoPoints = drawnModel({{{{-0.5, 0}, {0.5, 0}}}});
        QVERIFY(warns(twoPoints.warnings, "under-resolved"));
        VERIFY_NEAR(areaInside(twoPoints), pi / 4, 1e-3);
    }

    void drawingsExtrudeAndRevolve() {
        const std::string solid = "domain.min=[-1,-1,-1];domain.max=[1,1,1];method.degree=1;mesh.n=6";
        VERIFY_NEAR(areaInside(drawnModel({ring(0.6, 1)}, solid)), 2 * pi * 0.36, 1e-3);
        VERIFY_NEAR(areaInside(drawnModel({ring(0.6, 1)}, solid + ";interface.solid=revolved")), 4 * pi / 3 * 0.216,
                    1e-3);
    }

    void aShakyStrokeBecomesAFewHandles() {
        std::vector<Point> stroke(300);
        for (int k = 0; k < countOf(stroke); ++k)
            stroke[k] =
                (0.5 + 0.004 * std::sin(1.7 * k)) * Point(std::cos(2 * pi * k / 300), std::sin(2 * pi * k / 300), 0);
        const Curve curve = fitStroke(stroke, true, 0.01);
        VERIFY_BELOW(countOf(curve.points), 9);
        VERIFY_NEAR(areaInside(drawnModel({curve})), pi / 4, 0.015);
    }

    void theDistanceFromTwoCircles() {
        Curve moved = ring(0.25, 1, 64);
        for (std::array<double, 2>& point : moved.points)
            point[0] += 0.8;
        const Box box{{-2, -2, 0}, {2, 2, 0}};
        const DrawnDistance distance(DrawnRegion({Path(ring(0.5, 1, 64)), Path(moved)}, box), box);
        for (int k = 0; k < 200; ++k) {
            const Point point(0.3 + std::sin(1.7 * k), 0.8 * std::cos(2.3 * k), 0);
            PlaneFunction::Jet jet{};
            distance.evaluate(point.x(), point.y(), 1, jet);
            VERIFY_NEAR(jet[0], std::min(point.norm() - 0.5, (point - Point(0.8, 0, 0)).norm() - 0.25), 1e-6);
        }
    }

    void thePolyharmonicFitTakesItsValues() {
        const Vector xs = Vector::LinSpaced(141, -1.4, 1.4);
        for (const Vector& ys : {xs, Vector(Vector::LinSpaced(41, -0.4, 0.4))}) {
            const auto nodeOf = [&](Id k) { return std::pair{k / 2, (k % 2 * 17 + k / 2 * (k / 2)) % countOf(ys)}; };
            std::vector<Point> places;
            Vector rough(280);
            Vector quadratic(280);
            for (Id k = 0; k < 280; ++k) {
                const Point& place = places.emplace_back(xs[nodeOf(k).first], ys[nodeOf(k).second], 0);
                rough[k] = 0.01 * std::sin(2.3 * k);
                quadratic[k] = 1 + place.x() * place.y();
            }
            const Matrix values = Polyharmonic(places, rough).onGrid(xs, ys);
            for (Id k = 0; k < 280; ++k)
                VERIFY_NEAR(values(nodeOf(k).first, nodeOf(k).second), rough[k], 1e-8);
            const Polyharmonic saddle(places, quadratic);
            VERIFY_BELOW(((saddle.onGrid(xs, ys) - xs * ys.transpose()).array() - 1).abs().maxCoeff(), 1e-10);
            VERIFY_NEAR(saddle.onGrid(xs.tail(1), ys.head(1))(0, 0), 1 + 1.4 * ys[0], 1e-10);
        }
    }

    void aSplineFollowsAndEnclosesAWave() {
        const Vector xs = Spline::samplePlaces(-1, 1, 64);
        const Vector ys = Spline::samplePlaces(0, 1, 40);
        const Spline spline({{-1, 0, 0}, {1, 1, 0}},
                            Vector((3 * xs.array()).sin()) * Vector(ys.array().exp()).transpose());
        for (int k = 0; k < 200; ++k) {
            const double x = 0.9 * std::sin(1.7 * k);
            const double y = 0.5 + 0.4 * std::cos(2.3 * k);
            const double value = std::sin(3 * x) * std::exp(y);
            const double slope = 3 * std::cos(3 * x) * std::exp(y);
            const Spline::Jet exact{value, slope, value, -9 * value, slope, value};
            Spline::Jet jet{};
            spline.evaluate(x, y, Spline::jetSize, jet);
            const std::array<Interval, 3> bounds = spline.enclose({x - 0.05, x}, {y, y + 0.05});
            for (int entry = 0; entry < Spline::jetSize; ++entry)
                VERIFY_NEAR(jet[entry], exact[entry], entry < 3 ? 1e-4 : 1e-2);
            for (int entry = 0; entry < 3; ++entry)
                QVERIFY(bounds[entry].low <= jet[entry] && jet[entry] <= bounds[entry].high &&
                        bounds[entry].radius() < 1);
        }
    }
};

const Registration<DrawnCurves> drawnCurvesSuite("drawn-curves");

} // namespace
} // namespace ifelab::test

#include "drawn_curves.moc"
