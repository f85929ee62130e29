#include "core/analysis/inspection.h"
#include "core/assembly/assemble.h"
#include "core/solution/interpolation.h"
#include "core/solution/solver_report.h"
#include "tests/support/scenes.h"

#include <atomic>
#include <thread>

namespace ifelab::test {
namespace {

void verifyOrders(const std::string& example, const std::string& method, int degree, const std::string& more = {},
                  int coarse = 16) {
    const ErrorNorms before = errorsOf(sceneOf(example, by(method, degree, coarse) + more));
    const ErrorNorms after = errorsOf(sceneOf(example, by(method, degree, 2 * coarse) + more));
    const double l2 = std::log2(before.l2 / after.l2);
    const double h1 = std::log2(before.h1 / after.h1);
    QVERIFY2(l2 > degree + 0.7 && h1 > degree - 0.3,
             qPrintable(QString("orders %1 and %2 for ").arg(l2).arg(h1) +
                        (example + " " + by(method, degree, coarse) + more).c_str()));
}

class Solving : public QObject {
    Q_OBJECT
private slots:
    void ordersWithJumpsAndVariableBeta() {
        const std::string variable = ";minus.beta=2 + x*y;plus.beta=10 + sin(x);minus.exact=cos(x + y)";
        for (const char* method : {"ppife", "ppife-free"}) {
            verifyOrders("kidney", method, 1, "", 32);
            verifyOrders("flux-jump", method, 1, variable + ";mesh.kind=delaunay");
        }
        for (const char* method : {"cauchy", "patch-dg", "cutfem", "cut-dg"})
            for (int degree = 1; degree <= 4; ++degree)
                verifyOrders("flux-jump", method, degree, variable);
        verifyOrders("flux-jump", "ife", 1, variable);
        verifyOrders("flux-jump", "patch-dg", 2, ";mesh.kind=voronoi");
        verifyOrders("flux-jump", "patch-dg", 1, ";method.geometry=flat");
    }

    void ordersAtHighDegreeAndOnDrawings() {
        for (const int degree : {5, 6})
            verifyOrders("circle-septic", "cauchy", degree, "", 8);
        for (const int degree : {2, 3, 4})
            verifyOrders("circle-septic", "least-squares", degree, ";plus.beta=1000", 20);
        verifyOrders("drawn", "cauchy", 3);
        verifyOrders("circle-benchmark", "fem", 4, ";plus.beta=1", 8);
    }

    void everySchemeConverges() {
        for (const char* scheme : {";method.scheme=incomplete", ";method.scheme=nonsymmetric"})
            for (const auto& [method, degree] : {std::pair{"ppife", 1}, {"least-squares", 3}, {"cauchy", 3}})
                verifyOrders("circle-benchmark", method, degree, scheme);
        verifyOrders("circle-benchmark", "cauchy", 2, ";method.recipe=published;method.lambda=2");
    }

    void ordersInThreeDimensions() {
        verifyOrders("sphere", "ppife-free", 1, ";plus.beta=1000", 12);
        verifyOrders("sphere-jump", "ppife", 1, "", 8);
        verifyOrders("sphere-jump", "patch-dg", 1, "", 8);
        verifyOrders("sphere-jump", "cauchy", 2, "", 4);
    }

    void dataAloneGiveTheUniformFieldInADisc() {
        const Probe probe = solve(sceneOf("inclusion", by("cauchy", 3, 24))).probe({-0.2, 0.1, 0});
        QVERIFY(probe.minus);
        VERIFY_NEAR(probe.value, -0.04, 1e-6);
        VERIFY_NEAR(probe.gradient[0], 0.2, 1e-4);
    }

    /// u is 1 + 2x + y on the left and 3x - y on the right, with betas 9 and 1.
    void typedJumpsAreReproduced() {
        for (const char* method : {"ife", "ppife", "ppife-free", "cauchy", "patch-dg", "cutfem", "cut-dg"}) {
            for (const char* levelSet : {"x", "x - 0.1"}) {
                if (method == std::string("ife") && levelSet != std::string("x"))
                    continue;
                const Solution solution = solve(sceneOf(
                    "inclusion",
                    by(method, 1, 8) + ";interface.level_set=" + levelSet +
                        ";boundary.value=phi < 0 ? 1 + 2x + y : 3x - y;jumps.value=1 - x + 2y;jumps.flux=15nx + 10ny"));
                VERIFY_NEAR(solution.probe({-0.05, 0.9, 0}).value, 1.8, 1e-9);
                VERIFY_NEAR(solution.probe({0.15, -0.9, 0}).value, 1.35, 1e-9);
            }
        }
    }

    void sliversAndEdgesPassThePatchTest_data() { addConsistentMethods(); }
    void sliversAndEdgesPassThePatchTest() {
        for (const char* gap : {"0", "1e-2", "1e-6", "1e-10", "1e-13", "1e-14", "1", "-1"})
            VERIFY_BELOW(
                errorsOf(sceneOf("drawn", fetchedMethod(8) + shaped(std::string("x - ") + gap, "phi / BETA + y"))).l2,
                1e-8);
    }

    void scaleAndPositionDoNotMatter_data() { addConsistentMethods(); }
    void scaleAndPositionDoNotMatter() {
        const auto relativeError = [](double size, double centre, double steepness) {
            const std::string box = ";domain.min=[" + exactText(centre - size) + "," + exactText(-size) +
                                    "];domain.max=[" + exactText(centre + size) + "," + exactText(size) + "]";
            const std::string circle =
                "(((x - " + exactText(centre) + ")^2 + y^2) / " + exactText(size * size) + " - 0.25)";
            return errorsOf(sceneOf("drawn", fetchedMethod(12) + box +
                                                 shaped(exactText(steepness) + "*" + circle,
                                                        ("sin" + circle + " / BETA").c_str())))
                       .l2 /
                   size;
        };
        const double usual = relativeError(1, 0, 1);
        for (const auto& [size, centre, steepness] :
             {std::tuple{1.0, 0.0, 1e-12}, {1.0, 0.0, 1e12}, {1e-9, 0.0, 1.0}, {1e9, 0.0, 1.0}, {1.0, 1e4, 1.0}})
            VERIFY_NEAR(relativeError(size, centre, steepness) / usual, 1, 1e-3);
    }

    void aThinBoxPassesThePatchTest_data() { addConsistentMethods(); }
    void aThinBoxPassesThePatchTest() {
        QFETCH(QString, method);
        const std::string box = method == "patch-dg" ? ";domain.min=[-1,-0.2];domain.max=[1,0.2]"
                                                     : ";domain.min=[-1,0];domain.max=[1,0.002]";
        const Solution solution =
            solve(sceneOf("drawn", fetchedMethod(16) + box + shaped("x + y - 0.03", "phi / BETA + x - y")));
        VERIFY_BELOW(errorsOf(solution).max, 1e-7);
        QCOMPARE(countOf(solution.warnings), 1);
        VERIFY_HAS(QString::fromStdString(solution.warnings[0].finding), "The box is so thin");
    }

    void aDraggedCircleHasNoSpikes_data() { addConsistentMethods(); }
    void aDraggedCircleHasNoSpikes() {
        for (const char* betas : {";minus.beta=1;plus.beta=1e5", ";minus.beta=1e5;plus.beta=1"}) {
            std::vector<double> errors;
            for (int k = 0; k <= 10; ++k) {
                const std::string circle =
                    "(x - " + exactText(k / 80.0) + ")^2 + (y - " + exactText(k / 160.0) + ")^2 - 0.25";
                const Solution solution =
                    solve(sceneOf("drawn", fetchedMethod(16) + betas + shaped(circle, "sin(phi) / BETA")));
                QVERIFY2(solution.warnings.empty(),
                         solution.warnings.empty() ? "" : solution.warnings[0].message.c_str());
                errors.push_back(errorsOf(solution).l2);
            }
            std::sort(errors.begin(), errors.end());
            VERIFY_BELOW(errors.back() / errors[errors.size() / 2], 2.5);
        }
    }

    void aLowPenaltyIsSolvedWithAWarning() {
        for (const char* settings :
             {"method.name=ppife;mesh.n=16", "method.name=ppife;mesh.n=100;minus.beta=1;plus.beta=1e5",
              "method.name=cauchy", "method.name=patch-dg", "method.name=cauchy;method.scheme=incomplete"}) {
            const Solution solution = solve(
                sceneOf("circle-linear", std::string("minus.beta=1000;plus.beta=1;method.penalty=0.001;") + settings));
            QVERIFY2(warns(solution.warnings, "indefinite") && solution.values.allFinite(), settings);
        }
        VERIFY_HAS(refusalOf("circle-linear", "method.name=cauchy;method.penalty=0;method.scheme=incomplete"),
                   "3: method: the matrix is singular");
    }

    void aMethodThatCannotSaysWhichCan() {
        const QString refused = refusalOf("kidney", "method.name=least-squares");
        VERIFY_HAS(refused, "3: method.name: least-squares cannot represent a jump in the value. Choose a method that "
                            "can solve this: fitted, ");
        for (const Method& method : methods())
            QCOMPARE(refused.section("this:", 1).contains(QString::fromStdString(" " + method.name)),
                     method.name != "fem" && method.name != "least-squares");
        VERIFY_HAS(refusalOf("variable-beta", "method.name=least-squares"), "constant beta");
        VERIFY_HAS(refusalOf("drawn", "mesh.kind=voronoi"), "this: patch-dg.");
        VERIFY_HAS(refusalOf("sphere", "method.name=cutfem;mesh.n=4"), "3: method.name: cutfem has no 3D form");
        VERIFY_HAS(refusalOf("flux-jump", "mesh.n=2"), "3: mesh.n: patch-dg finds");
    }

    /// The planes of the cells on the minus side pass through the vertices, which the cells beyond have as plus.
    void aJumpSurvivesAnInterfaceAHairFromTheVertices() {
        const Scene scene = sceneOf("sphere", by("ppife", 1, 2) + ";domain.min=[-1, -1, -1];domain.max=[1, 1, 1]" +
                                                  shaped("(x + 1e-6)^3", "0") + ";minus.exact=1");
        const Solution solution = solve(scene);
        VERIFY_NEAR(solution.probe({-0.1, 0.3, 0.2}).value, 1, 1e-9);
        VERIFY_NEAR(solution.probe({0.1, 0.3, 0.2}).value, 0, 1e-9);
    }

    /// Either the inner loop is whole, or nothing after it runs.
    void aFailureBesideALoopDoesNotLeaveItHalfDone() {
        constexpr int count = 20'000;
        std::atomic<int> done = 0;
        std::atomic<bool> wentOnHalfDone = false;
        const auto loop = [&] {
            forEach(count, 1, {}, [&](int) {
                ++done;
                std::this_thread::yield();
            });
            wentOnHalfDone = done < count;
        };
        const auto fail = [&] {
            for (int turn = 0; turn < count && done == 0; ++turn)
                std::this_thread::yield();
            throw badInput("key", "the first failure.");
        };
        VERIFY_HAS(refusal([&] { together(fail, loop); }), "the first failure");
        QVERIFY(!wentOnHalfDone);
    }

    /// The later half of the loop fails at once, and the earlier half only at its end.
    void theEarliestFailureIsReported() {
        constexpr int count = 2000;
        const auto loop = [] {
            forEach(count, 1, {}, [](int step) {
                if (step >= count / 2 - 1)
                    throw badInput("key", "step " + std::to_string(step) + ".");
                std::this_thread::yield();
            });
        };
        VERIFY_HAS(refusal(loop), "step 999.");
        VERIFY_HAS(refusal([&] { together(loop, [] { throw badInput("key", "beside."); }); }), "step 999.");
    }

    /// The five-point Laplacian has the condition number cot^2(pi / 2n).
    void conditionNumberOfAKnownMatrix() {
        for (const int n : {6, 24}) {
            const Solution solution =
                withoutSolving(makeModel(sceneOf("circle-benchmark", by("fem", 1, n) + ";plus.beta=1")));
            VERIFY_NEAR(conditionNumber(assemble(solution.model.problem(), solution.discretisation).matrix.expanded(),
                                        solution.space()) *
                            std::pow(std::tan(pi / (2 * n)), 2),
                        1, 1e-3);
        }
    }

    /// Interpolating x^2 on a square of side h leaves t (h - t), whose norms are known.
    void normsOfAKnownError() {
        const ErrorNorms norms = errorsOf(interpolate(
            makeModel(sceneOf("drawn", by("fem", 1, 4) + ";minus.beta=4;plus.beta=4" + shaped("r - 0.6", "x^2")))));
        const double h = 0.5;
        VERIFY_NEAR(norms.l2, 2 * h * h / std::sqrt(30), 1e-10);
        VERIFY_NEAR(norms.h1, 2 * h / std::sqrt(3), 1e-10);
        VERIFY_NEAR(norms.energy, 2 * norms.h1, 1e-12);
        VERIFY_NEAR(norms.max, h * h / 4, 1e-4);
        VERIFY_NEAR(norms.maxNodal, 0, 1e-14);
        VERIFY_NEAR(norms.maxGradient, h, 1e-12);
    }

    void interpolantsReproducePolynomials() {
        for (const char* method : {"cauchy", "patch-dg", "cutfem"})
            VERIFY_BELOW(
                errorsOf(interpolate(makeModel(sceneOf("flux-jump", by(method, 2, 12) + ";plus.exact=x*y")))).l2,
                1e-10);
    }

    void aReferenceSolutionEstimatesTheError() {
        const Scene scene = sceneOf("drawn", by("ppife-free", 1, 16));
        const Solution solution = solve(scene);
        const ReferenceSolution reference =
            finerSolutionOf(std::make_shared<const Solution>(solve(referenceScene(scene))));
        VERIFY_NEAR(measureErrors(solution, reference).norms.l2 / errorsOf(solution).l2, 1, 0.01);
    }
};

const Registration<Solving> solvingSuite("solving");

} // namespace
} // namespace ifelab::test

#include "solving.moc"
