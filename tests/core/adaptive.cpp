// The estimate of the error, bisection, and what a viewer keeps of a sequence of solves.

#include "core/analysis/convergence.h"
#include "core/analysis/outflow.h"
#include "core/editing/remedies.h"
#include "core/mesh/bisection.h"
#include "core/mesh/generate.h"
#include "core/solution/timeline.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

Bisection bisectedAt(const Scene& scene, const Point& point, int times) {
    Bisection bisection(makeMesh(scene.domain, scene.mesh));
    for (int k = 0; k < times; ++k)
        bisection = bisection.refined(std::array{bisection.mesh()->locate(point)});
    return bisection;
}

/// A hanging vertex would leave faces without a neighbour inside the box.
double outerFaceMeasure(const Mesh& mesh) {
    double sum = 0;
    for (Id cell = 0; cell < mesh.cellCount(); ++cell)
        for (int face = 0; face < mesh.faceCount(cell); ++face)
            sum += mesh.neighbour(cell, face) == none ? mesh.face(cell, face).measure() : 0;
    return sum;
}

std::string upTo(int unknowns) {
    return ";mesh.tolerance=1e-12;mesh.max_unknowns=" + std::to_string(unknowns);
}

class Adaptive : public QObject {
    Q_OBJECT
private slots:
    void bisectionConformsAndKeepsItsShapes_data() {
        QTest::addColumn<QString>("example");
        QTest::addColumn<QString>("settings");
        QTest::addColumn<double>("surface");
        QTest::addColumn<double>("fullness");
        QTest::addRow("rising") << "inclusion"
                                << "mesh.n=3" << 8.0 << 0.2499; // a right isosceles triangle has 1/4
        QTest::addRow("falling") << "inclusion"
                                 << "mesh.n=4;mesh.diagonal=falling" << 8.0 << 0.2499;
        QTest::addRow("delaunay") << "inclusion"
                                  << "mesh.n=6;mesh.kind=delaunay" << 8.0 << 0.08;
        QTest::addRow("tetrahedra") << "sphere"
                                    << "mesh.n=3" << 24.0 << 0.029; // the three classes have 0.032, 0.029 and 0.042
    }
    void bisectionConformsAndKeepsItsShapes() {
        QFETCH(QString, example);
        QFETCH(QString, settings);
        QFETCH(double, surface);
        QFETCH(double, fullness);
        const Scene scene = sceneOf(example.toStdString(), settings.toStdString());
        const int dimension = scene.domain.dimension;
        const Point point(0.31, -0.17, dimension == 3 ? 0.11 : 0);
        const std::shared_ptr<const Mesh> mesh = bisectedAt(scene, point, 12 * dimension).mesh();
        VERIFY_NEAR(outerFaceMeasure(*mesh), surface, 1e-11);
        double volume = 0;
        for (Id cell = 0; cell < mesh->cellCount(); ++cell) {
            volume += mesh->measure(cell);
            VERIFY_ABOVE(mesh->measure(cell) / std::pow(mesh->diameter(cell), dimension), fullness);
            QCOMPARE(mesh->locate(mesh->centroid(cell)), cell);
        }
        VERIFY_NEAR(volume, std::pow(2, dimension), 1e-11);
        VERIFY_BELOW(mesh->size(mesh->locate(point)), 1.001 * mesh->grid().h() / 4096);
    }

    void theEstimateIsNearTheError_data() { addConsistentMethods(); }
    void theEstimateIsNearTheError() {
        QFETCH(QString, method);
        for (const char* example :
             {"circle-benchmark", findMethod(method.toStdString()).takesValueJump ? "ellipse" : "circle-quintic"}) {
            const Solution solution = solve(sceneOf(example, fetchedMethod(24)));
            VERIFY_NEAR(std::log(solution.estimate->energy / errorsOf(solution).energy), 0, std::log(4));
            VERIFY_NEAR(asVector(solution.estimate->perCell).norm() / solution.estimate->energy, 1, 1e-12);
        }
    }

    void itServesJumpsAVariableBetaAndSpace() {
        for (const auto& [example, n] : {std::pair{"flower", 24}, {"variable-beta", 16}, {"sphere-jump", 6}}) {
            const Solution solution = solve(sceneOf(example, by("cauchy", 2, n)));
            VERIFY_NEAR(std::log(solution.estimate->energy / errorsOf(solution).energy), 0, std::log(3));
        }
    }

    void itVanishesWithTheError() {
        const Solution linear = solve(sceneOf("circle-benchmark", by("cauchy", 2, 8) + shaped("0.3*x + y - 0.1")));
        VERIFY_BELOW(linear.estimate->relative, 1e-11);
        QVERIFY(solve(sceneOf("inclusion", "boundary.value=1;mesh.tolerance=1e-6")).warnings.empty());
        QCOMPARE(solve(sceneOf("inclusion", "boundary.value=0")).estimate->relative, 0.0);
    }

    void itIsRelativeToTheEnergy() {
        const Solution solution = solve(
            sceneOf("circle-benchmark", by("fem", 1, 32) + ";minus.beta=3;plus.beta=3;minus.exact=x*y;plus.exact=x*y"));
        VERIFY_NEAR(solution.estimate->energy / solution.estimate->relative, std::sqrt(8), 0.01);
    }

    void refinementHasTheBestRateAtACorner_data() {
        QTest::addColumn<QString>("method");
        QTest::addColumn<int>("degree");
        for (const auto& [method, degree] : {std::pair{"cauchy", 1},
                                             {"cauchy", 2},
                                             {"ppife-free", 1},
                                             {"crouzeix-raviart", 1},
                                             {"fitted", 1},
                                             {"cutfem", 2},
                                             {"frenet", 2}})
            QTest::addRow("%s %d", method, degree) << method << degree;
    }
    void refinementHasTheBestRateAtACorner() {
        QFETCH(int, degree);
        const std::vector<Trial> trials =
            refinementTrials(sceneOf("wedge-stiff", fetchedMethod(8) + upTo(8000)), {}, {});
        const Trial& early = *std::ranges::find_if(trials, [](const Trial& trial) { return trial.unknowns > 1500; });
        const Trial& last = trials.back();
        VERIFY_ABOVE(std::log(early.errors.energy / last.errors.energy) /
                         std::log(1.0 * last.unknowns / early.unknowns),
                     0.42 * degree);
        QVERIFY(last.unknowns > 6500 && last.unknowns <= 8000 && warns(last.warnings, "tolerance-not-met"));
    }

    void theToleranceIsMetAndTrue() {
        for (const char* example : {"checkerboard", "wedge-soft"}) {
            const Solution solution = solve(sceneOf(example, "mesh.n=8;mesh.tolerance=0.003"));
            QVERIFY(solution.estimate->relative <= 0.003 && solution.warnings.empty());
            VERIFY_BELOW(errorsOf(solution).energy, 2 * solution.estimate->energy);
        }
    }

    void aRefinedSolutionIsThatOfItsLastMesh() {
        const Scene scene = sceneOf("flower", by("cauchy", 2, 8) + ";mesh.tolerance=0.01");
        const Solution refined = solve(scene);
        const std::shared_ptr<const Mesh> last = refined.model.baseMesh;
        QVERIFY(last->isGraded());
        VERIFY_NEAR(errorsOf(solve(makeModel(scene, {}, {}, last))).l2 / errorsOf(refined).l2, 1, 1e-9);
    }

    /// All of a unit charge flows out through the walls.
    void aNarrowSourceKeepsItsTotalOnEveryMesh() {
        const Scene scene = sceneOf("inclusion", by("cauchy", 2, 7) + upTo(1500) +
                                                     ";minus.source=exp(-((x - 0.05)^2 + y^2) / 1e-5) / (pi * 1e-5)");
        int meshes = 0;
        solve(scene, {}, [&](const Solution& solution) {
            VERIFY_NEAR(asVector(outflowOf(solution).walls).sum(), 1, 1e-3);
            ++meshes;
        });
        VERIFY_ABOVE(meshes, 8);
    }

    /// The wall above the middle of the box is hot on its right half, and so is the one below.
    void aJumpOnTheWallDoesNotHoldUpTheRefinement() {
        const Solution solution = solve(typedScene("boundary.value=x > 0;mesh.tolerance=0.005"));
        QVERIFY(solution.warnings.empty());
        VERIFY_NEAR(solution.probe(Point::Zero()).value, 0.5, 1e-4);
    }

    void whatCannotBeRefinedSaysWhy() {
        VERIFY_HAS(refusalOf("circle-benchmark", "method.name=bilinear;mesh.tolerance=0.1"),
                   "3: method.name: bilinear works on squares");
        VERIFY_HAS(refusalOf("circle-benchmark", "method.name=patch-dg;mesh.kind=voronoi;mesh.tolerance=0.1"),
                   "3: mesh.tolerance: Voronoi");
        VERIFY_HAS(refusalOf("sphere", "method.name=ppife;mesh.n=4;mesh.tolerance=0.1"), "fem, cauchy");
        VERIFY_HAS(refusalOf("circle-benchmark", "mesh.tolerance=0"), "2: mesh.tolerance");
        VERIFY_HAS(refusalOf("circle-benchmark", "mesh.tolerance=0.1;mesh.max_unknowns=10"), "2: mesh.max_unknowns");
    }

    void aCornerWarnsOnlyWhereItMatters() {
        const std::string square = "mesh.n=16;interface.level_set=max(abs(x), abs(y)) - 0.41";
        QVERIFY(solve(sceneOf("circle-benchmark", square + ";minus.exact=sin(2*x + y);plus.exact=cos(x - 2*y)/10"))
                    .warnings.empty());
        const Scene singular = sceneOf("inclusion", square + ";boundary.value=x");
        const Solution coarse = solve(singular);
        QCOMPARE(coarse.warnings.size(), 1U);
        const Scene cured = remedied(singular, coarse.warnings[0].help.remedies.at(0)).value();
        QVERIFY(cured.mesh.tolerance && solve(cured).warnings.empty());
    }

    void aTimelineGivesEachStepInAnyOrder() {
        const Scene scene = sceneOf(
            "travelling", by("cauchy", 1, 6) + ";time.steps=150;time.end=150/512"); // so that no moment is rounded
        Timeline timeline(scene);
        for (const int step : {150, 7, 8, 100})
            VERIFY_NEAR(timeline.at(step).solution()->probe({0.1, 0.2, 0}).value,
                        solve(untilStep(scene, step)).probe({0.1, 0.2, 0}).value, 1e-9);
        VERIFY_BELOW(static_cast<double>(timeline.checkpointCount()), 65);
    }
};

const Registration<Adaptive> adaptiveSuite("adaptive");

} // namespace
} // namespace ifelab::test

#include "adaptive.moc"
