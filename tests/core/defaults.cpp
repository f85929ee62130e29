// Steady problems as people type them, against answers that are known in closed form.

#include "core/analysis/outflow.h"
#include "core/editing/edits.h"
#include "core/editing/remedies.h"
#include "core/solution/tolerance.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

const std::string disc = "interface.level_set=r - 0.5";
/// A cell for measuring a conductivity along x.
const std::string leftToRight =
    ";boundary.left.value=1;boundary.right.value=0;boundary.top.flux=0;boundary.bottom.flux=0";

double conductivityOf(const Solution& solution) {
    return outflowOf(solution).conductivity.value();
}

double totalOutflowOf(const Solution& solution) {
    return asVector(outflowOf(solution).walls).sum();
}

class Defaults : public QObject {
    Q_OBJECT
private slots:
    /// A square array of squares that fill a quarter has sqrt((1 + 3 k) / (3 + k)) (Obnosov, SIAM J. Appl. Math. 59,
    /// 1999).
    void anOpenMeshIsRefinedAndAStatedOneIsObeyed() {
        const std::string square = "interface.level_set=max(abs(x), abs(y)) - 0.5;minus.beta=100" + leftToRight;
        const Solution chosen = solve(typedScene(square));
        QVERIFY(chosen.model.mesh().isGraded() && chosen.warnings.empty());
        VERIFY_BELOW(chosen.estimate->relative, 0.02);
        VERIFY_NEAR(conductivityOf(chosen), std::sqrt(301.0 / 103), 2e-3);
        QCOMPARE(solve(typedScene(square + ";mesh.n=16")).model.mesh().cellCount(), 512);
        QCOMPARE(solve(typedScene(square + ";method.name=bilinear")).model.mesh().cellCount(), 256);
    }

    void whatIsOpenIsSavedSo() {
        const Scene open = typedScene("plus.source=1;time.end=1");
        QVERIFY(readScene(writeScene(open)) == open && open.mesh.isOpen() && !open.time->steps);
        QVERIFY(sceneOf("cooling", "mesh.n=;time.steps=").mesh.isOpen());
        for (const std::string& name : examples())
            QVERIFY2(sceneOf(name).mesh.n && sceneOf(name).time.value_or(TimeSpan{1, 1}).steps, name.c_str());
        QVERIFY(!toleranceOf(remedied(open, {Remedy::StopRefining}).value()));
    }

    void oneMaterialNeedsNoInterface() {
        const Solution solution = solve(typedScene("plus.source=2;boundary.value=-x^2"));
        VERIFY_NEAR(solution.probe({0.3, 0.1, 0}).value, -0.09, 1e-12);
        QVERIFY(solution.warnings.empty());
        QVERIFY(warns(solve(typedScene("minus.beta=5")).warnings, "no-interface"));
        VERIFY_HAS(refusal([] { solve(typedScene("plus.source=2;interface.level_set=''")); }),
                   "2: interface.level_set");
        VERIFY_HAS(refusal([] { typedScene("title=Nothing"); }), "2: interface");
    }

    void aSourceCancelsAReactionThatSwitchesWithIt_data() { addConsistentMethods(); }
    void aSourceCancelsAReactionThatSwitchesWithIt() {
        const Solution solution =
            solve(typedScene(fetchedMethod(12) + ";" + disc +
                             ";plus.reaction=x > 0.6 ? 10 : 0;plus.source=x > 0.6 ? 3100 : 0;boundary.value=310"));
        VERIFY_NEAR(solution.probe({0.63, 0.01, 0}).value, 310, 1e-6);
    }

    /// In a closed box, all that the source makes goes to the one small absorber.
    void aNarrowReactionIsFound() {
        const Solution solution = solve(typedScene(
            "plus.source=1;plus.reaction=hypot(x - 0.3, y - 0.1) < 0.004 ? 0.01/(pi*0.004^2) : 0" + closedWalls));
        VERIFY_NEAR(solution.probe({0.3, 0.1, 0}).value, 400, 1);
    }

    void aNarrowHeaterOnTheInterfaceIsFound() {
        for (const char* heater : {"interface.level_set=r - 0.5;jumps.flux=abs(theta - 0.3) < 0.001 ? 1000 : 0",
                                   "interface.level_set=r - 0.5;jumps.flux=nx > 0.99999 ? 1/acos(0.99999) : 0",
                                   "interface.level_set=y;jumps.flux=abs(x - 0.31) < 0.001 ? 500 : 0",
                                   "interface.level_set=y - x;jumps.flux=abs(x - 0.31) < 0.001 ? 500/sqrt(2) : 0"})
            for (const char* method : {"cauchy", "ppife-free", "bilinear", "cutfem", "patch-dg"})
                VERIFY_NEAR(totalOutflowOf(solve(typedScene(by(method, 1, 16) + ";" + heater))), 1, 0.01);
        VERIFY_NEAR(totalOutflowOf(solve(
                        sceneOf("sphere", "mesh.n=6;minus.exact=;plus.exact=;interface.level_set=r - 0.5;"
                                          "jumps.flux=hypot(x - 0.3, y) < 0.01 and z > 0 ? 0.8/(pi*0.0001) : 0"))),
                    1, 0.01);
    }

    /// A strip of width w in a channel of width 2 adds (2 / pi) ln(1 / sin(pi w / 4)) to the channel's resistance of 1.
    void aNarrowContactIsFound() {
        const Solution solution =
            solve(typedScene("interface.level_set=x - 0.03;jumps.resistance=abs(y) < 0.005 ? 0 : 1e9" + leftToRight));
        VERIFY_NEAR(conductivityOf(solution), 1 / (1 - 2 / pi * std::log(std::sin(pi * 0.01 / 4))), 2e-3);
    }

    void aLayerThinnerThanACellIsNotMetUntilItIsSeen() {
        const std::string layer = "interface.level_set=abs(x - 0.05) - 0.005;mesh.tolerance=0.1" + leftToRight;
        for (const std::string method : {"cauchy", "fitted", "ppife-free"})
            VERIFY_NEAR(
                conductivityOf(solve(typedScene(joined({layer, "minus.beta=1e-4;method.name=" + method}, ";")))),
                2 / 101.99, 1e-3);
        VERIFY_NEAR(conductivityOf(solve(typedScene(layer + ";jumps.resistance=10"))), 2.0 / 22, 1e-3);
        QVERIFY(
            warns(solve(typedScene(layer + ";minus.beta=1e-4;method.name=ppife-free;mesh.max_unknowns=400")).warnings,
                  "tolerance-not-met"));
    }

    /// The integral of 1 / beta across the box is 4.
    void aSmoothFilmInBetaIsFound() {
        const Solution solution =
            solve(typedScene("plus.beta=1/(1 + exp(-((x - 0.213)/0.004)^2) * 2/(0.004*sqrt(pi)))" + leftToRight));
        VERIFY_NEAR(conductivityOf(solution), 0.5, 0.005);
    }

    /// By duality, four squares have the root of the product of their betas.
    void aStrongSingularityIsNotMet() {
        const std::string checkers = "interface.level_set=x*y" + leftToRight;
        VERIFY_NEAR(conductivityOf(solve(typedScene(checkers + ";minus.beta=100"))), 10, 0.1);
        for (const char* tolerance : {"0.15", "0.3"})
            QVERIFY(warns(solve(typedScene(checkers + ";minus.beta=1e4;mesh.tolerance=" + tolerance)).warnings,
                          "tolerance-not-met"));
    }

    void anOffsetLeavesTheEstimateAsItIs() {
        const std::string square =
            "interface.level_set=max(abs(x), abs(y)) - 0.4;minus.beta=1e4;mesh.n=16" + leftToRight;
        const double plain = solve(typedScene(square)).estimate->relative;
        VERIFY_NEAR(
            solve(typedScene(square + ";boundary.left.value=100001;boundary.right.value=1e5")).estimate->relative,
            plain, 1e-3 * plain);
    }

    /// Layers in series.
    void aFlowSurvivesRounding() {
        const std::string layers = "interface.level_set=x - 0.03;mesh.n=16" + leftToRight +
                                   ";boundary.left.value=301;boundary.right.value=300;method.name=";
        for (const std::string method : {"cauchy", "cutfem", "cut-dg", "patch-dg"}) {
            const auto flowWith = [&](const std::string& more) {
                return outflowOf(solve(typedScene(joined({layers + method, more}, ";"))));
            };
            const Outflow stiff = flowWith("minus.beta=1e12");
            for (const double flow : {-stiff.walls[0], stiff.walls[1], stiff.interface})
                VERIFY_NEAR(flow, 2 / 0.97, 1e-5);
            VERIFY_NEAR(flowWith("minus.beta=5.8e7;plus.beta=3.5e7;jumps.resistance=1e4").conductivity.value(), 2e-4,
                        1e-9);
            VERIFY_NEAR(flowWith("boundary.left.transfer=1e30;boundary.right.transfer=1e12").walls[1], 1, 1e-4);
        }
    }

    void wallsInOneGoodConductorShareTheFlow() {
        const Outflow outflow =
            outflowOf(solve(typedScene(disc + ";plus.beta=1e12;minus.source=4/pi;boundary.value=300")));
        for (const double flow : outflow.walls)
            VERIFY_NEAR(flow, 0.25, 1e-4);
    }

    /// By symmetry, one hot wall of four gives the middle a quarter.
    void anInfiniteFlowIsSaidToBeSo() {
        const Solution solution = solve(typedScene(disc + ";boundary.top.value=20"));
        const Outflow outflow = outflowOf(solution);
        QVERIFY(std::isnan(outflow.walls[0]) && std::isnan(outflow.walls[1]) && std::isnan(outflow.walls[3]));
        VERIFY_NEAR(outflow.walls[2], 20 * 2 * std::log(2) / pi / 2,
                    1e-3); // the sum of 8 / (k pi sinh(k pi)) over odd k
        VERIFY_NEAR(solution.probe(Point::Zero()).value, 5, 1e-3);
        QVERIFY(warns(solution.warnings, "infinite-flow") && !warns(solution.warnings, "tolerance-not-met"));

        const std::string step = "interface.level_set=x - 0.1;jumps.value=1;mesh.n=8";
        QVERIFY(std::isnan(outflowOf(solve(typedScene(step))).interface));
        for (const std::string& finite :
             {step + ";boundary.value=x < 0.1", disc + ";boundary.top.value=cos(3.1416*x/2)"})
            QVERIFY(solve(typedScene(finite)).warnings.empty());
        const Outflow solid = outflowOf(solve(typedScene("domain.max=[1,1,1];mesh.n=3;boundary.top.value=1")));
        QCOMPARE(std::ranges::count_if(solid.walls, [](double flow) { return std::isnan(flow); }), 5);
    }

    void twoFieldsAreDefiniteBesideASliverAlongEdges() {
        for (const char* method : {"cutfem", "cut-dg"})
            for (const int degree : {1, 2, 3})
                QVERIFY(solve(sceneOf("circle-benchmark", by(method, degree, 8) + ";minus.beta=1000;plus.beta=1" +
                                                              shaped("y - x + 0.00025", "phi*cos(x)/BETA")))
                            .warnings.empty());
    }

    void aResistanceHoldsOnADrawingThroughVertices() {
        const std::string drawn = "interface.curves=[{points=[[-0.75,0],[-0.25,-0.5],[0.5,-0.5],[0.75,0.5],[-0.25,0.5]]"
                                  "}];minus.beta=10;jumps.resistance=1" +
                                  leftToRight + ";";
        const Solution solution = solve(typedScene(drawn + by("cauchy", 2, 16)));
        QVERIFY(solution.warnings.empty());
        VERIFY_NEAR(conductivityOf(solution), conductivityOf(solve(typedScene(drawn + by("cutfem", 3, 24)))), 1e-3);
    }

    void addedFunctionsHoldOnASphereThroughAVertex() {
        for (const std::string term : {"plus.reaction=1", "jumps.resistance=1"}) {
            const auto valueWith = [&](const std::string& hair) {
                const Solution solution =
                    solve(typedScene(joined({term, "domain.max=[1,1,1];mesh.n=4;boundary.value=x;interface.level_set="
                                                   "hypot(hypot(x - 0.4, y), z) - 0.4 - " +
                                                       hair},
                                            ";")));
                return warns(solution.warnings, "ill-conditioned") ? infinity : solution.probe({0.4, 0.1, 0.1}).value;
            };
            VERIFY_NEAR(valueWith("1e-12"), valueWith("1e-4"), 2e-3);
        }
    }

    /// Inside a very stiff disc in a unit field, the flux is about 2.
    void aFittedMeshReadsASliverFromItsTrueSide() {
        const Solution fitted = solve(sceneOf("inclusion", by("fitted", 1, 32) + ";minus.beta=1e6"));
        for (int k = 0; k < 40; ++k)
            VERIFY_BELOW(1e6 * Point(fitted.probe(0.4499 * Point(std::cos(k), std::sin(k), 0)).gradient.data()).norm(),
                         4);
        VERIFY_BELOW(fitted.estimate->relative, 0.05);
    }

    void aRootMayVanishOnTheInterface() {
        for (const int n : {10, 20, 32})
            VERIFY_BELOW(
                errorsOf(typedScene(by("cauchy", 2, n) + ";interface.level_set=x - 0.6*(y + "
                                                         "1);minus.exact=cos(pi*y/2);plus.exact=cos(pi*y/2) + phi^2.1"))
                    .l2,
                1e-3);
    }

    void removingAParameterChangesNoFormula() {
        const Scene scene = withoutParameter(typedScene(R"(parameters.a=5;plus.source='\sin ax';plus.beta=2a)"), "a");
        QVERIFY(scene.sides[Plus].source == R"(\sin ax)" && scene.sides[Plus].beta == "2(5)");
    }
};

const Registration<Defaults> defaultsSuite("defaults");

} // namespace
} // namespace ifelab::test

#include "defaults.moc"
