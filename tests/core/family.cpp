// The bilinear, Crouzeix-Raviart, Frenet and fitted elements: what defines each, and its orders.

#include "core/analysis/playground.h"
#include "core/mesh/generate.h"
#include "core/pictures/result.h"
#include "core/solution/interpolation.h"
#include "core/space/frenet_chart.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

const std::string halfUnitCircle = shaped("x^2 + y^2 - 0.25");

/// The unit cell, cut at x = 1/2, with betas 1 and 3.
Playground halvedCell(int sides) {
    return {{Point(0, 0, 0), Point(1, 0, 0), Point(0, 1, 0)}, {0.5, sides - 1.5}, 0, {1, 3}, 1, sides};
}

void addFamily() {
    QTest::addColumn<QString>("method");
    QTest::addColumn<int>("degree");
    for (const auto& [method, degree] :
         {std::pair{"bilinear", 1}, {"crouzeix-raviart", 1}, {"fitted", 1}, {"frenet", 1}, {"frenet", 3}})
        QTest::addRow("%s %d", method, degree) << method << degree;
}

class Family : public QObject {
    Q_OBJECT

private slots:
    void aMeshNumbersItsFacesAndNamesItsWalls() {
        for (const MeshKind kind : {MeshKind::Triangles, MeshKind::Delaunay, MeshKind::Voronoi}) {
            const std::shared_ptr<const Mesh> mesh = makeMesh({2, {0, 0, 0}, {3, 2, 0}}, {kind, 9});
            const Id edges = (countOf(mesh->cells().items) + countOf(mesh->wallFaces())) / 2;
            QCOMPARE(edges, countOf(mesh->vertices()) + mesh->cellCount() - 1); // Euler
            std::map<std::string, double> lengths;
            for (Id cell = 0; cell < mesh->cellCount(); ++cell)
                for (int face = 0; face < mesh->faceCount(cell); ++face)
                    if (const int wall = mesh->wallOf(cell, face); wall != none)
                        lengths[wallNames[wall]] +=
                            mesh->face(cell, face).measure() * (1 + mesh->face(cell, face).centroid().sum());
            for (const auto& [wall, expected] :
                 {std::pair{"left", 4.0}, {"right", 10.0}, {"bottom", 7.5}, {"top", 13.5}})
                VERIFY_NEAR(lengths[wall], expected, 1e-12);
        }
    }

    void aClockwiseCellIsRefused() {
        const std::vector<Point> corners{{0, 0, 0}, {0, 1, 0}, {1, 0, 0}};
        QVERIFY_EXCEPTION_THROWN(Mesh(Grid::over(Box::around(corners), 2, 2), corners, Lists{{0, 3}, {0, 1, 2}}),
                                 std::invalid_argument);
    }

    /// At the chord's middle the standard function (1 - x)(1 - y) has the slope -1/2, which becomes -3/4 and -1/4.
    void theBilinearFunctionOfAKnownCut() {
        const Inspection cell = halvedCell(4).inspect({"bilinear", 1, {}});
        QCOMPARE(cell.functionCount(), 4);
        QCOMPARE(cell.polynomial(0, Minus, true), "1 - 1.25 X - Y + X Y");
        QCOMPARE(cell.polynomial(0, Plus, true), "0.75 - 0.75 X - Y + X Y");
    }

    /// The function of the edge x = 0 is 1 + s x + t y on the left, and has the slope s / 3 on the right. Its means on
    /// the other two edges vanish for t = 0 and s = -12/5.
    void theCrouzeixRaviartFunctionOfAKnownCut() {
        const Inspection cell = halvedCell(3).inspect({"crouzeix-raviart", 1, {}});
        VERIFY_BELOW((cell.nodes()[2] - Point(0, 0.5, 0)).norm(), 1e-15);
        QCOMPARE(cell.polynomial(2, Minus, true), "1 - 2.4 X");
        QCOMPARE(cell.polynomial(2, Plus, true), "0.2 - 0.8 X");
    }

    void thePlaygroundKeepsItsCutBetweenSquareAndTriangle() {
        const Playground square = halvedCell(3).shapedFor({"bilinear", 1, {}});
        QCOMPARE(countOf(square.outline()), 4);
        VERIFY_BELOW((square.end(0) - Point(0.5, 0, 0)).norm() + (square.end(1) - Point(0.5, 1, 0)).norm(), 1e-12);
        for (const char* method : {"fitted", "frenet"}) {
            const Playground triangle = square.shapedFor({method, 1, {}});
            QVERIFY(triangle.corners == square.corners && triangle.betas == square.betas);
            VERIFY_BELOW((triangle.middle() - Point(0.5, 0.25, 0)).norm(), 1e-12);
        }
    }

    /// The mean of a linear jump is its value at the centroid, however the points crowd round a corner.
    void aSliverJumpsByTheMeanOverItsArc() {
        const Solution solution =
            solve(sceneOf("circle-benchmark", by("fitted", 1, 13) + shaped("max(abs(x), abs(y - 0.25)) - 0.371", "0") +
                                                  ";minus.exact=x + 2*y"));
        const CutMesh& geometry = solution.model.geometry();
        QVERIFY(!geometry.cutCells().empty());
        for (const Id cell : geometry.cutCells()) {
            const Point centroid = geometry.cut(cell).interface().centroid();
            Matrix jets(2, 3);
            for (const Side side : bothSides)
                solution.space().evaluate(solution.values, cell, side, Points(&centroid, 1), jets.middleRows(side, 1));
            VERIFY_NEAR(jets(Minus, 0) - jets(Plus, 0), centroid.x() + 2 * centroid.y(), 1e-12);
        }
    }

    void crouzeixRaviartExistsWhereTheVertexElementDoesNot() {
        Playground obtuse{{Point(0, 0, 0), Point(1, 0, 0), Point(-1, 1, 0)}, {0.1, 1.1}, 0};
        for (int step = -12; step <= 12; ++step) {
            obtuse.betas = {1, std::pow(2, step / 2.0)};
            for (const Condition& condition : obtuse.inspect({"crouzeix-raviart", 1, {}}).conditions(0))
                VERIFY_BELOW(condition.residual, 1e-11);
        }
    }

    void crouzeixRaviartInterpolatesByMeans() {
        const Solution solution =
            interpolate(makeModel(sceneOf("circle-benchmark", by("crouzeix-raviart", 1, 2) + shaped("x - 5", "x^2"))));
        VERIFY_NEAR(solution.probe({0.5, 0, 0}).value, 1.0 / 3, 1e-14);
    }

    void squaresNeedAStructuredMesh() {
        VERIFY_HAS(refusalOf("circle-benchmark", by("bilinear", 1, 8) + ";mesh.kind=delaunay"),
                   "3: method.name: bilinear needs the squares");
    }

    void aSquareWithTwoChordsIsMarked() {
        const Solution solution =
            solve(sceneOf("circle-benchmark", by("bilinear", 1, 8) + shaped("(x - 0.1)*(y - 0.05)")));
        QCOMPARE(solution.discretisation.markedCells, std::vector{solution.model.mesh().locate({0.1, 0.05, 0})});
        QVERIFY(warns(solution.model.warnings, "under-resolved"));
    }

    /// About a circle they are polar: eta = r - R and xi = R theta, whose Laplacians are 1 / r and 0.
    void theChartOfACircleIsPolar() {
        const Model model = makeModel(sceneOf("circle-benchmark", by("frenet", 2, 16) + halfUnitCircle));
        const Id cell = model.mesh().locate({0.47, 0.14, 0});
        const std::shared_ptr<const FrenetChart> chart = FrenetChart::over(model.geometry(), cell);
        QVERIFY(chart);
        const auto angle = [](const Point& point) { return std::atan2(point.y(), point.x()); };
        for (const Point& point : model.mesh().corners(cell)) {
            const Chart::Local local = chart->at(point);
            VERIFY_NEAR(local.at.x(), 0.5 * (angle(point) - angle(chart->station(0).at)), 1e-12);
            VERIFY_NEAR(local.at.y(), point.norm() - 0.5, 1e-13);
            VERIFY_NEAR(local.jacobian.row(0).norm(), 0.5 / point.norm(), 1e-10);
            const Point laplacians =
                chart->secondDerivative(point, Point::UnitX()) + chart->secondDerivative(point, Point::UnitY());
            VERIFY_BELOW((laplacians - Point(0, 1 / point.norm(), 0)).norm(), 1e-7);
        }
    }

    void frenetFunctionsDoNotJump() {
        for (int degree = 1; degree <= 4; ++degree) {
            const auto solution = spaceOf("circle-benchmark",
                                          by("frenet", degree, 16) + shaped("x^2 + 1.5y^2 - 0.4") + ";plus.beta=1000");
            QVERIFY(solution->discretisation.markedCells.empty());
            for (const Id cell : solution->model.geometry().cutCells())
                VERIFY_BELOW(std::ranges::max(Inspection(solution, cell).largestScaledJumps()), 1e-9);
        }
    }

    void aTightBendFallsBackToCauchy() {
        const std::string bubble = shaped("(x - 0.02)^2 + (y - 0.03)^2 - 0.04");
        const Solution solution = solve(sceneOf("circle-benchmark", by("frenet", 2, 8) + bubble));
        QCOMPARE(solution.discretisation.markedCells, solution.model.geometry().cutCells());
        VERIFY_HAS(QString::fromStdString(solution.discretisation.remark), "cells fell back");
        QCOMPARE(errorsOf(solution).l2, errorsOf(sceneOf("circle-benchmark", by("cauchy", 2, 8) + bubble)).l2);
    }

    /// The line x = 1/4 crosses five edges of the mesh of side 1, and parts each of four triangles in three. The worst
    /// angles are atan(1/3) and 90 degrees plus atan(1/2).
    void theFittedMeshOfAKnownCut() {
        const Result result = Result::of(sceneOf("circle-benchmark", by("fitted", 1, 2) + shaped("x - 0.25")), {});
        QCOMPARE(countOf(result.model.mesh().vertices()), 9 + 5);
        QCOMPARE(result.model.mesh().cellCount(), 8 + 4 * 2);
        QCOMPARE(countOf(result.picture.extraEdges), 2 * 4 * 2);
        QVERIFY(result.solution->discretisation.form.geometry->cutCells().empty());
        QCOMPARE(result.solution->discretisation.remark, "smallest angle 18°, largest 117°");
    }

    void jumpsAlongEdgesAndAcrossThemAreReproduced_data() { addFamily(); }
    void jumpsAlongEdgesAndAcrossThemAreReproduced() {
        for (const char* line : {"x", "x - y", "x + 0.3y - 0.1"})
            VERIFY_BELOW(errorsOf(sceneOf("circle-benchmark", fetchedMethod(8) + shaped(line) +
                                                                  ";minus.exact=1 + 2x + y;plus.exact=3x - y"))
                             .l2,
                         1e-10);
    }

    void ordersWithJumpsAndVariableBetas_data() { addFamily(); }
    void ordersWithJumpsAndVariableBetas() {
        QFETCH(QString, method);
        QFETCH(int, degree);
        for (const std::string kind : {"triangles", "delaunay"}) {
            if (method == "bilinear" && kind == "delaunay")
                continue;
            const std::string data =
                ";minus.beta=2 + x*y;plus.beta=10 + sin(x);minus.exact=cos(x + y);mesh.kind=" + kind;
            const ErrorNorms coarse = errorsOf(sceneOf("flux-jump", fetchedMethod(20) + data));
            const ErrorNorms fine = errorsOf(sceneOf("flux-jump", fetchedMethod(80) + data));
            VERIFY_ABOVE(std::log(coarse.l2 / fine.l2) / std::log(4), degree + 0.8);
            VERIFY_ABOVE(std::log(coarse.h1 / fine.h1) / std::log(4), degree - 0.2);
        }
    }

    /// The ellipse has a contrast of 1000, and a flux jump of that size, which a chord must not hand to the soft side.
    void aLargeFluxJumpStaysOnTheStiffSide() {
        for (const char* method : {"bilinear", "crouzeix-raviart", "fitted"}) {
            const Model model = makeModel(sceneOf("ellipse", by(method, 1, 40)));
            VERIFY_BELOW(errorsOf(solve(model)).h1, 2 * errorsOf(interpolate(model)).h1);
        }
    }

    void picturesSampleTheSolution_data() { addFamily(); }
    void picturesSampleTheSolution() {
        const Result result = Result::of(sceneOf("circle-benchmark", fetchedMethod(32) + halfUnitCircle), {});
        const Sheet& sheet = result.picture.domain;
        double area = 0;
        for (std::size_t k = 0; k < sheet.tiles.simplices.size(); k += 3) {
            const auto corner = [&](int j) { return sheet.tiles.points[sheet.tiles.simplices[k + j]]; };
            area += Simplex{2, {corner(0), corner(1), corner(2), corner(0)}}.measure();
        }
        VERIFY_NEAR(area, 4, 1e-10);
        VERIFY_BELOW(sheet.fields.error.cwiseAbs().maxCoeff(), std::pow(1.0 / 16, 2)); // u'' is at most 2
    }
};

const Registration<Family> familySuite("family");

} // namespace
} // namespace ifelab::test

#include "family.moc"
