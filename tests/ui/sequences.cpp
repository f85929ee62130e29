// Refinement, walls and time, as a person meets them in the window.

#include "core/files/files.h"
#include "tests/ui/user.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"

#include <QDialog>
#include <QLineEdit>
#include <QMenu>
#include <QSlider>
#include <QTemporaryDir>

namespace ifelab::test {
namespace {

double valueAt(User& user, double x, double y) {
    return user.result().solution->probe({x, y, 0}).value;
}

void waitForStep(User& user, int step) {
    QVERIFY(QTest::qWaitFor([&] { return user.result().evolution->step() >= step; }, 60'000));
}

void playToTheEnd(User& user) {
    user.command("play");
    QVERIFY(QTest::qWaitFor([&] { return !user.workspace().player().isPlaying(); }, 120'000));
    user.wait();
}

class Sequences : public QObject {
    Q_OBJECT
private slots:
    void theEstimateIsAViewAndANumber() {
        User user(sceneOf("wedge-soft"));
        user.command("view estimate");
        const Estimate& estimate = *user.result().estimate;
        VERIFY_HAS(user.text("summary"), "Estimate: " + prettyNumber(100 * estimate.relative, 2) + "%");
        VERIFY_NEAR(user.view().scale()->max / asVector(estimate.perCell).maxCoeff(), 1, 1e-9);
        VERIFY_BELOW(distance(user.colourAt(-0.9, 0.71), user.view().scale()->colourAt(0)), 25);
        VERIFY_ABOVE(distance(user.colourAt(-0.02, 0.03), user.view().scale()->colourAt(0)), 80);
    }

    void anExampleInTimeOpensOnItsHeat() {
        User user;
        QCOMPARE(user.workspace().display().quantity, Quantity::Mesh);
        user.window().files().openExample("cooling");
        user.wait();
        VERIFY_BELOW(distance(user.colourAt(0.03, 0.01), user.view().scale()->colourAt(1)), 25);
    }

    /// By then the stone has lost most of its heat.
    void aDragWhilePausedKeepsTheColours() {
        User user(sceneOf("cooling", "mesh.n=12;time.steps=8"));
        user.command("view solution");
        user.workspace().player().goTo(8);
        user.wait();
        User::hold(user.view(), {user.pixel(0, 0), user.pixel(0.05, 0), user.pixel(0.1, 0)});
        QVERIFY(QTest::qWaitFor([&] { return user.workspace().primary().isCurrent(); }, 60'000));
        VERIFY_ABOVE(user.view().scale()->max, 0.9);
        User::release(user.view(), user.pixel(0.1, 0));
        user.wait();
        VERIFY_ABOVE(user.view().scale()->max, 0.9);
        VERIFY_BELOW(valueAt(user, 0.1, 0), 0.4);
    }

    void theWarningOffersRefinementWhoseMeshesCanBeSeen() {
        User user(sceneOf("wedge-soft"));
        QVERIFY(!user.find("step bar").isVisible());
        const double uniformError = user.result().errors->norms.energy;
        QCOMPARE(user.text("remedy"), "Refine where needed");
        user.click("remedy");
        const Id cells = user.result().model.mesh().cellCount();
        QVERIFY(user.text("message").isEmpty() && user.find("refine").property("checked").toBool());
        VERIFY_BELOW(user.result().errors->norms.energy, uniformError / 4);
        QCOMPARE(cells, solve(user.scene()).model.mesh().cellCount());

        user.command("step back");
        QVERIFY(user.result().model.mesh().cellCount() < cells);
        QCOMPARE(&user.workspace().inspection()->geometry(), &user.result().model.geometry());
        user.find<QSlider>("step slider").setValue(0);
        user.wait();
        VERIFY_NEAR(user.result().errors->norms.energy / uniformError, 1, 1e-9);
        VERIFY_HAS(user.text("step place"), "mesh 1 of");
        playToTheEnd(user);
        QCOMPARE(user.result().model.mesh().cellCount(), cells);
        user.type("plus.beta", "1 +");
        user.type("plus.beta", "1000");
        QCOMPARE(user.result().model.mesh().cellCount(), cells);
        QVERIFY(user.workspace().primary().meshCount() > 3);
        user.click("refine");
        QVERIFY(!user.scene().mesh.tolerance && !user.find("step bar").isVisible());
    }

    void refinementCanBeStoppedAndKeepsItsMeshes() {
        User user(sceneOf("wedge-soft", "mesh.tolerance=0.1;mesh.max_unknowns=5000000"));
        user.keyIn("mesh.tolerance", "1e-9", 0);
        QVERIFY(QTest::qWaitFor(
            [&] { return user.text("stop") == "Stop" && user.workspace().primary().meshCount() > 5; }, 60'000));
        user.click("stop");
        QVERIFY(user.result().model.mesh().isGraded());
        VERIFY_HAS(user.text("step place"), "so far");
        user.command("step back");
        QCOMPARE(user.text("stop"), "Solve again");
    }

    void aDragShowsTheFirstMeshAndThenRefines() {
        User user(sceneOf("drawn", "mesh.n=8;mesh.tolerance=0.01"));
        const Id first = makeModel(user.scene()).mesh().cellCount();
        const QPointF start = user.pixel(0, 0);
        User::hold(user.view(), {start, start + QPointF(10, 0), start + QPointF(20, 5)});
        QVERIFY(QTest::qWaitFor([&] { return user.workspace().primary().isCurrent(); }, 60'000));
        QCOMPARE(user.result().model.mesh().cellCount(), first);
        user.wait(); // the pointer rests, and the button is still down
        QVERIFY(user.result().model.mesh().isGraded() && user.result().estimate->relative <= 0.01);
        User::release(user.view(), start + QPointF(20, 5));
    }

    void aSlowSceneHasACoarseStandIn() {
        User user(sceneOf("drawn", by("cauchy", 3, 200)));
        QStringList summaries;
        const QObject listener;
        connect(&user.workspace().primary(), &LiveSolve::stateChanged, &listener,
                [&] { summaries << user.text("summary"); });
        const QPointF start = user.pixel(0, 0);
        User::hold(user.view(), {start, start + QPointF(10, 0), start + QPointF(20, 5)});
        QVERIFY(QTest::qWaitFor([&] { return user.workspace().primary().isCurrent(); }, 60'000));
        QVERIFY(user.result().kind == Result::Kind::StandIn && user.result().model.scene.mesh.n < 200);
        VERIFY_HAS(summaries.join('\n'), "Coarse preview");
        User::release(user.view(), start + QPointF(20, 5));
        user.wait();
        QVERIFY(user.result().model.scene == user.scene());
    }

    /// A half-space whose wall is raised to 1 lets in 1 / sqrt(pi t), over a wall of length 2.
    void aRunPlaysAtOnceAndIsThenReplacedByAnAccurateOne() {
        User user(typedScene("boundary.left.value=1;time.end=1" + closedWalls +
                             ";boundary.left.kind=dirichlet;boundary.left.flux="));
        VERIFY_HAS(user.text("mesh standing"), "Chosen");
        user.find<QSlider>("step slider").setValue(50);
        user.wait();
        std::vector<Id> firstPasses;
        const QObject listener;
        connect(&user.workspace().primary(), &LiveSolve::resultChanged, &listener, [&] {
            if (user.result().kind == Result::Kind::Provisional)
                firstPasses.push_back(user.result().model.mesh().cellCount());
        });
        user.type("time.end", "0.001");
        QVERIFY(!firstPasses.empty() && firstPasses.back() == 512);
        QVERIFY(user.result().kind == Result::Kind::Final && user.result().model.mesh().isGraded());
        VERIFY_NEAR(user.result().outflow.value().walls[0], -2 / std::sqrt(pi * 0.001), 0.3);
        VERIFY_HAS(user.text("summary"), "Heat: 0.071");
        user.find<QSlider>("step slider").setValue(30);
        user.wait();
        VERIFY_HAS(user.text("summary"), "Estimate");
    }

    /// The coefficient is positive at the first moments and at the end, so only the trial runs meet the fault.
    void aFirstPassStaysWithAWarningIfTheAccurateRunFails() {
        User user(typedScene("boundary.value=x;time.end=2;time.steps=10;plus.beta=1 - 2*exp(-50*(t - 1)^2)"));
        QVERIFY(user.result().solution && user.result().kind == Result::Kind::Final);
        QVERIFY(warns(user.result().warnings(), "tolerance-not-met"));
        VERIFY_HAS(user.text("message"), "Only a first pass is shown");
        VERIFY_HAS(user.text("message"), "beta is -1");
        user.command("step forward");
        QVERIFY(user.result().evolution->step() == 1 && warns(user.result().warnings(), "tolerance-not-met"));
    }

    void aMeshIsFixedByItsNAndChosenWithoutIt() {
        User user(typedScene("interface.level_set=max(abs(x), abs(y)) - 0.4;minus.beta=100;boundary.value=x"));
        QVERIFY(user.result().model.mesh().isGraded() && !user.find("step bar").isVisible());
        user.type("mesh.n", "12");
        QCOMPARE(user.result().model.mesh().cellCount(), 288);
        VERIFY_HAS(user.text("mesh standing"), "Fixed");
        user.type("mesh.n", " ");
        QVERIFY(user.scene().mesh.isOpen() && user.result().estimate->relative < 0.02);
        user.click("refine");
        QCOMPARE(user.result().model.mesh().cellCount(), 512);
    }

    void theStudyPlotsAdaptiveBesideUniform() {
        User user(sceneOf("wedge-stiff", "mesh.tolerance=0.01"));
        user.click("open convergence");
        const std::vector<Convergence>& studies = user.find<ConvergencePanel>().results();
        QCOMPARE(studies.size(), 2U);
        VERIFY_BELOW(studies[1].trials.back().errors.energy, studies[0].trials.back().errors.energy / 20);
        QCOMPARE(user.find<ConvergencePanel>().plot().data().x.title, "unknowns");
    }

    /// Layers in series: 1.3 / 9 + 0.7 and, once the right wall is cooled, 1 / 4.
    void aWallIsSetByAClick() {
        User user(sceneOf("inclusion", "interface.level_set=x - 0.3;boundary.value=(1 - x)/2"));
        QVERIFY(!user.result().outflow);
        const auto setWall = [&](const QPointF& pixel, const char* kind) {
            user.clickAt(pixel);
            user.command(kind);
            user.find<QMenu>("wall menu").close();
            user.wait();
            QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
        };
        setWall(user.pixel(-0.6, 1) - QPointF(0, 3), "make neumann");
        setWall(user.pixel(-0.6, -1) + QPointF(0, 3), "make neumann");

        VERIFY_NEAR(user.result().outflow.value().walls[1], 2 / (1.3 / 9 + 0.7), 1e-9);
        setWall(user.pixel(1, 0.6) + QPointF(3, 0), "make robin");
        user.type("boundary.right.transfer", "4");
        VERIFY_NEAR(user.result().outflow.value().walls[1], 2 / (1.3 / 9 + 0.7 + 0.25), 1e-9);
        VERIFY_HAS(user.text("problem statement"), "bottom, top");
        VERIFY_BELOW(distance(user.colourAt(-1, 0.6), colours().accent), 40);
        user.type("boundary.right.transfer", "-1");
        QCOMPARE(user.workspace().primary().error()->key(), "boundary.right.transfer");
    }

    void aTermAppearsWhenItIsUsed() {
        User user(sceneOf("inclusion"));
        for (const char* name : {"jumps.resistance", "minus.reaction", "time.end", "minus.capacity"})
            QVERIFY(user.window().findChild<QWidget*>(name) == nullptr);
        user.command("with resistance");
        user.type("jumps.resistance", "1e9");
        VERIFY_NEAR(valueAt(user, 0.2, 0.1), 0, 1e-3);
        user.command("with time");
        QVERIFY(user.find("minus.capacity").isVisible() && user.find("step bar").isVisible());
        user.command("with time");
        user.command("with resistance");
        QVERIFY(user.scene() == sceneOf("inclusion") && !user.find("step bar").isVisible());
    }

    void theConductivityFollowsTheScene() {
        User user(sceneOf("disc-array", by("cauchy", 3, 24)));
        VERIFY_HAS(user.text("summary"), "Conductivity 2.4155"); // Rayleigh's method
        user.type("minus.beta", "1");
        VERIFY_HAS(user.text("summary"), "Conductivity 1 ");
    }

    /// One material, in which the bump decays as exp(-pi^2 t / 2).
    void timeIsPlayedSteppedAndScrubbed() {
        User user(sceneOf("inclusion", "minus.beta=1;boundary.value=0;minus.initial=cos(pi*x/2)*cos(pi*y/"
                                       "2);plus.initial=cos(pi*x/2)*cos(pi*y/2);time.end=0.2;time.steps=10"));
        user.command("view solution");
        const ColourScale scale = user.view().scale().value();
        const auto verifyAt = [&](double time) {
            VERIFY_NEAR(user.workspace().time(), time, 1e-12);
            VERIFY_NEAR(valueAt(user, 0, 0), std::exp(-pi * pi * time / 2), 0.01);
            VERIFY_NEAR(user.workspace().inspection()->solution().model.problem().time, time, 1e-12);
            QVERIFY(user.view().scale() == scale);
        };
        verifyAt(0);
        user.command("step forward");
        verifyAt(0.02);
        playToTheEnd(user);
        verifyAt(0.2);
        user.workspace().setComparison(MethodChoice{"cutfem", 2, {}});
        user.find<QSlider>("step slider").setValue(4);
        user.wait();
        VERIFY_NEAR(user.workspace().secondary().result()->model.problem().time, 0.08, 1e-12);
        VERIFY_HAS(user.text("step place"), "t = 0.08,  moment 4 of 10");
        QCOMPARE(user.workspace().view().step, 4);
    }

    void theHeatFlowsOnWhileTheCurveIsDragged() {
        User user(sceneOf("cooling", "mesh.n=12;time.end=0.01;time.steps=400"));
        user.find<QAction>("play").trigger(); // `command` would wait for the end
        waitForStep(user, 3);
        const QPointF start = user.pixel(0, 0);
        User::hold(user.view(), {start, start + QPointF(10, 0), user.pixel(0.5, 0)});
        User::release(user.view(), user.pixel(0.5, 0));
        waitForStep(user, user.result().evolution->step() + 2);
        user.command("play");
        // The stone has left this place, and its heat has not.
        QVERIFY(!user.result().solution->probe({-0.2, 0, 0}).minus && user.result().kind == Result::Kind::Steered);
        VERIFY_ABOVE(valueAt(user, -0.2, 0), 0.7);
        user.command("step back");
        VERIFY_BELOW(valueAt(user, -0.2, 0), 0.3);
    }

    void aMovingCurveIsHeldWhereItIs() {
        User user(sceneOf("paddle", "mesh.n=16;time.steps=4"));
        user.find<QSlider>("step slider").setValue(2);
        user.wait();
        user.drag({user.pixel(0, 0), user.pixel(0, 0.1), user.pixel(0, 0.4)});
        QVERIFY(user.result().solution->probe({0, 0.4, 0}).minus && !user.result().solution->probe({0, 0, 0}).minus);
        VERIFY_NEAR(user.workspace().time(), 0.5, 1e-12);
    }

    void timeIsStudiedAndExported() {
        const QTemporaryDir folder;
        User user(sceneOf("travelling", by("cauchy", 3, 16) + ";time.steps=2"));
        user.expectSaveDialog(folder.filePath("u.pvd"));
        user.command("export series");
        QCOMPARE(QString::fromStdString(readTextFile(folder.filePath("u.pvd").toStdString())).count("<DataSet"), 3);
        user.expectDialog([](QDialog& dialog) { dialog.accept(); });
        user.expectSaveDialog(folder.filePath("f.png"));
        user.command("export frames");
        QVERIFY(QImage(folder.filePath("f-001.png")) != QImage(folder.filePath("f-003.png")) &&
                !QFile::exists(folder.filePath("f-004.png")));

        ConvergencePanel& study = user.find<ConvergencePanel>();
        user.find<QLineEdit>("convergence sizes").setText("4, 8");
        user.click("open convergence");
        user.choose("convergence refining", "in time");
        user.click("convergence run");
        QCOMPARE(study.plot().data().x.title, "Δt");
        VERIFY_NEAR(*study.results().at(0).rate(1, "l2"), 2, 0.3);
    }
};

const Registration<Sequences> sequencesSuite("window-sequences");

} // namespace
} // namespace ifelab::test

#include "sequences.moc"
