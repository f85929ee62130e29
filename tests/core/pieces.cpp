// Cells with any number of pieces: thin layers, regions, junctions and voids.

#include "core/analysis/inspection.h"
#include "core/analysis/outflow.h"
#include "core/analysis/profile.h"
#include "core/editing/interface_edits.h"
#include "core/editing/region_edits.h"
#include "core/scene/scene_file.h"
#include "tests/support/scenes.h"

#include <ifelab/ifelab.h>
#include <random>

namespace ifelab::test {
namespace {

const std::string acrossTheBox = "[boundary]\nleft.value = 1\nright.value = 0\nbottom.flux = 0\ntop.flux = 0\n";
const std::string inSpace = "domain = { min = [-1, -1, -1], max = [1, 1, 1] }\n";

std::string regionTable(const std::string& name, const std::string& levelSet, const std::string& data = {}) {
    return "[[regions]]\nname = \"" + name + "\"\nlevel_set = \"" + levelSet + "\"\n" + data + "\n";
}

Scene writtenScene(const std::string& text, const std::string& settings = {}) {
    return sceneFromText(text, parseSettings(split(settings, ';')));
}

double conductivityAcross(const std::string& text, const std::string& settings) {
    return outflowOf(solve(writtenScene(text, settings))).conductivity.value();
}

class Pieces : public QObject {
    Q_OBJECT
private slots:
    /// Resistances in series. The film's is 20, however thin it is.
    void aFilmIsExactInEverySpelling() {
        for (const std::string method : {"cauchy", "frenet"}) {
            for (const double d : {1e-2, 1e-5, 1e-8}) {
                for (const char* spelling :
                     {"[interface]\nlevel_set = 'abs(x - 0.03) - %1'\n[minus]\nbeta = %2\n",
                      "[interface]\nlevel_set = '(x - 0.03)^2 - %1^2'\n[minus]\nbeta = %2\n",
                      "[plus]\nbeta = 'abs(x - 0.03) < %1 ? %2 : 1'\n",
                      "[[regions]]\nname = 'film'\nlevel_set = 'abs(x - 0.03) - %1'\nbeta = %2\n"}) {
                    const std::string film = QString(spelling).arg(d / 2).arg(d / 20).toStdString();
                    VERIFY_NEAR(conductivityAcross(film + acrossTheBox, by(method, 2, 4)), 2 / (22 - d), 1e-7);
                }
            }
        }
    }

    void aFilmInSpaceIsExact() {
        VERIFY_NEAR(conductivityAcross(inSpace + regionTable("film", "abs(x - 0.03) - 5e-4", "beta = 1e-4") +
                                           acrossTheBox + "back.flux = 0\nfront.flux = 0\n",
                                       "mesh.n=4"),
                    2 / 11.999, 1e-8);
    }

    void otherMethodsSayWhatTheyCannotDo() {
        const std::string film =
            "[interface]\nlevel_set = \"abs(x - 0.03) - 1e-3\"\n[minus]\nbeta = 1e-3\n" + acrossTheBox;
        QVERIFY(warns(solve(writtenScene(film, by("ppife", 1, 8))).warnings, "under-resolved"));
        VERIFY_HAS(refusalOf("three-grains", "method.name=ppife"), "regions");
    }

    void solidsWithEdgesHaveTheirAreas() {
        for (const auto& [levelSet, area, volume, tolerance] :
             {std::tuple{"max(abs(x - 0.03), abs(y), abs(z + 0.02)) - 0.41", 6 * 0.82 * 0.82, 0.82 * 0.82 * 0.82,
                         1e-12},
              {"abs(x) + abs(y - 0.01) + abs(z) - 0.7", 4 * std::sqrt(3) * 0.49, 4 * 0.343 / 3, 1e-12},
              {"max(hypot(x - 0.02, y) - 0.4, abs(z) - 0.3)", 0.8 * pi, 0.096 * pi, 1e-5}}) {
            const Measures found =
                measuresOf(makeModel(sceneOf("sphere", by("cauchy", 2, 5) + shaped(levelSet, "x"))).geometry());
            VERIFY_NEAR(found.interface, area, tolerance);
            VERIFY_NEAR(found.sides[Minus], volume, tolerance);
        }
    }

    /// Shapes from a thousandth of a cell to a few cells across, at any angle.
    void randomShapesHaveTheirAreas() {
        std::mt19937 dice(7); // NOLINT(cert-msc32-c,cert-msc51-cpp): the same shapes in every run
        const auto between = [&](double low, double high) {
            return std::lerp(low, high, static_cast<double>(dice() % 1000) / 1000);
        };
        for (int round = 0; round < 12; ++round) {
            const double a = between(0.05, 0.35);
            const double w = std::pow(10, between(-3.5, -1.5));
            const double angle = between(0, 3);
            const QString along = QString("(%1*(x - %3) + %2*y)")
                                      .arg(std::cos(angle), 0, 'g', 17)
                                      .arg(std::sin(angle), 0, 'g', 17)
                                      .arg(between(0, 0.3));
            const QString across = QString("(%1*(y - %3) - %2*x)")
                                       .arg(std::cos(angle), 0, 'g', 17)
                                       .arg(std::sin(angle), 0, 'g', 17)
                                       .arg(between(0, 0.2));
            for (const auto& [shape, area] : {std::pair{"X^2 + Y^2 - A^2", pi * a * a},
                                              {"abs(hypot(X, Y) - A) - W", 4 * pi * a * w},
                                              {"hypot(X/A, Y/W) - 1", pi * a * w},
                                              {"max(abs(X) - A, abs(Y) - W)", 4 * a * w},
                                              {"hypot(max(abs(X) - A, 0), Y) - W", 4 * a * w + pi * w * w}}) {
                const std::string levelSet = QString(shape)
                                                 .replace("X", along)
                                                 .replace("Y", across)
                                                 .replace("A", exactText(a).c_str())
                                                 .replace("W", exactText(w).c_str())
                                                 .toStdString();
                const Model model =
                    makeModel(writtenScene(regionTable("shape", levelSet), "mesh.n=" + std::to_string(4 + round)));
                QVERIFY2(std::abs(measuresOf(model.geometry()).sides[sideOfRegion(0)] / area - 1) < 1e-7,
                         levelSet.c_str());
            }
        }
    }

    void aJunctionReproducesPolynomials() {
        for (const std::string method : {"cauchy", "frenet", "cutfem", "cut-dg", "patch-dg"}) {
            const Scene scene =
                sceneOf("three-grains",
                        by(method, 2, 12) + ";minus.exact=x*y + 1;plus.exact=x^2 - y;regions.third.exact=3*x + y^2");
            VERIFY_BELOW(errorsOf(scene).l2, 1e-8);
        }
    }

    void aJunctionHasAPolynomialOnEachPiece() {
        const std::shared_ptr<const Solution> solution = spaceOf("three-grains", "");
        const Inspection junction(solution, solution->model.mesh().locate({0.061, 0.07, 0}));
        QVERIFY(junction.isFree());
        QCOMPARE(junction.pieces().size(), 3U);
        QCOMPARE(junction.functionCount(), 18);
        QCOMPARE(junction.nameOf(2), std::string("third"));
    }

    /// Steam at 450 K, a steel wall, lagging and still air, far from the origin: cylindrical resistances in series.
    void aLaggedPipeLosesWhatTheTextbookSays() {
        const std::string pipe =
            "domain = { min = [9.9, 4.9], max = [10.1, 5.1] }\n[interface]\nlevel_set = \"hypot(x - 10, y - 5) - "
            "0.08\"\n"
            "[minus]\nbeta = 0.04\n[plus]\nvoid = true\nsurface = { transfer = 10, value = 293 }\n" +
            regionTable("steel", "hypot(x - 10, y - 5) - 0.053", "beta = 45") +
            regionTable("bore", "hypot(x - 10, y - 5) - 0.05", "void = true\nsurface.value = 450");
        const double loss = 2 * pi * 157 / (std::log(0.053 / 0.05) / 45 + std::log(0.08 / 0.053) / 0.04 + 1 / 0.8);
        const Simulation run = Simulation::fromText(pipe);
        VERIFY_NEAR(run.outflow().regions.at(1) / loss, 1, 2e-4);
        VERIFY_NEAR(run.regions().at(0).measure, pi * (0.053 * 0.053 - 0.05 * 0.05), 1e-12);
        const std::vector<Probe> probes = run.evaluate({{10.051, 5, 0}, {10, 5, 0}});
        QCOMPARE(probes[0].region, 0);
        VERIFY_NEAR(probes[0].value, 450, 0.01);
        QVERIFY(probes[1].region == 1 && std::isnan(probes[1].value));
    }

    /// Rayleigh's square array of insulating cylinders, with the coefficients of Perrins, McKenzie and McPhedran
    /// (1979).
    void aPlateWithAHoleConductsAsRayleighFound() {
        const double f = pi / 16;
        const double expected =
            1 -
            2 * f / (1 + f - 0.305827 * std::pow(f, 4) / (1 - 1.402958 * std::pow(f, 8)) - 0.013362 * std::pow(f, 8));
        const std::string plate = regionTable("hole", "r - 0.5", "void = true") + acrossTheBox;
        for (const std::string settings :
             {"mesh.n=32", "mesh.n=128", "mesh.tolerance=1e-3", "mesh.n=32;method.name=cutfem"})
            VERIFY_NEAR(conductivityAcross(plate, settings), expected, 5e-6);
    }

    void regionsAndVoidsMayMove() {
        const std::string body = "[plus]\nexact = \"sin(x + t)*cos(y)\"\n[time]\nend = 0.5\n[mesh]\nn = 16\n";
        for (const char* data : {"beta = 3\nexact = \"x*y + t\"", "void = true"})
            VERIFY_BELOW(
                Simulation::fromText(body + regionTable("disc", "hypot(x - t/2, y) - 0.3", data)).errors().value().l2,
                2e-4);
    }

    void aProfileSkipsAVoid() {
        const Solution solution = solve(sceneOf("plate-with-hole"));
        std::vector<ProfilePoint> points = profile(solution, {}, {-1, 0, 0}, {1, 0, 0});
        std::erase_if(points, [](const ProfilePoint& point) { return !std::isnan(point.value); });
        QCOMPARE(points.size(), 2U);
        VERIFY_NEAR(points[0].at.x(), -0.4, 1e-3);
        VERIFY_NEAR(points[1].at.x(), 0.4, 1e-3);
    }

    void badRegionsAreNamed() {
        const auto refusalFor = [](const std::string& text) { return refusal([&] { solve(writtenScene(text)); }); };
        VERIFY_HAS(refusalFor(regionTable("a", "x") + regionTable("a", "y")),
                   "regions.name: two regions are called 'a'");
        VERIFY_HAS(refusalFor(regionTable("a", "-1", "void = true")), "2: regions.a.void");
        VERIFY_HAS(refusalFor("[plus]\nsource = 1\n" + regionTable("moat", "abs(r - 0.5) - 0.1", "void = true")),
                   "2: plus.source");
        VERIFY_HAS(refusalFor(regionTable("a", "x +")), "2: regions.a.level_set");
        std::string many;
        for (int k = 0; k <= 200; ++k)
            many += regionTable("r" + std::to_string(k), "x");
        VERIFY_HAS(refusalFor(many), "200");
    }

    void regionsSurviveAFile() {
        Scene scene = withSurfaceKind(withTypedRegion(sceneOf("plate-with-hole")), sideOfRegion(0), WallKind::Robin);
        scene.regions[0].name = "a \"hole\".1 $";
        scene.regions[0].data.surface.transfer = "2 + x";
        scene.regions[0].shape.curves[0].velocity = {0.5, 0};
        QVERIFY2(readScene(writeScene(scene)) == scene, writeScene(scene).c_str());
    }

    /// A ring keeps its hole as it becomes a region, and a region goes under those that it would hide.
    void aCurveTakesAlongWhatItEncloses() {
        const auto circle = [](double radius) { return ellipseCurve(Point::Zero(), radius, radius); };
        Scene scene = withCurves(sceneOf("drawn"), {circle(0.6), circle(0.4), circle(0.2)});
        QCOMPARE(giveOwnRegion(scene, 2, true), sideOfRegion(0));
        QCOMPARE(giveOwnRegion(scene, 0, false), sideOfRegion(0));
        QVERIFY(scene.interface.isAbsent() && scene.regions[1].data.isVoid);
        const Measures found = measuresOf(makeModel(scene).geometry());
        VERIFY_NEAR(found.sides[sideOfRegion(0)], pi * 0.2, 2e-3);
        VERIFY_NEAR(found.sides[sideOfRegion(1)], pi * 0.04, 2e-3);
    }
};

const Registration<Pieces> piecesSuite("pieces");

} // namespace
} // namespace ifelab::test

#include "pieces.moc"
