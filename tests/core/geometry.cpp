#include "core/geometry/roots.h"
#include "core/mesh/generate.h"
#include "core/pictures/tessellation.h"
#include "tests/support/scenes.h"

#include <Eigen/Geometry>

namespace ifelab::test {
namespace {

Model modelOf(const std::string& levelSet, int n, const std::string& more = {}) {
    return makeModel(sceneOf("circle-benchmark", by("cauchy", 4, n) + shaped(levelSet, "x") + more));
}

double minusOf(const Model& model) {
    return measuresOf(model.geometry()).sides[Minus];
}

class Geometry : public QObject {
    Q_OBJECT
private slots:
    void gaussRulesAreExact() {
        for (int count = 1; count <= 10; ++count) {
            for (int dimension = 1; dimension <= 3; ++dimension) {
                const Rule& rule = referenceRule(dimension, count);
                const int power = 2 * count - 1;
                double sum = 0;
                for (Id i = 0; i < rule.size(); ++i)
                    sum += rule.weights[i] * std::pow(rule.points[i].x(), power);
                VERIFY_NEAR(sum,
                            std::tgamma(dimension + 1) * std::tgamma(power + 1) / std::tgamma(power + dimension + 1),
                            1e-14);
            }
        }
    }

    /// A line through a torus crosses it at four known places, which pair up ever closer as it nears the top.
    void everyCrossingOfASegmentIsFound() {
        const Model model = makeModel(
            sceneOf("sphere", by("ppife-free", 1, 4) + shaped("(x^2 + y^2 + z^2 + 0.2125)^2 - 1.21*(x^2 + y^2)", "x")));
        const LevelSet& torus = *model.problem().levelSet;
        for (const double z : {0.0, 0.2, 0.2999, 0.29999999, 0.30000001}) {
            const std::array ends{Point(-1, 0, z), Point(1, 0, z)};
            const std::vector<SignStretch> runs = signStretches(torus, ends[0], ends[1]);
            QCOMPARE(countOf(runs), z < 0.3 ? 5 : 1);
            const double half = std::sqrt(std::max(0.09 - z * z, 0.0));
            const std::array crossings{-0.55 - half, -0.55 + half, 0.55 - half, 0.55 + half};
            for (Id k = 0; k + 1 < countOf(runs); ++k) {
                VERIFY_NEAR(2 * runs[k].end - 1, crossings.at(k), 1e-10);
                QCOMPARE(runs[k].sign, k % 2 == 0 ? 1 : -1);
            }
        }
    }

    void rulesOnATetrahedronAreExactForEveryMonomial() {
        for (const int count : {2, 3, 4}) {
            const Rule& rule = referenceRule(3, count);
            QVERIFY(std::ranges::min(rule.weights) > 0);
            QVERIFY(std::ranges::all_of(rule.points, [](const Point& p) { return p.minCoeff() > 0 && p.sum() < 1; }));
            for (int digits = 0; digits < 8 * 8 * 8; ++digits) {
                const Eigen::Array3i powers(digits % 8, digits / 8 % 8, digits / 64);
                if (powers.sum() >= 2 * count)
                    continue;
                double sum = 0;
                for (Id i = 0; i < rule.size(); ++i)
                    sum += rule.weights[i] * rule.points[i].array().pow(powers.cast<double>()).prod();
                const double factorials = powers.unaryExpr([](int power) { return std::tgamma(power + 1); }).prod();
                VERIFY_NEAR(sum / (6 * factorials / std::tgamma(powers.sum() + 4)), 1, 2e-14);
            }
        }
    }

    void flatCutsHaveTheMomentsOfTheirPolygons() {
        // Below x + 2y = 0.3 in the box lies the trapezium with the heights 1.65 and 0.65.
        const Model model = modelOf("x + 2*y - 0.3", 7);
        const std::shared_ptr<const CutMesh> flat = model.geometry().flattened(1, infinity, {});
        double moment = 0;
        for (Id cell = 0; cell < model.mesh().cellCount(); ++cell)
            if (const Rule rule = flat->has(cell, Minus) ? flat->piece(cell, Minus, 2) : Rule(); !rule.empty())
                moment += rule.measure() * rule.centroid().x();
        VERIFY_NEAR(measuresOf(*flat).sides[Minus], 2.3, 1e-14);
        VERIFY_NEAR(measuresOf(*flat).interface, std::sqrt(5), 1e-14);
        VERIFY_NEAR(moment, -1.0 / 3, 1e-14);
    }

    /// The plane cuts from the corner (-1, -1, -1) a tetrahedron with the legs c, c / 2 and 2 c / 3. With c = 1.5 it
    /// goes through vertices.
    void flatCutsHaveTheMomentsOfTheirPolyhedra() {
        for (const double c : {1.5, 1.5 + 1e-11, 1.87}) {
            const std::string plane = "(x + 1) + 2*(y + 1) + 1.5*(z + 1) - " + exactText(c);
            const Model model = makeModel(sceneOf("sphere", by("cauchy", 1, 8) + shaped(plane, "x")));
            const std::shared_ptr<const CutMesh> flat = model.geometry().flattened(1, infinity, {});
            double moment = 0;
            for (Id cell = 0; cell < model.mesh().cellCount(); ++cell)
                if (const Rule rule = flat->has(cell, Minus) ? flat->piece(cell, Minus, 2) : Rule(); !rule.empty())
                    moment += rule.measure() * (rule.centroid().x() + 1);
            const double volume = std::pow(c, 3) / 18;
            const Measures found = measuresOf(*flat);
            VERIFY_NEAR(found.sides[Minus], volume, 1e-14);
            VERIFY_NEAR(found.sides[Plus], 8 - volume, 1e-12);
            VERIFY_NEAR(found.interface, 3 * volume * Point(1, 2, 1.5).norm() / c, 1e-13);
            VERIFY_NEAR(moment, volume * c / 4, 1e-14);
        }
    }

    /// A closed surface has each edge twice. A torus has the area 4 pi^2 times its two radii.
    void theDrawnSurfaceIsClosed() {
        const Model model = makeModel(sceneOf("torus", "mesh.n=8"));
        const std::vector<Point> corners = tessellateInterface(model.geometry(), Minus, 3).points;
        std::map<std::array<std::int64_t, 3>, int> uses; // by the edge's middle
        double area = 0;
        for (std::size_t k = 0; k < corners.size(); ++k) {
            const Point& next = corners[k - k % 3 + (k + 1) % 3];
            const Point middle = 1e8 * (corners[k] + next);
            ++uses[{std::llround(middle.x()), std::llround(middle.y()), std::llround(middle.z())}];
            area += k % 3 == 0 ? cross(next - corners[k], corners[k + 2] - corners[k]).norm() / 2 : 0;
        }
        QCOMPARE(std::ranges::count_if(uses, [](const auto& edge) { return edge.second != 2; }), 0);
        VERIFY_NEAR(area / (4 * pi * pi * 0.55 * 0.27), 1, 2e-3);
    }

    void aBubbleBetweenTheLatticePointsIsDrawn() {
        const Point centre(0.26, 0.24, 0.25); // beside the middle of a cube's diagonal
        const std::string bubble = "sqrt((x - 0.26)^2 + (y - 0.24)^2 + (z - 0.25)^2) - 0.08";
        const Model model = makeModel(sceneOf("sphere", "mesh.n=4" + shaped(bubble, "x")));
        const std::vector<Point> corners = tessellateInterface(model.geometry(), Minus, 1).points;
        QVERIFY(!corners.empty());
        for (const Point& corner : corners)
            VERIFY_NEAR((corner - centre).norm(), 0.08, 1e-9);
    }

    /// It is a fifth of a cell across.
    void aSmallSphereKeepsItsDigits() {
        const Model model = makeModel(
            sceneOf("sphere", by("cauchy", 3, 4) + shaped("(x - 0.1)^2 + (y - 0.2)^2 + (z - 0.33)^2 - 0.05^2", "x")));
        const Measures found = measuresOf(model.geometry());
        VERIFY_NEAR(found.sides[Minus] / (4 * pi * std::pow(0.05, 3) / 3), 1, 1e-7);
        VERIFY_NEAR(found.interface / (4 * pi * 0.05 * 0.05), 1, 1e-6);
    }

    /// Newton's steps alone would leave the segments of the steep one.
    void rootsAreFoundToRounding() {
        for (const char* formula : {"r - 0.5", "r^4 - 0.0625", "atan(300*(r - 0.5))"}) {
            const Model model = modelOf(formula, 4);
            const LevelSet& levelSet = model.geometry().levelSet();
            for (int k = 0; k < 50; ++k) {
                const Point ray(std::cos(k), std::sin(k), 0);
                const Point from = (0.1 + 0.008 * k) * ray;
                const Point to = 0.9 * ray;
                VERIFY_NEAR(findRoot(levelSet, from, to, levelSet.at(from), levelSet.at(to)).t,
                            (0.4 - 0.008 * k) / (0.8 - 0.008 * k), 1e-14);
            }
        }
    }

    /// Without its fast paths the cutter places other points, and must measure the same.
    void theGeneralCutterAgreesWithItsFastPaths() {
        for (const char* example : {"circle-benchmark", "sphere"}) {
            const Model model = makeModel(sceneOf(example, by("cauchy", 3, 5)));
            const Accuracy accuracy = Accuracy::forDegree(3, model.mesh().dimension());
            Control slow;
            slow.fastPaths = false;
            const CutMesh& fast = model.geometry();
            const CutMesh general(fast.sharedMesh(), model.problem().partition, accuracy, Grouping::Connected, slow);
            QVERIFY(general.cutCells() == fast.cutCells());
            VERIFY_NEAR(measuresOf(general).sides[Minus], measuresOf(fast).sides[Minus], 1e-7);
            VERIFY_NEAR(measuresOf(general).interface, measuresOf(fast).interface, 1e-7);
            const Measures flat = measuresOf(*fast.flattened(1, infinity, {}));
            const Measures generalFlat = measuresOf(*general.flattened(1, infinity, slow));
            VERIFY_NEAR(generalFlat.sides[Minus], flat.sides[Minus], 1e-13);
            VERIFY_NEAR(generalFlat.interface, flat.interface, 1e-13);
        }
    }

    void measures_data() {
        QTest::addColumn<QString>("levelSet");
        QTest::addColumn<int>("n");
        QTest::addColumn<double>("area");
        QTest::addColumn<double>("length");
        QTest::addColumn<bool>("underResolved");
        QTest::newRow("through vertices, tangent to edges") << "r - 0.5" << 8 << pi / 4 << pi << false;
        QTest::newRow("tangent in the middle of an edge") << "(x - 0.125)^2 + y^2 - 0.25" << 8 << pi / 4 << pi << false;
        QTest::newRow("an edge cut twice")
            << "(x - 0.125)^2 + y^2 - 0.501^2" << 8 << pi * 0.501 * 0.501 << pi * 1.002 << false;
        QTest::newRow("an edge grazed by rounding")
            << "(x - 0.125)^2 + y^2 - (0.5 + 3e-14)^2" << 8 << pi / 4 << pi << false;
        QTest::newRow("along edges") << "x" << 8 << 2.0 << 2.0 << false;
        QTest::newRow("along diagonals, not linear") << "(x - y)*exp(x)" << 8 << 2.0 << std::sqrt(8) << false;
        QTest::newRow("a sliver of 1e-10") << "x - 1e-10" << 8 << 2 + 2e-10 << 2.0 << false;
        QTest::newRow("a sliver of 1e-14") << "x - 1e-14" << 8 << 2.0 << 2.0 << false;
        QTest::newRow("across the boundary")
            << "(x - 1)^2 + (y - 1)^2 - 0.81" << 8 << pi * 0.81 / 4 << pi * 0.45 << false;
        QTest::newRow("on the boundary") << "x - 1" << 8 << 4.0 << 0.0 << false;
        QTest::newRow("touching zero") << "(x - 0.1)^2" << 8 << 0.0 << 0.0 << false;
        QTest::newRow("nested") << "(r - 0.3)*(r - 0.8)" << 16 << pi * 0.55 << pi * 2.2 << false;
        QTest::newRow("two parts") << "min(hypot(x - 0.5, y), hypot(x + 0.5, y)) - 0.3" << 16 << pi * 0.18 << pi * 1.2
                                   << false;
        QTest::newRow("across the cut of theta")
            << "r - 0.5 + 0*theta + sin(theta)^2 + cos(theta)^2 - 1" << 8 << pi / 4 << pi << false;
        QTest::newRow("a bubble inside a cell")
            << "hypot(x - 0.2, y - 0.11) - 1e-3" << 8 << pi * 1e-6 << pi * 2e-3 << true;
        QTest::newRow("a thin strip") << "abs(y - 0.1) - 1e-5" << 8 << 4e-5 << 4.0 << false;
    }

    void measures() {
        QFETCH(QString, levelSet);
        QFETCH(int, n);
        QFETCH(double, area);
        QFETCH(double, length);
        QFETCH(bool, underResolved);
        const Model model = modelOf(levelSet.toStdString(), n);
        const Measures found = measuresOf(model.geometry());
        VERIFY_NEAR(found.sides[Minus], area, 1e-11);
        VERIFY_NEAR(found.sides[Minus] + found.sides[Plus], 4, 1e-12);
        VERIFY_NEAR(found.interface, length, 1e-9);
        QCOMPARE(warns(model.warnings, "under-resolved"), underResolved);
        QCOMPARE(model.underResolved.empty(), !underResolved);
        QCOMPARE(warns(model.warnings, "no-interface"), length == 0);
    }

    void cornersAndCrossingsAreMeasuredAndFlagged() {
        for (const auto& [levelSet, area, length] : {std::tuple{"max(abs(x), abs(y)) - 0.4", 0.64, 3.2},
                                                     {"max(abs(x), abs(y)) - 0.375", 0.5625, 3.0},
                                                     {"max(abs(x) - 0.5, abs(y) - 0.3)", 0.6, 3.2},
                                                     {"(x - 0.1)*(y - 0.05)", 1.99, 4.0}}) {
            const Model model = modelOf(levelSet, 8);
            VERIFY_NEAR(minusOf(model), area, 1e-9);
            VERIFY_NEAR(measuresOf(model.geometry()).interface, length, 1e-4);
            QVERIFY2(warns(model.warnings, "under-resolved"), levelSet);
        }
    }

    void theSphereIsRightToEightDigits() {
        const Measures found = measuresOf(makeModel(sceneOf("sphere", by("cauchy", 3, 16))).geometry());
        const double radius = pi / 6.28;
        VERIFY_NEAR(found.sides[Minus], 4 * pi / 3 * std::pow(radius, 3), 1e-8);
        VERIFY_NEAR(found.interface, 4 * pi * radius * radius, 1e-8);
    }

    void solidsHaveTheirVolumesAndAreas_data() {
        QTest::addColumn<QString>("levelSet");
        QTest::addColumn<double>("volume");
        QTest::addColumn<double>("area");
        const auto ball = [](const char* name, const char* levelSet, double radius, int count = 1) {
            QTest::newRow(name) << levelSet << count * 4 * pi / 3 * std::pow(radius, 3)
                                << count * 4 * pi * radius * radius;
        };
        QTest::newRow("a torus") << "(r^2 + 0.2125)^2 - 1.21*(x^2 + y^2)" << 2 * pi * pi * 0.55 * 0.09
                                 << 4 * pi * pi * 0.55 * 0.3;
        QTest::newRow("a cylinder") << "hypot(x - 0.03, y) - 0.4" << 2 * pi * 0.16 << 2 * pi * 0.8;
        ball("through vertices", "r - 0.5", 0.5);
        ball("a hair past vertices", "r - 0.5 - 1e-11", 0.5);
        ball("dipping through edges", "(x - 0.0625)^2 + y^2 + z^2 - 0.502^2", 0.502);
        ball("dipping through faces", "(x - 0.04)^2 + (y - 0.08)^2 + z^2 - 0.5005^2", 0.5005);
        ball("steep and tiny", "1e-150*(exp(9*r) - exp(9*0.61))", 0.61);
        ball("with a crease along the mesh", "(abs(x) - 0.5)^2 + y^2 + z^2 - 0.09", 0.3, 2);
    }

    void solidsHaveTheirVolumesAndAreas() {
        QFETCH(QString, levelSet);
        QFETCH(double, volume);
        QFETCH(double, area);
        const Model model = makeModel(sceneOf("sphere", by("cauchy", 2, 16) + shaped(levelSet.toStdString(), "x")));
        const Measures found = measuresOf(model.geometry());
        VERIFY_NEAR(found.sides[Minus], volume, 2e-8);
        VERIFY_NEAR(found.sides[Minus] + found.sides[Plus], 8, 1e-12);
        VERIFY_NEAR(found.interface, area, 1e-6);
        for (const Id cell : model.geometry().cutCells()) {
            for (const Side side : bothSides) {
                const Rule& rule = model.geometry().cut(cell).pieces[side];
                QVERIFY(std::ranges::min(rule.weights) > 0);
                QVERIFY(std::ranges::none_of(rule.points, [&](const Point& point) {
                    return model.geometry().levelSet().at(point).sign == (side == Minus ? 1 : -1);
                }));
            }
        }
    }

    /// Its radius is twice the size at which the search in a cell stops, so it has three digits.
    void aBubbleIsFoundInATetrahedronThatAPlaneCrosses() {
        const std::string both = "(x - 0.02)*((x - 0.09)^2 + (y - 0.06)^2 + (z - 0.03)^2 - 0.015^2)";
        const Measures found = measuresOf(makeModel(sceneOf("sphere", by("cauchy", 2, 16) + shaped(both))).geometry());
        VERIFY_NEAR((found.sides[Minus] - 4.08) / (4 * pi / 3 * std::pow(0.015, 3)), 1, 1e-3);
        VERIFY_NEAR((found.interface - 4) / (4 * pi * 0.015 * 0.015), 1, 1e-3);
    }

    /// The wedge within 0.04 radians of the negative x axis, which passes between the vertices.
    void aCreaseAlongTheCutOfThetaHidesNothing() {
        const Model model = makeModel(sceneOf("sphere", by("cauchy", 2, 3) + shaped("cos(theta/2) - sin(0.02)", "x") +
                                                            ";domain.min=[-2,-0.5,0];domain.max=[-1,0.5,1]"));
        VERIFY_NEAR(measuresOf(model.geometry()).sides[Minus], 3 * std::tan(0.04), 1e-9);
        VERIFY_NEAR(measuresOf(model.geometry()).interface, 2 / std::cos(0.04), 1e-6);
    }

    void aSphereBetweenEqualSidesChangesNothing() {
        const std::string equal = ";minus.beta=3;plus.beta=3";
        VERIFY_NEAR(errorsOf(sceneOf("sphere", by("ppife-free", 1, 9) + equal + shaped("r - 0.7", "x - 2*z"))).max, 0,
                    1e-11);
        VERIFY_NEAR(errorsOf(sceneOf("sphere", by("cauchy", 2, 6) + equal + shaped("r - 0.7", "x*y + z^2"))).max, 0,
                    1e-9);
    }

    void neighboursShareTheirFaces() {
        for (const int dimension : {2, 3}) {
            for (const int n : {2, 3, 6}) {
                const std::shared_ptr<const Mesh> mesh =
                    makeMesh({dimension, {0, 0, 0}, {2, 3, dimension == 3 ? 1.0 : 0.0}},
                             {dimension == 3 ? MeshKind::Tetrahedra : MeshKind::Triangles, n});
                std::map<std::array<Id, 3>, std::vector<Id>> owners;
                for (Id cell = 0; cell < mesh->cellCount(); ++cell)
                    for (int face = 0; face <= dimension; ++face)
                        owners[mesh->faceVertices(cell, face)].push_back(cell);
                for (Id cell = 0; cell < mesh->cellCount(); ++cell) {
                    for (int face = 0; face <= dimension; ++face) {
                        const std::vector<Id>& both = owners[mesh->faceVertices(cell, face)];
                        QCOMPARE(mesh->neighbour(cell, face), both.size() == 1 ? none : both[0] + both[1] - cell);
                    }
                }
            }
        }
    }

    void meshesFillTheBoxAndMatchAtFaces() {
        for (const MeshKind kind : {MeshKind::Triangles, MeshKind::Delaunay, MeshKind::Voronoi, MeshKind::Tetrahedra}) {
            for (const int n : {1, 2, 7, 12}) {
                const bool solid = kind == MeshKind::Tetrahedra;
                const std::shared_ptr<const Mesh> mesh =
                    makeMesh({solid ? 3 : 2, {1, -3, 0}, {4, -1, solid ? 1.0 : 0.0}}, {kind, n});
                double measure = 0;
                double boundary = 0;
                for (Id cell = 0; cell < mesh->cellCount(); ++cell) {
                    measure += mesh->measure(cell);
                    QCOMPARE(mesh->locate(mesh->centroid(cell)), cell);
                    for (int face = 0; face < mesh->faceCount(cell); ++face)
                        boundary += mesh->neighbour(cell, face) == none ? mesh->face(cell, face).measure() : 0;
                }
                VERIFY_NEAR(measure, 6, 1e-11);
                VERIFY_NEAR(boundary, solid ? 22 : 10, 1e-11);
            }
        }
    }

    /// These are made in several bands. A gap or an overlap at a seam would spoil Euler's formula or the boundary.
    void largeUnstructuredMeshesHaveNoSeams() {
        for (const MeshKind kind : {MeshKind::Delaunay, MeshKind::Voronoi}) {
            const std::shared_ptr<const Mesh> mesh = makeMesh({}, {kind, 150});
            Id edgeSides = 0;
            double boundary = 0;
            for (Id cell = 0; cell < mesh->cellCount(); ++cell) {
                for (int face = 0; face < mesh->faceCount(cell); ++face) {
                    const bool outer = mesh->neighbour(cell, face) == none;
                    edgeSides += outer ? 2 : 1;
                    boundary += outer ? mesh->face(cell, face).measure() : 0;
                }
            }
            QCOMPARE(countOf(mesh->vertices()) - edgeSides / 2 + mesh->cellCount(), 1);
            VERIFY_NEAR(boundary, 8, 1e-11);
        }
    }

    void delaunayTrianglesAreNotObtuse() {
        const std::shared_ptr<const Mesh> mesh = makeMesh({}, {MeshKind::Delaunay, 100});
        for (Id cell = 0; cell < mesh->cellCount(); ++cell)
            for (int k = 0; k < 3; ++k)
                VERIFY_ABOVE(mesh->part(cell)
                                 .edge(k, (k + 1) % 3)
                                 .normalized()
                                 .dot(mesh->part(cell).edge(k, (k + 2) % 3).normalized()),
                             -1e-12);
    }
};

const Registration<Geometry> geometrySuite("geometry");

} // namespace
} // namespace ifelab::test

#include "geometry.moc"
