// Whole solves must give the same bits on any number of threads, and the same results without the fast paths.

#include "core/analysis/outflow.h"
#include "core/pictures/result.h"
#include "core/solution/estimate.h"
#include "tests/support/scenes.h"

#undef emit // Qt's keyword is the name of a function in oneTBB
#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <future>

namespace ifelab::test {
namespace {

/// The numbers that a user can get from a solve, by name.
using Readout = std::map<std::string, Vector>;

Vector flattened(const std::vector<Point>& points) {
    Vector coordinates(3 * countOf(points));
    for (Id k = 0; k < countOf(points); ++k)
        coordinates.segment<3>(3 * Eigen::Index{k}) = points[k];
    return coordinates;
}

Readout readoutOf(const Solution& solution, const Control& control) {
    const PictureRequest request{.fluxLines = PictureRequest::FluxLines::Arrows, .outflow = true};
    Result result = Result::of(std::make_shared<const Solution>(solution), request, control);
    result.measure(control);
    Readout readout{{"coefficients", solution.values},
                    {"estimate", Vector::Constant(1, result.estimate->energy)},
                    {"estimates of cells", asVector(result.estimate->perCell)},
                    {"outflow", asVector(result.outflow.value().walls)},
                    {"points of the picture", flattened(result.picture.domain.tiles.points)},
                    {"picture", result.picture.domain.fields.solution},
                    {"flux in the picture", result.picture.domain.fields.flux.reshaped()},
                    {"picture of the interface", result.picture.interface.fields.solution},
                    {"arrows", flattened(result.picture.fluxLines)}};
    if (result.errors)
        readout["norms"] = Eigen::Vector3d(result.errors->norms.l2, result.errors->norms.h1, result.errors->norms.max);
    return readout;
}

/// Unlike withThreads, this gives more threads than there are cores.
void onExactly(int threads, const std::function<void()>& work) {
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    tbb::task_arena(threads).execute([&] {
        QCOMPARE(threadCount(), threads);
        work();
    });
}

/// Each size is a little above the one at which the solver of its row takes over.
void addSolvesOfEveryKind() {
    QTest::addColumn<QString>("example");
    QTest::addColumn<QString>("settings");
    QTest::addColumn<QString>("solver");
    const auto add = [](const char* name, const char* example, const std::string& settings, const char* solver) {
        QTest::newRow(name) << example << QString::fromStdString(settings) << solver;
    };
    add("Cholesky", "drawn", by("cauchy", 3, 24), "Cholesky");
    add("Cholesky for patches", "drawn", by("patch-dg", 2, 24), "Cholesky");
    add("LU", "flower", by("ppife", 1, 64) + ";method.scheme=nonsymmetric", "LU");
    add("LU with pivoting", "circle-benchmark", by("cut-dg", 1, 16) + ";method.penalty=0", "LU");
    add("multigrid at degree 1", "drawn", by("ppife-free", 1, 200), "multigrid");
    add("multigrid at degree 2", "flower", by("cauchy", 2, 112), "multigrid");
    add("multigrid for patch-dg", "circle-benchmark", by("patch-dg", 2, 90), "multigrid");
    add("multigrid for cutfem", "circle-benchmark", by("cutfem", 2, 128), "multigrid");
    add("curvilinear functions", "flower", by("frenet", 2, 24), "Cholesky");
    add("Delaunay", "flower", by("cauchy", 2, 24) + ";mesh.kind=delaunay", "Cholesky");
    add("Voronoi", "flower", by("patch-dg", 2, 24) + ";mesh.kind=voronoi", "Cholesky");
    add("3D by Cholesky", "sphere", by("cauchy", 2, 4), "Cholesky");
    add("3D at degree 1", "sphere", by("ppife-free", 1, 16), "multigrid");
    add("3D at degree 2", "sphere-jump", by("cauchy", 2, 8), "multigrid");
    add("3D by patch-dg", "sphere", by("patch-dg", 1, 10), "multigrid");
    add("a thin layer", "coated-disc", "mesh.n=24", "Cholesky");
    add("a junction by multigrid", "three-grains", "mesh.n=128", "multigrid");
    add("a void", "plate-with-hole", "mesh.tolerance=0.003", "Cholesky");
    add("refinement", "wedge-soft", "mesh.n=8;mesh.tolerance=0.01", "Cholesky");
    add("refinement in 3D", "sphere", by("cauchy", 1, 4) + ";mesh.tolerance=0.3", "Cholesky");
    add("time", "cooling", "mesh.n=16;time.steps=20", "Cholesky");
    add("time with chosen steps", "warming", "mesh.n=;time.steps=", "Cholesky");
    add("time in 3D", "sphere", by("ppife-free", 1, 24) + ";time.end=0.1;time.steps=2", "multigrid");
    add("a moving level set", "travelling", "time.steps=6", "Cholesky");
    add("a moving drawing", "paddle", "mesh.n=24;time.steps=4", "Cholesky");
}

Scene fetchedScene() {
    QFETCH(QString, example);
    QFETCH(QString, settings);
    return sceneOf(example.toStdString(), settings.toStdString());
}

/// Much of what the public header gives, in one list.
std::vector<double> publicNumbersOf(const Simulation& run) {
    std::vector<double> numbers = run.coefficients();
    for (const std::vector<double>& more : {run.outflow().walls, run.system().values})
        numbers.insert(numbers.end(), more.begin(), more.end());
    numbers.insert(numbers.end(), {run.errors().value_or(ErrorNorms{}).l2, run.estimate().value().energy,
                                   run.evaluate(0.3, 0.2).value, run.basis(0.3, 0.2).conditionNumber()});
    if (const std::optional<Simulation> later = run.next())
        numbers.push_back(later->evaluate(0.3, 0.2).value);
    return numbers;
}

class Threads : public QObject {
    Q_OBJECT
private slots:
    void resultsDoNotDependOnTheThreads_data() { addSolvesOfEveryKind(); }
    void resultsDoNotDependOnTheThreads() {
        QFETCH(QString, solver);
        Readout first;
        for (const int threads : {1, 2, 4}) {
            Solution solution;
            Readout readout;
            onExactly(threads, [&] {
                solution = solve(fetchedScene());
                readout = readoutOf(solution, {});
            });
            QCOMPARE(QString::fromStdString(solution.solver), solver);
            if (threads == 1)
                first = readout;
            for (const auto& [name, numbers] : first)
                QVERIFY2(std::ranges::equal(readout[name], numbers),
                         qPrintable(QString("%1 on %2 threads").arg(name.c_str()).arg(threads)));
        }
    }

    /// Each difference is measured against the largest number of its kind. An error or an estimate is itself a small
    /// difference, so it keeps fewer digits than the solution, and an arrow goes by the square root of the flux. The
    /// two cutters of tetrahedra place their few points differently. So solutions in 3D agree only to the error of
    /// those rules, and of the cells' estimates only the sum agrees.
    void resultsDoNotDependOnTheFastPaths_data() { addSolvesOfEveryKind(); }
    void resultsDoNotDependOnTheFastPaths() {
        const bool isIn3d = fetchedScene().domain.dimension == 3;
        const Control general{.fastPaths = false};
        const Readout expected = readoutOf(solve(fetchedScene(), general), general);
        Readout found = readoutOf(solve(fetchedScene()), {});
        for (const auto& [name, numbers] : expected) {
            if (name == "coefficients") // the general code numbers the unknowns in another order
                continue;
            QVERIFY2(found[name].size() == numbers.size(), name.c_str());
            if (name == "estimates of cells" && isIn3d)
                continue;
            const double tolerance = name == "norms" || name.starts_with("estimate") || name == "arrows" ? 1e-3
                                     : isIn3d                                                            ? 1e-4
                                                                                                         : 1e-6;
            const double difference = (found[name] - numbers).lpNorm<Eigen::Infinity>();
            QVERIFY2(difference <= tolerance * numbers.lpNorm<Eigen::Infinity>(),
                     qPrintable(QString("%1 differs by %2").arg(name.c_str()).arg(difference)));
        }
    }

    /// Two threads solve each scene anew, and two more read one solution of it.
    void severalThreadsMaySolveAndReadAtOnce() {
        const std::vector<std::function<Simulation()>> solves{
            [] {
                return Simulation::load("drawn", {"mesh.n=16", "method.degree=3"});
            },
            [] {
                return Simulation::load("flower", {"mesh.n=100", "method.name=ppife-free"});
            },
            [] {
                return Simulation::load("wedge-soft", {"mesh.n=8", "mesh.tolerance=0.02"});
            },
            [] {
                return Simulation::load("sphere", {"mesh.n=6", "method.degree=1"});
            },
            [] { return Simulation::load("travelling", {"time.steps=4"}, {.step = 2}); }};
        std::vector<std::future<bool>> agreements;
        for (const std::function<Simulation()>& load : solves) {
            const std::vector<double> expected = publicNumbersOf(load());
            const Simulation shared = load();
            for (int k = 0; k < 4; ++k)
                agreements.push_back(std::async(std::launch::async,
                                                [=] { return publicNumbersOf(k < 2 ? load() : shared) == expected; }));
        }
        for (std::future<bool>& agreement : agreements)
            QVERIFY(agreement.get());
    }

    void aFaultNamesTheSamePlaceOnAnyThreads() {
        QStringList messages;
        for (const int threads : {1, 2, 4})
            onExactly(threads, [&] { messages << refusalOf("inclusion", "mesh.n=64;plus.beta=sin(9*x*y)"); });
        VERIFY_HAS(messages[0], "plus.beta");
        QCOMPARE(messages.count(messages[0]), 3);
    }
};

const Registration<Threads> threadsSuite("threads");

} // namespace
} // namespace ifelab::test

#include "threads.moc"
