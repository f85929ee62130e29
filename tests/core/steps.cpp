// Runs in time as people type them: pulses, cycles and thin layers, with steps that are chosen or stated.

#include "core/analysis/outflow.h"
#include "core/formula/time_bounds.h"
#include "core/problem/definitions.h"
#include "tests/support/scenes.h"

#include <random>

namespace ifelab::test {
namespace {

std::string inBothSides(const std::string& key, const std::string& formula) {
    return ";minus." + key + "=" + formula + ";plus." + key + "=" + formula;
}

Evolution runOf(const std::string& settings) {
    return solveInTime(typedScene(settings), {});
}

double valueAfter(const std::string& settings, const Point& point = Point::Zero()) {
    return runOf(settings).solution()->probe(point).value;
}

const std::string coarseBox = "interface.level_set=r - 0.5;mesh.n=4" + closedWalls;
const std::string heatedFromTheLeft = "boundary.right.flux=0;boundary.top.flux=0;boundary.bottom.flux=0";

class Steps : public QObject {
    Q_OBJECT
private slots:
    void boundsFindEachSwitch() {
        const Scene scene = typedScene("plus.source=0;time.end=1");
        Definitions names(scene);
        std::mt19937 random(7);
        for (int trial = 0; trial < 50; ++trial) {
            const double start = std::uniform_real_distribution(0.1, 900.0)(random);
            const double width = std::pow(10, std::uniform_real_distribution(-8.0, 1.0)(random));
            const std::string pulse = "abs(t - " + exactText(start + width) + ") < " + exactText(width) + " ? x : 0";
            const TimeBounds bounds({names.parse(pulse, "")}, {Point(-1, -1, 0), Point(1, 1, 0)});
            VERIFY_NEAR(bounds.firstSwitch(0, 1000).value(), start, 1e-10);
            VERIFY_NEAR(bounds.firstSwitch(start + 1.5 * width, 1000).value(), start + 2 * width, 1e-10);
            QVERIFY(!bounds.firstSwitch(start + 3 * width, 1000));
        }
    }

    /// A closed box of capacity 4 ends at a quarter of the heat that was put in.
    void aPulsePutsInItsHeat_data() {
        QTest::addColumn<QString>("pulse");
        const auto source = [](const char* formula) { return QString::fromStdString(inBothSides("source", formula)); };
        QTest::addRow("first") << source("t < 1e-9 ? 1e9 : 0");
        QTest::addRow("later") << source("t > 10.3 and t < 10.35 ? 20 : 0");
        QTest::addRow("Gaussian") << source("exp(-((t - 37.3)/0.01)^2)/(0.01*sqrt(pi))");
        QTest::addRow("triangle") << source("10*max(0, 1 - 10*abs(t - 40.5))");
        QTest::addRow("square wave") << source("mod(t, 10) < 0.1");
        QTest::addRow("ramp") << source("t/5000");
        QTest::addRow("pole") << source("0.05/sqrt(t)");
        QTest::addRow("front") << source("t < 0.001*(2 + x) ? 500 : 0");
        QTest::addRow("wall") << ";boundary.left.flux=t > 1.234 and t < 1.235 ? 2000 : 0";
        QTest::addRow("interface") << ";jumps.flux=abs(t - 3.1) < 0.005 ? 400/pi : 0";
    }
    void aPulsePutsInItsHeat() {
        QFETCH(QString, pulse);
        for (const char* steps : {"", ";time.steps=50", ";time.steps=7;time.scheme=euler"}) {
            const Heat heat = runOf(coarseBox + ";time.end=100" + pulse.toStdString() + steps).heat();
            VERIFY_NEAR(heat.added, 4, 2e-3);
            VERIFY_NEAR(heat.stored, heat.added, 1e-9);
        }
        VERIFY_NEAR(valueAfter(coarseBox + ";time.end=100" + pulse.toStdString()), 1, 1e-3);
    }

    /// A half space takes up (g - u0) beta c / h (exp(s^2) erfc(s) - 1 + 2 s / sqrt(pi)), with s = h sqrt(t / (beta
    /// c)).
    void aPulseOfTransferLetsInItsHeat() {
        const Heat heat = runOf("domain={min=[0,0],max=[0.1,0.01]};plus={capacity=2e6,initial=300};time.end=3600;"
                                "boundary.left.value=400;boundary.left.transfer=t < 0.1 ? 1e5 : 0;" +
                                heatedFromTheLeft)
                              .heat();
        const double s = 1e5 * std::sqrt(0.1 / 2e6);
        const double exact = 0.01 * 100 * 2e6 / 1e5 * (std::exp(s * s) * std::erfc(s) - 1 + 2 * s / std::sqrt(pi));
        VERIFY_NEAR(heat.stored / exact, 1, 0.015);
    }

    /// Each point of the box is inside the body for as long as its chord takes to pass.
    void aBodyThatOnlyPassesThroughLeavesItsHeat() {
        const std::string common = ";mesh.n=8;minus.source=y < 0.7;time.end=600" + closedWalls;
        VERIFY_NEAR(runOf("interface.level_set=min(hypot(x - 2*(t - 30.5), y) - 0.4, 0.803 - y)" + common).heat().added,
                    pi * 0.16, 5e-3);
        std::string points;
        for (int k = 0; k < 12; ++k)
            points +=
                "[" + exactText(0.4 * std::cos(pi * k / 6) - 61) + "," + exactText(0.4 * std::sin(pi * k / 6)) + "],";
        VERIFY_NEAR(runOf("interface.curves=[{velocity=[2,0],points=[" + points + "]}]" + common).heat().added,
                    pi * 0.16, 5e-3);
    }

    void aBeamHeatsASmallTargetOnItsWay() {
        const std::string beam =
            "interface.level_set=r - 0.1;minus.source=exp(-((x - 2*(t - 10))/0.04)^2)" + closedWalls;
        for (const std::string common : {";mesh.n=16;time.end=600", ";mesh.n=16;time={end=600,steps=50}"}) {
            const Heat patch = runOf("boundary.top.flux=abs(x - 0.3) < 0.02 and abs(x - 2*(t - 10)) < 0.02 ? 1250 : 0;"
                                     "boundary.left.flux=0;boundary.right.flux=0;boundary.bottom.flux=0" +
                                     common)
                                   .heat();
            // One stated step holds the whole crossing, whose kinks its Gauss rule does not see.
            VERIFY_NEAR(patch.added, 1, common.ends_with("50}") ? 1.5e-2 : 1e-3);
            const Heat body = runOf(beam + common).heat();
            VERIFY_NEAR(body.added / (pi * 0.01 * 0.02 * std::sqrt(pi)), 1, 5e-3);
        }
    }

    void aSharpSpotThatMovesPutsInItsPower() {
        const Heat heat = runOf("plus.source=hypot(x + 0.5 - t, y) < 0.2;mesh.n=8;time.end=1" + closedWalls).heat();
        VERIFY_NEAR(heat.added / (pi * 0.04), 1, 1e-3);
    }

    /// At a Biot number of 0.00025, a copper block cools as one lump.
    void aBlockThatHasNearlyCooledHasTheRightFlow() {
        const Evolution run = runOf("domain={min=[0,0],max=[0.01,0.01]};plus={beta=400,capacity=3.4e6,initial=400};"
                                    "boundary.left={transfer=10,value=300};time.end=27200;" +
                                    heatedFromTheLeft);
        VERIFY_NEAR((run.solution()->probe(Point::Zero()).value - 300) / (100 * std::exp(-8)), 1, 0.015);
    }

    void aPulseMayBeInAnyDatum() {
        const std::string pulse = "t > 0.3 and t < 0.301 ? 1000 : 0";
        VERIFY_NEAR(
            valueAfter(coarseBox + ";time.end=1" + inBothSides("initial", "1") + inBothSides("reaction", pulse)),
            std::exp(-1), 3e-3);
        VERIFY_NEAR(valueAfter(coarseBox + ";time.end=1;boundary.left={value=1,transfer='" + pulse + "'}" +
                               inBothSides("beta", "1e7")),
                    1 - std::exp(-0.5), 3e-3);
        double series = 0; // the response of a slab of width 2 to an impulse on one face
        for (int k = 1; k < 9; k += 2)
            series += (k % 4 == 1 ? k : -k) * pi / 4 * std::exp(-std::pow(k * pi / 4, 2) * 1.6995);
        for (const auto& [steps, tolerance] : {std::pair{"", 3e-4}, {";time.steps=50", 5e-3}})
            VERIFY_NEAR(valueAfter(joined({heatedFromTheLeft, ";time.end=2;boundary.left.value=", pulse, steps}, ""),
                                   {1, 0, 0}),
                        series, tolerance);
    }

    void aPulseInSpaceToo() {
        const std::string solid =
            ";domain.max=[1,1,1];boundary.back.flux=0;boundary.front.flux=0;method.degree=1;time.end=1";
        VERIFY_NEAR(valueAfter(coarseBox + solid + inBothSides("source", "t < 0.01 ? 100 : 0")), 1, 1e-6);
    }

    /// Twenty years of seasons in the ground. The wave is 20 exp(-x/d) sin(w t - x/d), with d = sqrt(2 beta / w).
    void aCycleIsNotAliased() {
        const std::string ground = heatedFromTheLeft + ";domain={min=[0,0],max=[20,2.5]};plus.beta=0.756e-6;time.end="
                                                       "20*31536000;boundary.left.value=20*sin(2*pi*t/31536000)";
        const double depth = 2 / std::sqrt(0.756e-6 * 31536000 / pi);
        VERIFY_NEAR(valueAfter(ground, {2, 1, 0}), -20 * std::exp(-depth) * std::sin(depth), 0.1);
        const Scene stated = typedScene(ground + ";time.steps=50;mesh.n=8");
        QVERIFY(warns(solve(stated).warnings, "coarse-steps"));
    }

    /// A half-space of steel takes the flux (u1 - u0) sqrt(beta c / (pi t)), and has then stored 2 t times that.
    void aHotWallIsResolved() {
        const Evolution run = runOf(heatedFromTheLeft + ";domain={min=[0,0],max=[0.1,0.05]};plus={beta=50,capacity=3."
                                                        "9e6,initial=293};boundary.left.value=1273;time.end=0.02");
        const double flow = 980 * std::sqrt(50 * 3.9e6 / (pi * 0.02)) * 0.05;
        VERIFY_NEAR(outflowOf(*run.solution()).walls[0], -flow, 0.005 * flow);
        VERIFY_NEAR(run.heat().stored, 0.04 * flow, 0.005 * 0.04 * flow);
        QCOMPARE(run.heat().lost, -run.heat().stored);
        QVERIFY(run.solution()->warnings.empty() && run.solution()->estimate->relative < 0.02);
    }

    /// Two half-spaces meet at the mean of their temperatures, weighted by sqrt(beta c).
    void aHandTouchesSteel() {
        const std::string contact = "interface.level_set=x;domain={min=[-0.05,0],max=[0.05,0.01]};minus={beta=0.37,"
                                    "capacity=3.6e6,initial=34};plus={beta=15,capacity=3.8e6,initial=80};time.end=1" +
                                    closedWalls;
        const double ratio = std::sqrt(0.37 * 3.6e6 / (15 * 3.8e6));
        VERIFY_NEAR(valueAfter(contact, {-1e-9, 0.0047, 0}), (34 * ratio + 80) / (ratio + 1), 0.1);
    }

    void aStateThatHasNearlyDecayedIsStillRight() {
        VERIFY_NEAR(valueAfter("plus.initial=cos(pi*x/2)*cos(pi*y/2);time.end=2") / std::exp(-pi * pi), 1, 0.02);
    }

    void aNarrowCapacityIsFound() {
        const std::string strip = ";mesh.n=8;time={end=1000,steps=20};minus.initial=1;plus.initial=x < "
                                  "0.5;plus.capacity=abs(x - 0.63) < 0.01 ? 100 : 1";
        VERIFY_NEAR(valueAfter(coarseBox + strip), 3 / (4 + 99 * 0.04), 2e-3);
    }

    void theEstimateShowsWhicheverErrorIsLarger() {
        for (const auto& [n, steps] : {std::pair{6, 32}, {32, 2}, {32, 1}}) {
            const Solution solution =
                solve(sceneOf("travelling", by("cauchy", 2, n) + ";time.steps=" + std::to_string(steps)));
            VERIFY_NEAR(std::log(solution.estimate->energy / errorsOf(solution).energy), 0, std::log(4));
            QCOMPARE(solution.estimate->time > solution.estimate->ofMesh, n > steps);
        }
    }

    void theEstimateIsTheSameMomentByMoment() {
        const Scene scene = typedScene("mesh.n=4;plus.source=t < 0.33;time.end=1");
        Evolution single(scene);
        Evolution atOnce(scene);
        for (int moment = 0; moment < 21; ++moment) {
            single.advance();
            single.addEstimate();
        }
        atOnce.advanceTo(21, {});
        atOnce.addEstimate();
        VERIFY_NEAR(single.time(), 0.42, 1e-15);
        VERIFY_NEAR(single.solution()->estimate->time / atOnce.solution()->estimate->time, 1, 1e-9);
    }

    void statedStepsThatSpoilTheToleranceSaySo() {
        const Evolution run = runOf("plus.initial=cos(pi*x/2)*cos(pi*y/2);time={end=0.3,steps=2,scheme='euler'}");
        QCOMPARE(run.stepsTaken(), 2);
        QVERIFY(warns(run.solution()->warnings, "tolerance-not-met"));
    }

    /// Beta is raised at the end only so that one probe reads the mean.
    void aMovingInterfaceKeepsTheHeat_data() { addConsistentMethods(); }
    void aMovingInterfaceKeepsTheHeat() {
        const std::string moving = ";interface.level_set=hypot(x + 0.5 - min(t, 1), y) - "
                                   "0.3;minus.initial=1;time={end=1.5,steps=30};minus.beta=t < 1.001 ? 0.001 : "
                                   "1000;plus.beta=t < 1.001 ? 1 : 1000";
        VERIFY_NEAR(valueAfter(fetchedMethod(16) + moving + closedWalls), pi * 0.09 / 4, 1e-6);
    }

    /// All warms at the rate 2. The strip that the minus side gains by t holds (3 - 1) 2 t more than it was given.
    void aCapacityThatMovesSweepsHeat() {
        const Heat heat = runOf("interface.level_set=x - 0.3*t - "
                                "0.01;mesh.n=8;time={end=1,steps=40};minus={capacity=3,source=6};plus.source=2" +
                                closedWalls)
                              .heat();
        VERIFY_NEAR(heat.stored, 2 * 2 * (3 * 1.31 + 0.69), 1e-8);
        VERIFY_NEAR(heat.swept, -2 * 2 * 2 * 0.3 / 2, 2e-3);
        VERIFY_NEAR(heat.lost, 0, 1e-9);
    }

    /// The sphere stops where it touches a vertex, which a moment just before the stop would miss by a hair.
    void aMovingSphereKeepsTheHeat() {
        const Evolution run = runOf("domain.max=[1,1,1];interface.level_set=hypot(hypot(x + 0.4 - min(t, 0.8), y), z) "
                                    "- 0.4;minus.initial=1;time={end=1.6,steps=8};mesh.n=4;minus.beta=t < 0.9 ? 0.001 "
                                    ": 1e4;plus.beta=t < 0.9 ? 1 : 1e4;boundary.back.flux=0;boundary.front.flux=0" +
                                    closedWalls);
        VERIFY_NEAR(run.solution()->probe(Point::Zero()).value, 4 * pi / 3 * 0.064 / 8, 1e-6);
    }

    void anInterfaceThatAppearsBringsItsJump() {
        const Evolution run = runOf("interface.level_set=r^2 - 0.25*(2*t - 1);jumps.value=1;mesh.n=8;time.end=1" +
                                    inBothSides("beta", "0.01") + closedWalls);
        VERIFY_NEAR(run.solution()->probe(Point::Zero()).value, 1, 1e-8);
        VERIFY_NEAR(run.heat().stored, pi / 4, 1e-6);
        VERIFY_NEAR(run.heat().swept, -pi / 4, 1e-6);
    }
};

const Registration<Steps> stepsSuite("steps");

} // namespace
} // namespace ifelab::test

#include "steps.moc"
