#include "core/assembly/assemble.h"
#include "core/mesh/bisection.h"
#include "core/mesh/generate.h"
#include "core/solution/solver_report.h"
#include "core/solvers/vertex_patches.h"
#include "tests/support/scenes.h"

#include <thread>

namespace ifelab::test {
namespace {

/// A scene's system, with the solution that a factorisation finds.
struct Posed {
    Solution solution;
    LinearSystem system;

    explicit Posed(const Scene& scene, std::shared_ptr<const Mesh> mesh = nullptr)
        : solution(withoutSolving(makeModel(scene, {}, {}, std::move(mesh)))) {
        reassemble();
    }

    void reassemble() { system = assemble(solution.model.problem(), solution.discretisation); }
    std::shared_ptr<const LinearSolver> solver(LinearSolver::Use use = LinearSolver::Use::Once) const {
        return std::make_shared<const LinearSolver>(system.matrix, system.wallCoupling, solution.discretisation,
                                                    facts(), use);
    }
    SystemFacts facts() const { return factsOf(solution.model.problem(), solution.discretisation.form); }
    /// Iterates even where the system is so small that a solve would factorise it.
    Iterate iterated(const Control& control = {}) const {
        const auto multigrid = multigridFor(system.matrix, solution.discretisation, facts(), control);
        if (!multigrid)
            throw std::logic_error("there is no multigrid");
        return multigrid->solve(system.rightHandSide, {1e-12}, control).value();
    }
    Dissection dissection(const SparseMatrix& matrix) const {
        return dissect(
            matrix, [&](Id dof) { return solution.space().dofs[dof].at; }, dissectionHintOf(solution.model.mesh()));
    }
    /// At the nodes, as a part of the largest value.
    double gapTo(const Vector& x) const {
        const Vector expected = pivotedLuOf(system.matrix.expanded())->solve(system.rightHandSide);
        double gap = 0;
        double largest = 0;
        for (Id dof = 0; dof < x.size(); ++dof) {
            if (solution.space().dofs[dof].nodal) {
                gap = std::max(gap, std::abs(x[dof] - expected[dof]));
                largest = std::max(largest, std::abs(expected[dof]));
            }
        }
        return gap / largest;
    }
};

/// The scene's mesh, with the cells round a point bisected this many times.
std::shared_ptr<const Mesh> gradedTowards(const Scene& scene, const Point& point, int times) {
    Bisection bisection(makeMesh(scene.domain, scene.mesh, {}));
    for (int k = 0; k < times; ++k) {
        const Mesh& mesh = *bisection.mesh();
        std::vector<Id> marked;
        for (Id cell = 0; cell < mesh.cellCount(); ++cell)
            if ((mesh.centroid(cell) - point).norm() < (mesh.dimension() == 2 ? 3 : 1) * mesh.size(cell))
                marked.push_back(cell);
        bisection = bisection.refined(marked);
    }
    return bisection.mesh();
}

Id largestSeparator(const Dissection::Part& part) {
    Id largest = part.last - part.separator;
    for (const Dissection::Part& half : part.halves)
        largest = std::max(largest, largestSeparator(half));
    return largest;
}

class Iterations : public QObject {
    Q_OBJECT

private slots:
    void aSolverOutlivesItsSourcesAndServesTwoThreads() {
        for (const std::string& method : {by("ppife-free", 1, 100), by("cauchy", 2, 12)}) {
            auto posed = std::make_unique<Posed>(sceneOf("circle-benchmark", method + ";minus.beta=1e3"));
            const std::shared_ptr<const LinearSolver> solver = posed->solver();
            const Vector b = posed->system.rightHandSide;
            const Vector x = solver->solve(b).x;
            VERIFY_BELOW(posed->gapTo(x), 1e-8);
            posed.reset();
            Vector doubled;
            std::thread other([&] { doubled = solver->solve(2 * b).x; });
            const Vector negated = solver->solve(-b).x;
            other.join();
            QVERIFY(doubled == 2 * x && negated == -x);
        }
    }

    void aGoodGuessSavesIterationsAndABadOneDoesNoHarm() {
        const Posed posed(sceneOf("circle-benchmark", by("ppife-free", 1, 100)));
        const std::shared_ptr<const LinearSolver> solver = posed.solver();
        const LinearSolution cold = solver->solve(posed.system.rightHandSide);
        const LinearSolution warm = solver->solve(posed.system.rightHandSide, {}, (1 + 1e-6) * cold.x);
        VERIFY_BELOW(warm.iterations, 0.6 * cold.iterations);
        VERIFY_BELOW(posed.gapTo(warm.x), 1e-8);
        QVERIFY(solver->solve(posed.system.rightHandSide, {}, -1e9 * cold.x).x == cold.x);
    }

    void reconstructedSpacesIterateToWhatPivotedLuFinds() {
        for (const auto& [example, settings] :
             {std::pair<const char*, std::string>{"sphere-jump", by("patch-dg", 2, 8)},
              {"sphere", by("patch-dg", 1, 10) + ";minus.beta=1e4"},
              {"circle-benchmark", by("patch-dg", 3, 30) + ";mesh.kind=delaunay;plus.beta=1e4"},
              {"conductivity", by("patch-dg", 1, 60)}}) {
            const Posed posed(sceneOf(example, settings));
            const Iterate found = posed.iterated();
            VERIFY_BELOW(posed.gapTo(found.x), 1e-7);
            VERIFY_BELOW(found.iterations, 150);
        }
    }

    void iterationsGrowWithNeitherMeshNorContrast_data() {
        QTest::addColumn<QString>("example");
        QTest::addColumn<QString>("method");
        QTest::addColumn<int>("degree");
        QTest::addColumn<int>("most");
        for (const auto& [method, degree, most] : {std::tuple{"cauchy", 1, 25},
                                                   {"cauchy", 2, 25},
                                                   {"cauchy", 3, 30},
                                                   {"frenet", 2, 25},
                                                   {"cutfem", 2, 40},
                                                   {"least-squares", 2, 25},
                                                   {"fem", 3, 30},
                                                   {"patch-dg", 2, 60}})
            QTest::addRow("%s %d", method, degree) << "circle-benchmark" << method << degree << most;
        QTest::newRow("cauchy 2 in 3D") << "sphere"
                                        << "cauchy" << 2 << 25;
    }
    void iterationsGrowWithNeitherMeshNorContrast() {
        QFETCH(QString, example);
        QFETCH(int, most);
        for (const char* contrast : {";plus.beta=1", ";plus.beta=1e4", ";plus.beta=1;minus.beta=1e4"}) {
            const bool solid = example == "sphere";
            const Posed coarse(sceneOf(example.toStdString(), fetchedMethod(solid ? 5 : 16) + contrast));
            const Posed fine(sceneOf(example.toStdString(), fetchedMethod(solid ? 12 : 64) + contrast));
            const Iterate found = coarse.iterated();
            const int onFine = fine.iterated().iterations;
            VERIFY_BELOW(coarse.gapTo(found.x), 1e-7);
            VERIFY_BELOW(std::max(found.iterations, onFine), most);
        }
    }

    /// Refinement adds its vertices last, and so does the splitting of cut cells.
    void theOrderOfTheVerticesCostsNoIterations() {
        const Solution refined =
            solve(sceneOf("wedge-stiff", by("ppife-free", 1, 8) + ";mesh.tolerance=1e-9;mesh.max_unknowns=60000"));
        for (const Solution& solution : {refined, solve(sceneOf("circle-benchmark", by("fitted", 1, 200)))}) {
            QCOMPARE(solution.solver, "multigrid");
            VERIFY_BELOW(solution.iterations, 16);
        }
    }

    /// Down to cells of 1e-7 in the plane, and 1e-4 in space, at a point of the interface.
    void gradingCostsNoIterationsAndInThePlaneNoFill() {
        const Point point = pi / 6.28 * Point(0.6, 0.8, 0);
        for (const auto& [example, method, times] :
             {std::tuple{"circle-benchmark", by("cauchy", 2, 9), 42},
              {"circle-benchmark", by("ppife-free", 1, 9) + ";mesh.diagonal=falling", 42},
              {"sphere", by("cauchy", 1, 5), 36},
              {"sphere", by("fem", 2, 5), 36}}) {
            const Scene scene = sceneOf(example, method + ";minus.beta=1e3");
            const Posed shallow(scene, gradedTowards(scene, point, times / 3));
            const Posed deep(scene, gradedTowards(scene, point, times));
            const Iterate found = deep.iterated();
            VERIFY_BELOW(found.iterations, 30);
            VERIFY_BELOW(shallow.gapTo(shallow.iterated().x), 1e-7);
            if (scene.domain.dimension == 2) // in space, one plane through all the sizes can be the cheaper cut
                VERIFY_BELOW(largestSeparator(deep.dissection(deep.system.matrix.expanded()).whole),
                             2 * largestSeparator(shallow.dissection(shallow.system.matrix.expanded()).whole));
        }
    }

    /// The solution is in the space, so all its error is the solver's.
    void aStiffInclusionKeepsItsLevel() {
        const Solution solution = solve(sceneOf("circle-benchmark", by("cauchy", 2, 256) + ";minus.beta=1e6" +
                                                                        shaped("x^2 + y^2 - 0.3", "1 + phi / BETA")));
        QCOMPARE(solution.solver, "multigrid");
        VERIFY_BELOW(errorsOf(solution).max, 1e-9);
    }

    void halfAMatrixGivesTheWholeProductAndAnAdjointSweep() {
        for (const Scene& scene :
             {sceneOf("circle-benchmark", by("cauchy", 2, 40)), sceneOf("circle-benchmark", by("patch-dg", 2, 12)),
              sceneOf("sphere", by("cauchy", 2, 6)), sceneOf("sphere-jump", by("patch-dg", 1, 10))}) {
            const Posed posed(scene);
            const SparseMatrix matrix = posed.system.matrix.expanded();
            const HalfMatrix half(posed.system.matrix, {});
            const Vector a = Vector::LinSpaced(matrix.rows(), 1, matrix.rows()).array().square().sin();
            const Vector b = a.reverse();
            Vector x(a.size());
            Vector work(a.size());
            VERIFY_NEAR(half.multiply(a, work, {}) / a.dot(matrix * a), 1, 1e-12);
            VERIFY_BELOW((work - matrix * a).norm(), 1e-12 * work.norm());
            half.sweepFromZero(a, x, work, {});
            VERIFY_BELOW((work - (a - matrix * x)).norm(), 1e-12 * a.norm());
            Vector y = Vector::Zero(a.size());
            half.sweepBackwards(b, y, work, {});
            VERIFY_NEAR(x.dot(b), y.dot(a), 1e-12 * x.norm() * b.norm());
        }
    }

    /// With M = D / damping + L', the matrix is A = M + M' - (2 / damping - 1) D.
    void theTrianglesOfAMatrixAddUpToIt() {
        constexpr double damping = 0.75;
        const Posed posed(sceneOf("circle-benchmark", by("patch-dg", 2, 64)));
        const StencilMatrix& matrix = posed.system.matrix;
        const HalfMatrix half(matrix, {});
        const Vector a = Vector::LinSpaced(matrix.rows(), 1, matrix.rows()).array().square().sin();
        const SparseMatrix identity =
            matrixByRows(matrix.rows(), {}, [](Id row, SparseMatrix& rows) { rows.append(row, 1); });
        const SparseMatrix lower = half.timesLower(identity, 1 / damping, {});
        Vector forwards = lower * a;
        Vector backwards = lower.transposed(matrix.rows()) * a;
        const Vector product = forwards + backwards - (2 / damping - 1) * half.diagonal().cwiseProduct(a);
        VERIFY_BELOW((product - matrix * a).norm(), 1e-12 * product.norm());
        half.solveLower(damping, forwards, {});
        half.solveUpper(damping, backwards, {});
        VERIFY_BELOW((forwards - a).norm(), 1e-12 * a.norm());
        VERIFY_BELOW((backwards - a).norm(), 1e-12 * a.norm());
    }

    void theSweepsOverPatchesAreAdjoint() {
        for (const Scene& scene : {sceneOf("sphere", by("cauchy", 2, 7)), sceneOf("sphere", by("fem", 2, 7)),
                                   sceneOf("circle-benchmark", by("cutfem", 3, 40))}) {
            const Posed posed(scene);
            const StencilMatrix& matrix = posed.system.matrix;
            const auto patches = vertexPatchSmoother(matrix, posed.solution.discretisation, {});
            const Vector a = Vector::LinSpaced(matrix.rows(), 1, matrix.rows()).array().square().sin();
            const Vector b = a.reverse();
            Vector x = Vector::Zero(a.size());
            Vector y = x;
            Vector residual = a;
            patches->presmooth(a, x, residual, {});
            VERIFY_BELOW((residual - (a - matrix * x)).norm(), 1e-10 * a.norm());
            VERIFY_ABOVE(x.dot(a + residual), 0.5 * x.dot(a)); // the energy has fallen
            patches->postsmooth(b, y, residual, {});
            VERIFY_NEAR(x.dot(b), y.dot(a), 1e-5 * std::sqrt(x.dot(a) * y.dot(b)));
        }
    }

    /// With fronts of several blocks.
    void theMultifrontalMethodAgreesWithPivotedLu() {
        for (const char* options : {"", ";method.scheme=nonsymmetric", ";method.penalty=0.1"}) {
            const Posed posed(sceneOf("sphere", by("cauchy", 2, 6) + options));
            const SparseMatrix matrix = posed.system.matrix.expanded();
            const Dissection dissection = posed.dissection(matrix);
            VERIFY_ABOVE(largestSeparator(dissection.whole), 256);
            const auto factors = *options == 0 ? choleskyOf(matrix, dissection, {})
                                               : luOf(matrix, matrix.transposed(matrix.rows()), dissection, {});
            VERIFY_BELOW(posed.gapTo(factors->solve(posed.system.rightHandSide)), 1e-8);
        }
    }

    void theFastPathsChangeNoSolution() {
        for (const Scene& scene :
             {sceneOf("circle-benchmark", by("ppife-free", 1, 75)), sceneOf("sphere-jump", by("patch-dg", 2, 6))}) {
            const Posed posed(scene);
            const Vector x = posed.iterated().x;
            VERIFY_BELOW((posed.iterated({.fastPaths = false}).x - x).norm(), 1e-9 * x.norm());
        }
    }

    void freeWallsCostNoIterations() {
        const std::string circle = by("ppife-free", 1, 128) + ";";
        const std::vector<std::pair<const char*, std::string>> cases{
            {"circle-benchmark", circle + "mesh.n=129;mesh.diagonal=falling"},
            {"circle-benchmark", circle + "mesh.n=300"},
            {"circle-benchmark", circle + "mesh.kind=delaunay"},
            {"circle-benchmark", circle + "mesh.n=900;domain.min=[-1, -0.011];domain.max=[1, 0.011]"},
            {"sphere", "mesh.n=17"}};
        for (const auto& [example, settings] : cases) {
            Posed posed(sceneOf(example, settings));
            Space& space = posed.solution.discretisation.space;
            space.constraints = Constraints(countOf(space.dofs) - 1, 1); // all but a corner are unknown
            space.constraints.setFixedValue(space.unknownCount(), 1);
            posed.reassemble();
            const LinearSolution found = posed.solver()->solve(posed.system.rightHandSide);

            QCOMPARE(found.solver, "multigrid");
            VERIFY_BELOW(found.iterations, 25);
            VERIFY_BELOW(posed.gapTo(found.x), 1e-7);
        }
    }
};

const Registration<Iterations> iterationSuite("iteration");

} // namespace
} // namespace ifelab::test

#include "iteration.moc"
