// The heat equation, with interfaces that rest, move or are dragged.

#include "core/analysis/convergence.h"
#include "core/analysis/inspection.h"
#include "core/analysis/outflow.h"
#include "core/editing/edits.h"
#include "core/solution/evolution.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

/// In one material it decays as exp(-pi^2 t / 2).
const std::string bump =
    ";minus.beta=1;boundary.value=0;minus.initial=cos(pi*x/2)*cos(pi*y/2);plus.initial=cos(pi*x/2)*cos(pi*y/2)";

Convergence studyOf(const Scene& scene, Refining refining, const std::vector<int>& sizes) {
    const std::vector<Scene> scenes = trialScenes(scene, refining, sizes);
    const ReferenceSolution reference = referenceFor(finestOf(scenes), {}, refining == Refining::Space);
    Convergence study;
    for (const Scene& trial : scenes)
        study.trials.push_back(trialOf(solve(trial), reference, {}));
    return study;
}

double orderOf(const Scene& scene, Refining refining, int size) {
    return studyOf(scene, refining, {size, 2 * size}).rate(1, "l2").value();
}

double centreOf(const Evolution& evolution) {
    return evolution.solution()->probe(Point::Zero()).value;
}

class HeatEquation : public QObject {
    Q_OBJECT
private slots:
    /// With no source and no flux through the walls, u keeps within its first range.
    void aResistanceThatGoesToAndFroMakesNoHeat() {
        const std::string shaking =
            ";interface.level_set=(x - 0.4*sin(6*t))^2 + y^2 - 0.2;minus.beta=1e-4;plus.beta=1e-4;"
            "minus.initial=x;time.end=6;time.steps=200" +
            closedWalls;
        const auto valuesWith = [&](const std::string& resistance) {
            const Solution last =
                solve(sceneOf("inclusion", by("cauchy", 1, 10) + shaking + ";jumps.resistance=" + resistance));
            return Eigen::Array3d(last.probe({0.21, 0.22, 0}).value, last.probe({-0.33, 0.05, 0}).value,
                                  last.probe({0.55, -0.1, 0}).value);
        };
        VERIFY_BELOW(valuesWith("1e3").abs().maxCoeff(), 0.45);
        VERIFY_BELOW((valuesWith("1e-4") - valuesWith("0")).abs().maxCoeff(), 0.03);
    }

    void aSideThatEntersBringsNoJump() {
        const Solution last =
            solve(sceneOf("inclusion", "mesh.n=12;time.end=0.5;time.steps=5;jumps.resistance=1;plus.initial=1;"
                                       "interface.level_set=x + 1.3 - 2*t" +
                                           closedWalls));
        VERIFY_NEAR(last.probe({-0.9, 0, 0}).value, 1, 1e-8);
    }

    void dataMayBeSingularAtTheStart() {
        const std::string front = "erfc((x + 1.2)/(2*sqrt(t)))";
        const Solution last =
            solve(sceneOf("inclusion", "mesh.n=12;minus.beta=1;time.end=0.5;boundary.value=" + front));
        VERIFY_NEAR(last.probe({-0.2, 0.1, 0}).value, std::erfc(1 / std::sqrt(2.0)), 2e-3);
        VERIFY_HAS(refusalOf("inclusion", "time.end=1;minus.capacity=t"), "2: minus.capacity");
    }

    void aStudyInSpaceIsNotHeldByTheErrorInTime() {
        VERIFY_ABOVE(orderOf(sceneOf("inclusion", "time.end=0.1;time.steps=4" + bump), Refining::Space, 4), 2.5);
    }

    void aKinkThatGrowsEvenlyIsExact_data() { addConsistentMethods(); }
    void aKinkThatGrowsEvenlyIsExact() {
        const std::string growing = fetchedMethod(8) + ";boundary.left.transfer=2" +
                                    shaped("0.3*x + y - 0.1", "(1 + 4*t) * (phi / BETA + x - 0.3*y)");
        for (const char* more : {"", ";plus.capacity=2 + x + t;plus.reaction=t", ";time.scheme=euler"})
            VERIFY_BELOW(errorsOf(sceneOf("warming", growing + more)).l2, 1e-9);
    }

    void jumpsMayChangeInTime() {
        for (const std::string method : {"ppife-free", "crouzeix-raviart", "cauchy", "frenet", "cutfem"})
            VERIFY_BELOW(
                errorsOf(sceneOf("warming",
                                 by(method, 1, 8) +
                                     ";interface.level_set=0.3*x + y - 0.1;minus.exact=t*(1 + x);plus.exact=y - t*y"))
                    .l2,
                1e-9);
    }

    void theSameInThreeDimensions() {
        for (const std::string method : {"ppife-free", "cauchy", "patch-dg"})
            VERIFY_BELOW(errorsOf(sceneOf("sphere", by(method, 1, 6) + ";time={end=1,steps=3};minus.capacity=4" +
                                                        shaped("x + 0.3*y + 0.2*z - 0.53", "(1 + t) * phi / BETA")))
                             .l2,
                         1e-8);
    }

    void theSchemesHaveTheirOrders() {
        for (const auto& [scheme, order] : {std::pair{"euler", 1}, {"bdf2", 2}}) {
            const auto error = [&, name = scheme](const std::string& steps) {
                const Scene scene = sceneOf(
                    "inclusion",
                    joined({by("cauchy", 3, 8), bump, ";time.end=0.2;time.steps=", steps, ";time.scheme=", name}, ""));
                return std::abs(solve(scene).probe(Point::Zero()).value - std::exp(-0.1 * pi * pi));
            };
            VERIFY_NEAR(std::log2(error("8") / error("16")), order, 0.25);
        }
    }

    void aJumpOfTheCapacityKeepsTheOrder() {
        for (const std::string method : {"cauchy", "frenet"})
            VERIFY_ABOVE(orderOf(sceneOf("warming", by(method, 3, 0)), Refining::Space, 12), 3.7);
        VERIFY_ABOVE(orderOf(sceneOf("warming", "jumps.resistance=0.5"), Refining::Space, 12), 2.7);
    }

    void aMovingInterfaceKeepsTheOrder() {
        for (const std::string method : {"ppife-free", "bilinear", "fitted", "cauchy"})
            VERIFY_ABOVE(orderOf(sceneOf("travelling", by(method, 1, 0) + ";time.steps=6"), Refining::Both, 12), 1.7);
    }

    void aMovingJumpIsCarriedAlong() {
        const std::string step = by("cauchy", 2, 0) + ";time.steps=4;minus.exact=2 + sin(2*phi)";
        for (const char* more : {"", ";jumps.resistance=0.2"})
            VERIFY_ABOVE(orderOf(sceneOf("travelling", step + more), Refining::Both, 10), 1.7);
    }

    void anExactSolutionFollowsAMovingCurve() {
        Scene scene = withTime(sceneOf("drawn", by("cauchy", 2, 10)));
        scene.time = TimeSpan{0.2, 3};
        scene.interface.curves[0].velocity = {0.5, 0};
        scene.interface.curves[0].spin = 1;
        VERIFY_ABOVE(orderOf(scene, Refining::Both, 10), 1.7);
        scene.interface.curves.push_back({{{0.8, 0.8}, {0.9, 0.8}, {0.85, 0.9}}});
        VERIFY_HAS(refusal([&] { makeModel(scene); }), "2: minus.exact");
        VERIFY_ABOVE(orderOf(withExactSolution(
                                 sceneOf("travelling", "time.steps=4;interface.level_set=hypot(x - t/2, y) - 0.5")),
                             Refining::Both, 10),
                     1.7);
    }

    /// From (-1, 0) to the middle, and half a radian round.
    void curvesMoveAndTurn() {
        const Scene scene = sceneOf(
            "paddle", "interface.curves=[{points=[[-0.6,0],[-1,0.1],[-1.4,0],[-1,-0.1]],velocity=[2,0],spin=1}]");
        const Model model = makeModel(scene, {}, {0.5});
        const auto sideAt = [&](double angle) {
            return model.problem().levelSet->sideAt(0.35 * Point(std::cos(angle), std::sin(angle), 0));
        };
        QCOMPARE(sideAt(0.5), Minus);
        QCOMPARE(sideAt(-0.5), Plus);
        QCOMPARE(model.problem().time, 0.5);
    }

    void aClosedBoxKeepsItsHeat_data() { addConsistentMethods(); }
    void aClosedBoxKeepsItsHeat() {
        const double disc = pi * 0.45 * 0.45;
        const Scene scene = sceneOf("inclusion", fetchedMethod(12) + closedWalls +
                                                     ";minus.capacity=5;minus.initial=1;time={end=100,steps=25}");
        VERIFY_NEAR(solve(scene).probe({0.8, 0.7, 0}).value, 5 * disc / (4 + 4 * disc), 1e-5);
    }

    void aRoughInitialStateKeepsItsHeat() {
        const auto settled = [](const std::string& initial) {
            return solve(sceneOf("inclusion", by("cauchy", 1, 8) + closedWalls +
                                                  ";time={end=100,steps=20};plus.initial=" + initial));
        };
        const Solution spike = settled("exp(-((x - 0.71)^2 + (y - 0.63)^2) / 1e-4) / 1e-4");
        VERIFY_NEAR(spike.probe(Point::Zero()).value, pi / 4, 1e-3); // beyond which a source is called too narrow
        QVERIFY(warns(spike.warnings, "rough-data"));
        VERIFY_NEAR(settled("x > 0.61").probe(Point::Zero()).value, 0.39 / 2, 1e-3);
    }

    /// u = t + x^2 / 2 warms at the rate 1, by what comes in on the left and the right.
    void theOutflowCountsTheHeatThatIsStored() {
        const Outflow outflow = outflowOf(
            solve(sceneOf("warming", "mesh.n=6;minus.capacity=1;plus.beta=1" + shaped("r - 0.5", "t + x^2/2"))));
        for (const auto& [wall, flow] : {std::pair{0, -2}, {1, -2}, {2, 0}, {3, 0}})
            VERIFY_NEAR(outflow.walls[wall], flow, 1e-8);
        VERIFY_NEAR(outflow.interface, -pi / 4, 1e-7);
    }

    void theInitialStateDoesNotOvershoot_data() { addConsistentMethods(); }
    void theInitialStateDoesNotOvershoot() {
        const Evolution start(sceneOf("cooling", fetchedMethod(12)));
        QFETCH(QString, method);
        for (int k = 0; k < 90; ++k) {
            const Probe probe = start.solution()->probe({0.01 * k, 0.003 * k, 0});
            VERIFY_NEAR(probe.value, probe.minus ? 1 : 0, method == "fitted" ? 1 + 1e-9 : 1e-6);
        }
    }

    void aCopyIsACheckpoint() {
        Evolution evolution(sceneOf("inclusion", by("cauchy", 2, 8) + bump + ";time={end=0.3,steps=3}"));
        evolution.advance();
        Evolution checkpoint = evolution;
        while (!evolution.hasEnded())
            evolution.advance();
        QCOMPARE(checkpoint.step(), 1);
        QVERIFY(evolution.time() == 0.3);

        std::stop_source source;
        source.request_stop();
        QVERIFY_EXCEPTION_THROWN(checkpoint.advance({source.get_token(), {}}), Stopped);
        checkpoint.advance();
        checkpoint.advance();
        QVERIFY(checkpoint.solution()->values == evolution.solution()->values);
        QCOMPARE(Inspection(evolution.solution(), showcaseCell(evolution.solution()->model.geometry())).addedCount(),
                 1);
    }

    void stepsTakenAtOnceAreThoseTakenOneByOne() {
        const Scene scene = sceneOf("travelling", by("cauchy", 2, 10) + ";time.steps=6");
        Evolution single(scene);
        Evolution atOnce(scene);
        atOnce.advanceTo(6, {}, [&] {
            single.advance();
            QCOMPARE(atOnce.time(), single.time());
            QVERIFY(atOnce.solution()->values == single.solution()->values);
        });
        QCOMPARE(single.step(), 6);
    }

    void aFaultOfALaterStepWaitsForItsTurn() {
        Evolution evolution(
            sceneOf("inclusion", "mesh.n=8;time={end=1,steps=10};interface.level_set=r - sqrt(0.35 - t)" + bump));
        VERIFY_HAS(refusal([&] { evolution.advanceTo(10, {}, [] {}); }), "This was at t = 0.4.");
        QCOMPARE(evolution.step(), 3);
    }

    void aFixedInterfaceIsCutAndFactorisedOnce() {
        std::map<std::string, int> stages;
        const Control counting{{}, [&](std::string_view stage, double) { ++stages[std::string(stage)]; }};
        Evolution evolution(sceneOf("warming", "mesh.n=8"), counting);
        const CutMesh* geometry = &evolution.solution()->model.geometry();
        for (int step = 0; step < 6; ++step)
            evolution.advance(counting);
        QCOMPARE(&evolution.solution()->model.geometry(), geometry);
        QCOMPARE(stages["Factorising"], 2);
        QCOMPARE(stages["Building the shape functions"], 2);
        QCOMPARE(evolution.time(), 0.75);
    }

    /// The two materials are alike, so no change of the interface, the mesh, the method or the step may show.
    void theHeatFlowsOnThroughAnyChange() {
        const std::string base = bump + ";time={end=0.2,steps=40}";
        Evolution evolution(sceneOf("inclusion", by("cauchy", 3, 8) + base));
        for (const char* change :
             {";parameters.r0=0.7", ";mesh.n=11;mesh.kind=delaunay", ";method.name=cutfem", ";time.steps=50"}) {
            for (int step = 0; step < 3; ++step)
                evolution.advance();
            evolution.changeScene(sceneOf("inclusion", by("cauchy", 3, 8) + base + change));
        }
        evolution.advance();
        VERIFY_NEAR(evolution.time(), 12 * 0.005 + 0.004, 1e-15);
        VERIFY_NEAR(centreOf(evolution), std::exp(-pi * pi * evolution.time() / 2), 1e-3);
        VERIFY_HAS(refusal([&] { evolution.changeScene(sceneOf("inclusion", "domain.max=[2,2]" + base)); }),
                   "2: domain");
    }

    void aDraggedStoneOnlyCools() {
        Scene scene = sceneOf("cooling", "mesh.n=12");
        Evolution evolution(scene);
        for (int step = 0; step < 12; ++step) {
            for (std::array<double, 2>& point : scene.interface.curves[0].points)
                point[0] += step % 4 < 2 ? 0.07 : -0.05;
            evolution.changeScene(scene);
            evolution.advance();
            VERIFY_BELOW(centreOf(evolution), 1.01);
            VERIFY_ABOVE(centreOf(evolution), 0.5);
        }
    }

    void aStudyInTimeHasItsOwnRatesAndReference() {
        const Convergence study = studyOf(
            sceneOf("inclusion", by("cauchy", 3, 6) + bump + ";time={end=0.2,scheme='euler'}"), Refining::Time, {4, 8});
        VERIFY_NEAR(study.rate(1, "l2").value(), 1, 0.15);
        VERIFY_HAS(convergenceTable({study}, {"l2"}).csv().c_str(), "steps,dt");
        VERIFY_HAS(refusal([] { trialScenes(sceneOf("inclusion"), Refining::Both, {4, 8}); }), "2: time");
    }

    void theSwitchLosesNothing() {
        const Scene steady = withoutTime(sceneOf("travelling", "time.steps=50"));
        QVERIFY(steady.parameter("t") != nullptr && !steady.time);
        QVERIFY(withTime(steady) == sceneOf("travelling", "time.steps="));
        QVERIFY(withoutTime(withTime(sceneOf("inclusion"))) == sceneOf("inclusion"));
        QCOMPARE(makeModel(sceneOf("travelling", "parameters.a=2*t;interface.level_set=x - a"), {}, {0.25})
                     .problem()
                     .levelSet->at({0.5, 0, 0})
                     .sign,
                 0);
    }

    void mistakesSayWhen() {
        VERIFY_HAS(refusalOf("circle-benchmark", "interface.level_set=x - t"), "[time]");
        VERIFY_HAS(refusalOf("warming", "parameters.t=1"), "2: parameters.t");
        VERIFY_HAS(refusalOf("warming", "minus.capacity=0"), "2: minus.capacity");
        VERIFY_HAS(refusalOf("warming", "mesh.n=4;plus.capacity=0.2 - t"), "t = 0.25");
        const Solution solution = solve(
            sceneOf("warming",
                    by("cauchy", 2, 8) +
                        ";method.penalty=0.01;time={end=100,steps=2};interface.level_set=x^2 + y^2 - 0.3 + (t > 75)"));
        QCOMPARE(solution.warnings.back().code, "indefinite");
        VERIFY_HAS(solution.warnings.back().message.c_str(), "t = 50");
    }
};

const Registration<HeatEquation> heatSuite("heat");

} // namespace
} // namespace ifelab::test

#include "heat.moc"
