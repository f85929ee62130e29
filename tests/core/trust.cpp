// Ordinary input whose answer must be right, or come with a warning.

#include "core/base/text.h"
#include "core/editing/edits.h"
#include "core/scene/examples.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

/// From settings alone, with formulas that need no quotes.
Solution solvedFrom(const std::string& settings) {
    return solve(sceneFromText("", parseSettings(split(settings, ';'))));
}

QString warningOf(const Solution& solution, const std::string& code) {
    for (const Notice& warning : solution.warnings)
        if (warning.code == code)
            return QString::fromStdString(warning.message);
    return "no warning";
}

std::string onBothSides(const std::string& key, const std::string& formula) {
    return ";minus." + key + "=" + formula + ";plus." + key + "=" + formula;
}

class Trust : public QObject {
    Q_OBJECT
private slots:
    void theMadeSolutionIsTrueForAnyLevelSet_data() {
        QTest::addColumn<QString>("levelSet");
        for (const char* levelSet : {"r - 0.5", "abs(y) - 0.3", "max(abs(x), abs(y)) - 0.4", "abs(x) + abs(y) = 0.7",
                                     "min(hypot(x - 0.4, y), hypot(x + 0.4, y)) - 0.3", "r - 0.5 - 0.1*cos(5*theta)",
                                     "r = 0.5 + 0.1*cos(4*atan(y/x))", "x < 0 ? y - 0.1 : y - 0.1 - x/2",
                                     "hypot(x - 0.2, y) + hypot(x + 0.2, y) - 1.1", "log(2*r)"})
            QTest::newRow(levelSet) << levelSet;
    }

    void theMadeSolutionIsTrueForAnyLevelSet() {
        QFETCH(QString, levelSet);
        Scene scene = sceneOf("drawn", "mesh.n=24;interface.level_set=" + levelSet.toStdString());
        QVERIFY(withExactSolution(scene) == scene);
        const Solution coarse = solve(scene);
        QVERIFY(!coarse.model.setup.needs.valueJump && !coarse.model.setup.needs.fluxJump);
        QVERIFY(!warns(coarse.warnings, "not-a-solution") && !warns(coarse.warnings, "rough-data"));
        scene.mesh.n = 96;
        VERIFY_ABOVE(std::log(errorsOf(coarse).l2 / errorsOf(scene).l2) / std::log(4), 2.7);
    }

    void psiIsSmoothInThreeDimensions() {
        for (const std::string shape : {"interface.level_set=r - 0.6", "interface.solid=revolved"})
            QVERIFY(!warns(Problem(sceneOf("drawn", "domain.max=[1,1,1];" + shape)).warnings, "not-a-solution"));
    }

    void aKinkInsideASideIsNoSolution() {
        for (const auto& [levelSet, exact, words] :
             {std::tuple{"r - 0.5", "phi / BETA",
                         "minus.exact: The exact solution has a kink inside its own side, near (0, 0)"},
              {"abs(y) - 0.3", "phi / BETA", "kink"},
              {"max(abs(x), abs(y)) - 0.4", "phi / BETA", "kink"},
              {"x - 0.3", "floor(3*y)", "jump"},
              {"r - 0.5", "theta", "jump"},
              {"x", "max(0, 0.001 - hypot(x - 0.61, y))", "plus.exact"}})
            VERIFY_HAS(warningOf(solve(sceneOf("drawn", "mesh.n=8" + shaped(levelSet, exact))), "not-a-solution"),
                       words);
        for (const char* smooth :
             {"r^3", "r*cos(theta)", "abs(x)^3", "abs(r^2 - 0.25)", "x < 0.1 ? 0 : (x - 0.1)^2", "abs(x + 1)"})
            QCOMPARE(warningOf(solve(sceneOf("drawn", "mesh.n=8" + shaped("r - 0.5", smooth))), "not-a-solution"),
                     "no warning");
    }

    void noExampleRaisesAFalseAlarm() {
        for (const BuiltIn& example : builtIns("examples")) {
            const Solution solution =
                withoutSolving(makeModel(sceneOf(example.name, "method.name=cauchy;method.degree=1")));
            QVERIFY2(!warns(solution.warnings, "not-a-solution") && !warns(solution.warnings, "rough-data"),
                     example.name.c_str());
        }
    }

    void aFormulaKeepsItsBranchOnTheInterface() {
        const std::string disc = "interface.level_set=r - 0.5";
        for (const std::string method : {"cauchy", "cutfem", "patch-dg"}) {
            for (const std::string exact :
                 {"r < 0.5 ? r^2 : r^2/10 + 0.225", "(r <= 0.5)*r^2 + (r > 0.5)*(r^2/10 + 0.225)",
                  "min(r^2, r^2/10 + 0.225)", "abs(r^2 - 0.25)"}) {
                const Solution solution =
                    solvedFrom(joined({disc, ";plus.beta=10;method.name=", method, onBothSides("exact", exact)}, ""));
                VERIFY_BELOW(errorsOf(solution).l2, 1e-9);
                QVERIFY(solution.warnings.empty());
            }
        }
        for (const auto& [method, tolerance] : {std::pair{"cauchy", 1e-9}, {"ppife", 5e-3}}) // u = r^2 inside
            VERIFY_NEAR(solvedFrom(disc + ";boundary.value=r^2/10 + 0.225;method.name=" + method +
                                   onBothSides("beta", "r < 0.5 ? 1 : 10") + onBothSides("source", "-4"))
                            .probe(Point::Zero())
                            .value,
                        0, tolerance);
        VERIFY_BELOW(
            errorsOf(solvedFrom("interface.level_set=y;domain.max=[-0.5,1];mesh.n=32" + onBothSides("exact", "theta")))
                .l2,
            1e-4);
        VERIFY_BELOW(errorsOf(sceneOf("drawn", "mesh.n=32" + onBothSides("exact", "abs(phi)"))).l2, 1e-4);
    }

    /// Outside the disc a unit charge at its centre gives -ln(r) / (2 pi beta), however it is spread.
    void aNarrowSourceKeepsItsTotal() {
        for (const std::string charge :
             {"exp(-r^2/(2*0.005^2))/(2*pi*0.005^2)", "(r < 0.01)/(pi*0.01^2)", "1e-6/(r^2 + 1e-6)^2/pi"}) {
            for (const std::string n : {"16", "17"}) {
                const Solution solution = solvedFrom(
                    joined({"interface.level_set=r - 0.52;plus.beta=10;boundary.value=-ln(r)/(20*pi);mesh.n=", n,
                            ";minus.source=", charge},
                           ""));
                VERIFY_NEAR(solution.probe({0.75, 0, 0}).value * 20 * pi / -std::log(0.75), 1, 0.01);
                VERIFY_HAS(warningOf(solution, "rough-data"), "minus.source: Near");
            }
        }
    }

    void aNarrowSourceInACutCellToo() {
        const std::string distance = "hypot(x - 0.51, y - 0.06)";
        const Solution solution =
            solvedFrom("interface.level_set=r - 0.52;method.name=fem;method.degree=3;boundary.value=-ln(" + distance +
                       ")/(2*pi)" + onBothSides("source", "exp(-" + distance + "^2/(2*0.004^2))/(2*pi*0.004^2)"));
        VERIFY_NEAR(solution.probe({0.01, 0.06, 0}).value, std::log(2) / (2 * pi), 1e-5);
    }

    void roughDataAreToldFromOrdinaryOnes() {
        for (const std::string rough : {"minus.source=r^-1.95", "plus.source=sin(3000*x)"})
            VERIFY_HAS(warningOf(solve(sceneOf("inclusion", rough)), "rough-data"),
                       rough.substr(0, rough.find('=')).c_str());
        for (const std::string plain :
             {"plus.beta=x > 0.73 ? 100 : 1", "plus.beta=2 + abs(x)", "plus.beta=r > 0.2 ? 1 : 5",
              "minus.source=r < 0.3", "plus.source=x > 0.3", "plus.source=exp(-50*(r - 0.7)^2)", "plus.source=1/r^2"})
            QCOMPARE(warningOf(solve(sceneOf("inclusion", plain)), "rough-data"), "no warning");
    }

    /// By symmetry each hot side gives a quarter in the middle.
    void boundaryPointsLieOnTheirWalls() {
        for (const std::string method :
             {"method.degree=3", "method.name=cut-dg", "method.name=patch-dg;mesh.kind=voronoi;mesh.n=32"})
            VERIFY_NEAR(solvedFrom("domain.min=[0,0];domain.max=[0.9,0.9];interface.level_set=hypot(x - 0.45, y - "
                                   "0.45) - 0.2;boundary.value=x >= 0.9 ? 1 : 0;" +
                                   method)
                            .probe({0.45, 0.45, 0})
                            .value,
                        0.25, 5e-3);
    }

    /// A floating conductor between walls at 0 and 2 is at 1.
    void anExtremeContrastIsRightOrFlagged() {
        for (const std::string method :
             {"fem", "ppife-free", "ppife-free;mesh.n=128", "cauchy", "cutfem", "patch-dg"}) {
            const std::string wire =
                "interface.level_set=r - 0.43;boundary.value=1 + x;mesh.n=16;method.name=" + method + ";minus.beta=";
            const Solution moderate = solvedFrom(wire + "1e6");
            VERIFY_NEAR(moderate.probe(Point::Zero()).value, 1, 1e-6);
            QVERIFY(moderate.warnings.empty());
            for (const std::string beta : {"1e11", "1e14", "1e17", "6e21", "1e40"}) {
                bool trusted = false;
                double value = 0;
                refusal([&] {
                    const Solution solution = solvedFrom(wire + beta);
                    trusted = solution.warnings.empty();
                    value = solution.probe(Point::Zero()).value;
                });
                QVERIFY2(!trusted || std::abs(value - 1) < 1e-4, (method + beta).c_str());
            }
        }
        QVERIFY(warns(
            solvedFrom("interface.level_set=r - 0.43;boundary.value=1 + x;minus.beta=1e-14;plus.beta=6e7").warnings,
            "ill-conditioned"));
    }

    /// Across the box u is a parabola on each side, with 0.6 / 23 on the interface.
    void aThinBoxHasUnknownsAndAWarning() {
        const std::string film = "domain.min=[0,0];domain.max=[1e-2,1e-4];interface.level_set=y - 4e-5;plus.beta=10" +
                                 onBothSides("source", "1e8");
        VERIFY_NEAR(solvedFrom(film).probe({5e-3, 4e-5, 0}).value, 0.6 / 23, 1e-4);
        const Solution linear = solvedFrom(film + ";method.name=ppife;mesh.n=16");
        QCOMPARE(linear.space().unknownCount(), 15);
        VERIFY_HAS(warningOf(linear, "under-resolved"), "only 2 cells lie across it, along y");
    }

    void aStiffInclusionHasNoRoundingFloor() {
        for (const std::string radius : {"0.47", "0.88"})
            for (const std::string level : {"0", "1"})
                VERIFY_BELOW(
                    errorsOf(solvedFrom(joined({"interface.level_set=hypot(x - 0.03, y) - ", radius,
                                                ";minus.beta=1e5;method.degree=6;mesh.n=24;minus.exact=", level,
                                                " + sin(2*x + y)/beta_minus;plus.exact=", level, " + cos(x - 2*y)"},
                                               "")))
                        .l2,
                    2e-10);
    }

    void thePapersChordsCanBeHad() {
        const auto farthestEnd = [](const std::string& chords) {
            const Solution solution = withoutSolving(makeModel(sceneOf(
                "circle-benchmark",
                "method.name=ppife;plus.beta=1e5;interface.level_set=hypot(x - 0.02, y) - 0.5005;method.chords=" +
                    chords)));
            const CutMesh& flat = *solution.discretisation.form.geometry;
            double farthest = 0;
            for (const Id cell : flat.cutCells()) {
                const FlatLevelSet chord = flat.flatIn(cell);
                for (const Point& end : chord.crossings())
                    farthest = std::max(farthest, std::abs(flat.levelSet().at(end).value));
            }
            return farthest;
        };
        VERIFY_BELOW(farthestEnd("published"), 1e-13);
        VERIFY_ABOVE(farthestEnd("robust"), 1e-6);
    }

    void aSolidSurvivesThePlane() {
        for (const char* example : {"sphere-jump", "peanut", "sphere"}) {
            const Scene solid = sceneOf(example, "mesh.n=8");
            QVERIFY(withDimension(readScene(writeScene(withDimension(solid, 2))), 3) == solid);
        }
        VERIFY_NEAR(measuresOf(makeModel(withDimension(sceneOf("sphere-jump"), 2)).geometry()).sides[Minus],
                    pi * 0.35 * 0.35, 1e-8);
    }
};

const Registration<Trust> trustSuite("trust");

} // namespace
} // namespace ifelab::test

#include "trust.moc"
