#include "core/drawing/drawing.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

namespace ifelab::test {
namespace {

Curve polygonThrough(const std::vector<std::array<double, 2>>& points, bool closed = true) {
    Curve curve{points, closed};
    for (int k = 0; k < countOf(points); ++k)
        curve.corners.push_back(k);
    return curve;
}

Curve oblong(double left, double bottom, double right, double top) {
    return polygonThrough({{left, bottom}, {right, bottom}, {right, top}, {left, top}});
}

Curve discAt(double x, double y, double radius, int count = 32) {
    Curve curve;
    for (int k = 0; k < count; ++k)
        curve.points.push_back({x + radius * std::cos(2 * pi * k / count), y + radius * std::sin(2 * pi * k / count)});
    return curve;
}

Curve heartShape() {
    return {{{0, 0.35},
             {0.2, 0.6},
             {0.5, 0.6},
             {0.65, 0.3},
             {0.45, -0.15},
             {0, -0.65},
             {-0.45, -0.15},
             {-0.65, 0.3},
             {-0.5, 0.6},
             {-0.2, 0.6}},
            true,
            {0, 5}};
}

Scene sceneWith(const std::vector<Curve>& curves, const std::string& settings) {
    Scene scene = sceneOf("drawn", settings);
    scene.interface.curves = curves;
    return scene;
}

struct Figure {
    const char* name;
    std::vector<Curve> curves;
    double area;
    double length;
};

class DrawnCorners : public QObject {
    Q_OBJECT

    static void verifyFigures(const std::vector<Figure>& figures, double areaTolerance) {
        for (const Figure& figure : figures) {
            for (const int n : {8, 11}) { // the first has many of the corners on its vertices
                const Model model = makeModel(sceneWith(figure.curves, by("fem", 1, n)));
                const auto measures = measuresOf(model.geometry());
                QVERIFY2(std::abs(measures.sides[Minus] - figure.area) < areaTolerance,
                         mismatch(figure.name, measures.sides[Minus], "an area of", figure.area));
                QVERIFY2(std::abs(measures.interface - figure.length) < 5e-4,
                         mismatch(figure.name, measures.interface, "a length of", figure.length));
                QVERIFY2(model.problem().drawingFaults.empty(), figure.name);
            }
        }
    }

private slots:
    void straightSidesAreExact() {
        verifyFigures(
            {{"square", {oblong(-0.5, -0.5, 0.5, 0.25)}, 0.75, 3.5},
             {"clockwise ell",
              {polygonThrough({{-0.6, 0.6}, {-0.1, 0.6}, {-0.1, 0}, {0.5, 0}, {0.5, -0.5}, {-0.6, -0.5}})},
              0.85,
              4.4},
             {"along diagonals", {polygonThrough({{-0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}})}, 0.5, 2 + std::sqrt(2)},
             {"thin wedge",
              {polygonThrough({{-0.7, 0.03}, {0.7, 0.03}, {-0.7, 0.05}})},
              0.014,
              1.42 + std::hypot(1.4, 0.02)},
             {"repeated points", {{{{0, 0}, {0.3, 0}, {0.3, 0}, {0, 0.4}, {0, 0}}, true, {2, 3, 4}}}, 0.06, 1.2},
             {"many corners",
              {polygonThrough(discAt(0, 0, 0.6, 90).points)},
              16.2 * std::sin(pi / 45),
              108 * std::sin(pi / 90)},
             {"leaves the box", {oblong(-2, -0.3, 0.3, 3)}, 1.69, 2.6},
             {"open step", {polygonThrough({{-0.5, 0.1}, {0, 0.1}, {0, 0.3}, {0.5, 0.3}}, false)}, 1.6, 2.2}},
            1e-9);
    }

    void overlapsMakeTheirUnion() {
        const Curve frame = oblong(-0.6, -0.6, 0.6, 0.6);
        verifyFigures(
            {{"chain",
              {oblong(-0.8, -0.2, -0.2, 0.2), oblong(-0.3, -0.1, 0.3, 0.1), oblong(0.2, -0.2, 0.8, 0.2)},
              0.56,
              4.4},
             {"shared side", {oblong(-0.5, -0.5, 0, 0.3), oblong(0, -0.3, 0.5, 0.3)}, 0.7, 3.6},
             {"shared corner", {oblong(-0.5, -0.5, 0, 0), oblong(0, 0, 0.5, 0.5)}, 0.5, 4},
             {"twice the same", {frame, frame}, 1.44, 4.8},
             {"hole in both",
              {oblong(-0.6, -0.6, 0.3, 0.3), oblong(-0.3, -0.3, 0.6, 0.6), oblong(-0.1, -0.1, 0.1, 0.1)},
              1.22,
              5.6},
             {"overlapping holes", {frame, oblong(-0.4, -0.4, 0.1, 0.1), oblong(-0.1, -0.1, 0.4, 0.4)}, 0.98, 8},
             {"hole at the rim", {frame, oblong(0.2, -0.1, 0.6, 0.1)}, 1.36, 5.6},
             {"island", {oblong(-0.1, -0.1, 0.1, 0.1), frame, oblong(-0.4, -0.4, 0.4, 0.4)}, 0.84, 8.8},
             {"bar across a hole", {frame, oblong(-0.4, -0.4, 0.4, 0.4), oblong(-0.8, -0.1, 0.8, 0.1)}, 1.04, 10},
             {"two open lines", {{{{0.5, 0.1}, {-0.5, 0.1}}, false}, {{{0.1, -0.5}, {0.1, 0.5}}, false}}, 3.19, 1.8}},
            1e-9);
    }

    void curvedSidesKeepTheirShape() {
        Curve half = discAt(0, -0.2, 0.6);
        half.points.resize(17);
        half.corners = {0, 16};
        std::vector<Curve> grains;
        for (int j = 0; j < 5; ++j)
            for (int i = 0; i < 6; ++i)
                grains.push_back(discAt(0.33 * i - 0.83, 0.4 * j - 0.8, 0.1, 30));
        verifyFigures({{"half disc", {half}, 0.18 * pi, 1.2 + 0.6 * pi},
                       {"two discs",
                        {discAt(-0.2, 0, 0.4), discAt(0.2, 0, 0.4)},
                        0.16 * (4 * pi / 3 + std::sqrt(0.75)),
                        3.2 * pi / 3},
                       {"bump", {{{{0.5, 0}, {-0.5, 0}}, false}, discAt(0, 0, 0.5)}, 2 + pi / 8, 1 + pi / 2},
                       {"thirty grains", grains, 0.3 * pi, 6 * pi}},
                      3e-5);
    }

    void aPolygonThatCrossesItselfIsFlagged() {
        const Model model = makeModel(
            sceneWith({polygonThrough({{-0.6, -0.4}, {0.6, 0.4}, {0.6, -0.4}, {-0.6, 0.4}})}, by("fem", 1, 7)));
        VERIFY_BELOW(model.problem().drawingFaults.at(0).at.norm(), 1e-12);
        VERIFY_NEAR(measuresOf(model.geometry()).sides[Minus], 0.48, 1e-9);
    }

    void aSquareRevolvesIntoACylinder() {
        const Scene scene =
            sceneWith({oblong(-0.43, -0.3, 0.43, 0.45)},
                      by("fem", 1, 2) + ";domain.min=[-1,-1,-1];domain.max=[1,1,1];interface.solid=revolved");
        VERIFY_NEAR(measuresOf(makeModel(scene).geometry()).sides[Minus], pi * 0.43 * 0.43 * 0.75, 1e-4);
    }

    void boundsHoldAndShrinkAtEveryScale() {
        const auto function =
            levelSetOfDrawing({heartShape(), oblong(0.3, -0.5, 0.8, 0.1)}, {{-1, -1, 0}, {1, 1, 0}}).function;
        for (const auto& [x, y] : std::vector<std::array<double, 2>>{{0, 0.35}, {0, -0.65}, {0.8, 0.1}, {0.2, 0.6}}) {
            for (int k = 0; k < 400; ++k) {
                const double size = std::pow(10, -0.5 - k / 50.0);
                const double left = x + 2 * size * std::sin(1.7 * k);
                const double bottom = y + 2 * size * std::cos(2.3 * k);
                const std::array<Interval, 3> bounds = function->enclose({left, left + size}, {bottom, bottom + size});
                VERIFY_BELOW(bounds[0].radius(), size);
                for (int i = 0; i < 25; ++i) {
                    PlaneFunction::Jet jet{};
                    function->evaluate(left + size * (i % 5) / 4, bottom + size * std::floor(i / 5.0) / 4, 3, jet);
                    for (int entry = 0; entry < 3; ++entry)
                        VERIFY_BELOW(std::abs(jet[entry] - bounds[entry].middle()), bounds[entry].radius() + 1e-13);
                }
            }
        }
        const std::array<Interval, 3> besideTheTip = function->enclose({-4e-7, -3e-7}, {-0.65 + 3e-7, -0.65 + 4e-7});
        QVERIFY(besideTheTip[0].containsZero() && !besideTheTip[0].rough);
        VERIFY_BELOW(besideTheTip[1].radius(), 1e-6);
    }

    void psiGivesASmoothSolutionWithoutJumps() {
        const auto errorAt = [](int n) { return errorsOf(sceneWith({heartShape()}, by("cauchy", 2, n))).l2; };
        VERIFY_ABOVE(std::log2(errorAt(16) / errorAt(32)), 2.8);
        const Model model = makeModel(sceneWith({heartShape(), oblong(0.3, -0.5, 0.8, 0.1)}, by("fem", 1, 8)));
        QVERIFY(!model.setup.needs.valueJump && !model.setup.needs.fluxJump && model.problem().warnings.empty());
    }

    void theCreasesOfPhiAreNoSolution() {
        const Problem problem(sceneWith({oblong(-0.4, -0.3, 0.4, 0.5)}, "minus.exact=phi;plus.exact=phi/10"));
        QVERIFY(warns(problem.warnings, "not-a-solution"));
        VERIFY_NEAR(problem.exact[Minus].at({0.3, 0, 0}), -0.1, 1e-15);
        VERIFY_NEAR(problem.exact[Plus].at({0.7, 0.9, 0}), 0.05, 1e-15);
    }
};

const Registration<DrawnCorners> drawnCornersSuite("drawn-corners");

} // namespace
} // namespace ifelab::test

#include "drawn_corners.moc"
