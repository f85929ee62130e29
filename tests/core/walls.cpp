// Walls, the heat that flows through them, reactions and contact resistance.

#include "core/analysis/inspection.h"
#include "core/analysis/outflow.h"
#include "core/analysis/sweep.h"
#include "core/editing/edits.h"
#include "tests/support/scenes.h"

#include <numeric>

namespace ifelab::test {
namespace {

const std::string mixedWalls = ";boundary.left.kind=neumann;boundary.top.kind=neumann;boundary.right.transfer=3";
const std::string insulatedWalls =
    ";boundary.left.kind=neumann;boundary.right.kind=neumann;boundary.bottom.kind=neumann;boundary.top.kind=neumann";
/// Beta is 9 up to x = 0.3, and then 1.
const std::string twoLayers = ";interface.level_set=x - 0.3;boundary.bottom.kind=neumann;boundary.top.kind=neumann";
/// Its Laplacian jumps, by an amount that the source does not tell.
const std::string bentSolution =
    shaped("(x - 0.03)^2 + (y - 0.02)^2 - 0.25", "phi*cos(x + 2*y)/BETA + 1 + (x - 0.03)*(0.5 - phi)");

double l2Order(const std::string& example, const std::string& settings, int n) {
    const auto error = [&](int size) {
        return errorsOf(sceneOf(example, settings + ";mesh.n=" + std::to_string(size))).l2;
    };
    return std::log2(error(n) / error(2 * n));
}

double totalOf(const Outflow& outflow) {
    return std::accumulate(outflow.walls.begin(), outflow.walls.end(), 0.0);
}

class Walls : public QObject {
    Q_OBJECT
private slots:
    void aKinkThatMeetsAnyWallIsExact_data() { addConsistentMethods(); }
    void aKinkThatMeetsAnyWallIsExact() {
        const Solution solution =
            solve(sceneOf("circle-benchmark", fetchedMethod(8) + mixedWalls + ";minus.reaction=2 + x" +
                                                  shaped("0.3*x + y - 0.1", "phi / BETA + x - 0.3*y")));
        VERIFY_BELOW(errorsOf(solution).l2, 1e-9);
        VERIFY_BELOW(solution.estimate->energy, 1e-7);
        const Outflow outflow = outflowOf(solution); // beta du/dy is 1 - 0.3 beta, with beta 1 below and 10 above
        VERIFY_NEAR(outflow.walls[2], 2 * 0.7, 1e-8);
        VERIFY_NEAR(outflow.walls[3], 2 * 2.0, 1e-8);
        VERIFY_NEAR(outflow.interface, -2 * 1.09, 1e-8);
    }

    void theSameInThreeDimensions() {
        for (const std::string method : {"ppife-free", "cauchy", "patch-dg"}) {
            const Solution solution =
                solve(sceneOf("sphere", by(method, 1, 6) + mixedWalls + ";boundary.front.transfer=2" +
                                            shaped("x + 0.3*y + 0.2*z - 0.53", "phi / BETA + y - 0.3*x")));
            VERIFY_BELOW(errorsOf(solution).l2, 1e-8);
            VERIFY_NEAR(totalOf(outflowOf(solution)), 0, 1e-7);
        }
    }

    void theOutflowsAddUpToTheSources_data() { addConsistentMethods(); }
    void theOutflowsAddUpToTheSources() {
        const std::string sources = ";minus.source=3;plus.source=3;interface.level_set=(x - 0.7)^2 + (y + 0.8)^2 - 0.5";
        for (const std::string& walls : {std::string(), mixedWalls})
            VERIFY_NEAR(
                totalOf(outflowOf(solve(sceneOf("inclusion", joined({fetchedMethod(12), sources, walls}, ""))))), 12,
                1e-8);
    }

    void allThatAnInclusionMakesLeavesIt() {
        for (const std::string method : {"fem", "ife", "cauchy"})
            VERIFY_NEAR(outflowOf(solve(sceneOf("inclusion", by(method, 1, 12) + ";minus.source=3"))).interface,
                        3 * pi * 0.45 * 0.45, 1e-5);
    }

    /// u = x + 2 y, so each wall's flow is known, though the corners' unknowns belong to two.
    void wallsShareTheirCorners() {
        const Outflow outflow =
            outflowOf(solve(sceneOf("inclusion", by("fem", 1, 3) + ";minus.beta=1;boundary.value=x + 2*y")));
        for (const auto& [wall, flow] : {std::pair{0, 2}, {1, -2}, {2, 4}, {3, -4}})
            VERIFY_NEAR(outflow.walls[wall], flow, 1e-12);
    }

    void resistancesInSeriesAddUp() {
        for (const std::string method : {"cauchy", "cutfem", "cut-dg", "patch-dg"}) {
            const Outflow outflow = outflowOf(solve(sceneOf(
                "inclusion",
                by(method, 2, 12) + twoLayers +
                    ";boundary.left.value=1;boundary.right.transfer=4;boundary.right.value=0.5;jumps.resistance=2")));
            const double flow = 2 * 0.5 / (1.3 / 9 + 2 + 0.7 + 0.25);
            VERIFY_NEAR(outflow.walls[0], -flow, 1e-9);
            VERIFY_NEAR(outflow.interface, flow, 1e-9);
            VERIFY_NEAR(outflow.walls[1], flow, 1e-9);
        }
    }

    /// The slopes are 1 and 4, so the fluxes 9 and 4, and u drops by 0.5 - 2 (9 + 4) / 2.
    void aResistanceActsOnTheMeanFlux() {
        for (const std::string method : {"cauchy", "cutfem"}) {
            const Solution solution = solve(sceneOf(
                "inclusion",
                by(method, 2, 8) + twoLayers +
                    ";boundary.left.value=0;boundary.right.flux=4;jumps.resistance=2;jumps.flux=5;jumps.value=0.5"));
            VERIFY_NEAR(solution.probe({0.8, 0.1, 0}).value, 1.3 + 12.5 + 4 * 0.5, 1e-8);
        }
    }

    void narrowDataOnAWallAreNotLost() {
        for (const auto& [flux, total] :
             {std::pair{"abs(y - 0.03) < 0.01 ? 1 : 0", 0.02}, {"exp(-((y - 0.03)/0.005)^2)", 0.005 * std::sqrt(pi)}}) {
            const Solution solution = solve(sceneOf(
                "inclusion", std::string("boundary.value=0;interface.level_set=y - 0.033;boundary.left.flux=") + flux));
            VERIFY_NEAR(outflowOf(solution).walls[0] / total, -1, 1e-5);
            VERIFY_ABOVE(solution.estimate->relative, 0.05);
        }
        const Solution balanced = solve(sceneOf(
            "inclusion", "boundary.left.flux=abs(y) < 0.13 ? 1 : 0;boundary.right.flux=-0.13" + insulatedWalls));
        VERIFY_NEAR(outflowOf(balanced).walls[0], -0.26, 1e-7);
        QVERIFY(
            warns(solve(sceneOf("inclusion", "boundary.value=abs(y - 0.03) < 0.02 ? 1 : 0")).warnings, "rough-data"));
        for (const std::string value : {"y > 0.03", "sin(25*y)", "abs(y - 0.03)"})
            QVERIFY2(!warns(solve(sceneOf("inclusion", "boundary.value=" + value)).warnings, "rough-data"),
                     value.c_str());
    }

    void layersHaveTheHarmonicMeanAsTheirConductivity() {
        const auto conductivityOf = [](const std::string& more) {
            const Solution solution =
                solve(sceneOf("inclusion", by("cauchy", 1, 8) + twoLayers + ";boundary.value=3*x" + more));
            return outflowOf(solution).conductivity;
        };
        VERIFY_NEAR(conductivityOf("").value(), 2 / (1.3 / 9 + 0.7), 1e-10);
        for (const char* spoiler :
             {";plus.source=1", ";minus.reaction=1", ";boundary.top.flux=1", ";boundary.value=x + y",
              ";boundary.value=1", ";boundary.left.transfer=1", ";jumps.flux=1", ";time={end=1,steps=1}"})
            QVERIFY2(!conductivityOf(spoiler), spoiler);
    }

    void aSweepFollowsTheOutflow() {
        const Scene scene =
            sceneOf("inclusion", by("cauchy", 1, 8) + twoLayers + ";boundary.value=x;jumps.resistance=1");
        QCOMPARE(std::ranges::count(sweepAxes(scene), "jumps.resistance", &SweepAxis::key), 1);
        const SweepPoint point = sweepPoint(scene, "jumps.resistance", 3, SweepQuantity::Outflow, {});
        QCOMPARE(sweepResultNames(SweepQuantity::Outflow, {point}).back(), "effective conductivity");
        VERIFY_NEAR(point.results.back(), 2 / (1.3 / 9 + 3 + 0.7), 1e-10);
    }

    void aFreeLevelHasAMeanOfZero_data() { addConsistentMethods(); }
    void aFreeLevelHasAMeanOfZero() {
        const std::string floating =
            fetchedMethod(8) + insulatedWalls + ";interface.level_set=x - 0.3;minus.beta=1;boundary.left.flux=1";
        const Solution solution = solve(sceneOf("inclusion", floating + ";boundary.right.flux=-1"));
        VERIFY_NEAR(solution.probe({-0.5, 0.1, 0}).value, 0.5, 1e-9);
        QVERIFY(solution.warnings.empty());
        const QString message = refusal([&] { solve(sceneOf("inclusion", floating + ";plus.source=5")); });
        VERIFY_HAS(message, "2: boundary");
        VERIFY_HAS(message, "make 7, and the walls' fluxes let out -2");
        VERIFY_BELOW(errorsOf(sceneOf("circle-benchmark",
                                      fetchedMethod(8) + insulatedWalls + shaped("x - 0.3", "7 + phi / BETA")))
                         .l2,
                     1e-9);
    }

    void onlyATermThatActsFixesTheLevel() {
        const std::string heated = by("cauchy", 1, 8) + insulatedWalls + ";plus.source=6;minus.source=6";
        for (const char* idle :
             {";boundary.top.kind=robin;boundary.top.transfer=0", ";minus.reaction=1;interface.level_set=x + 5"})
            VERIFY_HAS(refusal([&] { solve(sceneOf("inclusion", heated + idle)); }), "2: boundary");
        VERIFY_NEAR(
            solve(sceneOf("inclusion", heated + ";minus.reaction=2;plus.reaction=2")).probe({0.1, 0.2, 0}).value, 3,
            1e-10);
    }

    /// The disc is at one temperature, at which its reaction takes what its source makes.
    void aStiffInclusionKeepsItsLevel() {
        const Solution solution = solve(sceneOf("inclusion", by("cauchy", 2, 12) + insulatedWalls +
                                                                 ";minus.beta=1e9;minus.reaction=2;minus.source=6"));
        VERIFY_NEAR(solution.probe({0.1, 0.2, 0}).value, 3, 1e-8);
    }

    void multigridTakesFreeWalls() {
        const std::string line = by("ppife-free", 1, 128) + shaped("0.3*x + y - 0.1", "phi / BETA + x - 0.3*y");
        for (const std::string& walls : {mixedWalls, insulatedWalls, std::string(";plus.reaction=50")}) {
            const Solution solution = solve(makeModel(sceneOf("circle-benchmark", line + walls)));
            QCOMPARE(solution.solver, "multigrid");
            VERIFY_BELOW(solution.iterations, 25);
            VERIFY_BELOW(errorsOf(solution).l2, 1e-7);
        }
    }

    void aReactionKeepsTheOrder() {
        for (const std::string method : {"cauchy", "frenet", "cutfem"})
            VERIFY_ABOVE(l2Order("circle-benchmark", by(method, 3, 0) + bentSolution + ";minus.reaction=100", 12), 3.7);
    }

    void aResistanceKeepsTheOrder() {
        for (const std::string resistance : {"1e-8", "0.1", "1e4", "1 + x"})
            VERIFY_ABOVE(l2Order("circle-benchmark",
                                 joined({by("cauchy", 2, 0), bentSolution, ";jumps.resistance=", resistance}, ""), 12),
                         2.7);
    }

    void addedFunctionsBearAnyCut() {
        for (const std::string gap : {"1e-2", "1e-5", "1e-9", "0"}) {
            for (const std::string beta : {"1e-3", "1e4"}) {
                const Solution solution = solve(
                    sceneOf("circle-benchmark",
                            joined({by("cauchy", 3, 8), ";jumps.resistance=0.3;minus.reaction=5;minus.beta=", beta,
                                    ";interface.level_set=x - ", gap, ";minus.exact=1 + x*x*y;plus.exact=x*y*y - y"},
                                   "")));
                VERIFY_BELOW(errorsOf(solution).l2, 1e-6);
                QVERIFY(solution.warnings.empty());
            }
        }
    }

    void theInspectorShowsTheAddedFunctions() {
        const auto space =
            spaceOf("inclusion",
                    by("cauchy", 2, 8) + ";interface.level_set=x + 0.2*y - 0.1;jumps.resistance=1;plus.reaction=1");
        const Inspection inspection(space, showcaseCell(space->model.geometry()));
        QCOMPARE(inspection.functionCount(), 6 + 3 + 1);
        QCOMPARE(inspection.addedCount(), 4);
        VERIFY_BELOW(inspection.partitionOfUnityResidual(), 1e-12);
        for (int function = 0; function < inspection.functionCount(); ++function) {
            VERIFY_ABOVE(countOf(inspection.conditions(function)), 2);
            for (const Condition& condition : inspection.conditions(function)) // a straight interface allows them all
                VERIFY_BELOW(condition.residual, 1e-8);
        }
        VERIFY_NEAR(inspection.largestJumps(6)[0], 1, 1e-12);
        VERIFY_HAS(inspection.purposeOf(6).c_str(), "resistance");
        VERIFY_HAS(inspection.purposeOf(9).c_str(), "reaction");
    }

    void badDataAreRefused() {
        VERIFY_HAS(refusalOf("circle-benchmark", "minus.reaction=-1"), "2: minus.reaction");
        VERIFY_HAS(refusalOf("circle-benchmark", "plus.reaction=x"), "must not be negative");
        VERIFY_HAS(refusalOf("circle-benchmark", "jumps.resistance=y"), "2: jumps.resistance");
        VERIFY_HAS(refusalOf("circle-benchmark", "boundary.top.transfer=x"), "2: boundary.top.transfer");
        VERIFY_HAS(refusalOf("circle-benchmark", by("ppife", 1, 8) + ";jumps.resistance=1"), "3: method.name");
    }

    void unusedDataAreReportedAndDropped() {
        for (const std::string key :
             {"boundary.top.value=1;boundary.top.flux", "boundary.top.kind=neumann;boundary.top.transfer",
              "boundary.top.kind=neumann;boundary.top.value", "minus.capacity", "plus.initial"}) {
            const Scene scene = sceneOf("inclusion", "mesh.n=8;" + key + "=2");
            const std::vector<Notice> warnings = makeModel(scene).warnings;
            QVERIFY(warns(warnings, "unused-data"));
            VERIFY_HAS(warnings[0].message.c_str(), key.substr(key.rfind(';') + 1).c_str());
            QVERIFY(!warns(makeModel(withoutUnusedData(scene)).warnings, "unused-data"));
        }
        QVERIFY(warns(makeModel(withoutTime(sceneOf("paddle"))).warnings, "unused-data"));
    }
};

const Registration<Walls> wallsSuite("walls");

} // namespace
} // namespace ifelab::test

#include "walls.moc"
