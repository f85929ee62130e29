#include "core/algebra/dense.h"
#include "core/algebra/patch_smoother.h"
#include "core/algebra/small_matrices.h"
#include "core/assembly/assemble.h"
#include "core/solution/solver_report.h"
#include "core/solvers/coarsening.h"
#include "tests/support/scenes.h"

#include <random>

namespace ifelab::test {
namespace {

/// Numbers with no pattern that an error could hide in.
Vector scattered(Eigen::Index size, double seed = 1) {
    return (Vector::LinSpaced(size, seed, seed + static_cast<double>(size)).array().square() * 0.7).sin();
}

double relativeGap(const Vector& actual, const Vector& expected) {
    return (actual - expected).cwiseAbs().maxCoeff() / expected.cwiseAbs().maxCoeff();
}

StencilMatrix secondDifference(Id size, double diagonal) {
    return StencilMatrix::writtenOut(matrixByRows(size, {}, [&](Id row, SparseMatrix& rows) {
        for (Id column = std::max(row - 1, 0); column < std::min(row + 2, size); ++column)
            rows.append(column, column == row ? diagonal : -1);
    }));
}

/// A system with streaks, and the same one assembled cell by cell.
struct TwoWays {
    Solution solution;
    LinearSystem streaked;
    LinearSystem plain;

    explicit TwoWays(const Scene& scene)
        : solution(withoutSolving(makeModel(scene))),
          streaked(assemble(solution.model.problem(), solution.discretisation)) {
        plain = assemble(solution.model.problem(), solution.discretisation, {{}, {}, false});
    }

    Transfers transfersFor(const StencilMatrix& matrix) const {
        const SystemFacts facts = factsOf(solution.model.problem(), solution.discretisation.form);
        return solution.space().degree == 1
                   ? transfersToCoarserMeshes(solution.space(), {})
                   : transfersThroughOwnMesh(solution.discretisation, matrix.firsts, facts, {});
    }
};

class Algebra : public QObject {
    Q_OBJECT
private:
    static void addLattices() {
        QTest::addColumn<QString>("example");
        QTest::addColumn<QString>("settings");
        const auto add = [](const char* name, const char* example, const std::string& settings) {
            QTest::newRow(name) << example << settings.c_str();
        };
        add("even", "circle-benchmark", by("ppife-free", 1, 32));
        add("odd, falling", "circle-benchmark", by("ppife", 1, 37) + ";mesh.diagonal=falling;domain.max=[1, 0.73]");
        add("several ranges", "drawn", by("ife", 1, 141));
        add("along a mesh line", "circle-benchmark", by("ppife-free", 1, 32) + shaped("x - 0.25"));
        add("straight across", "circle-benchmark", by("ppife-free", 1, 32) + shaped("y - 0.26"));
        add("one beta varies", "circle-benchmark", by("fem", 1, 30) + ";minus.beta=2 + x");
        add("rough source", "circle-benchmark",
            by("fem", 1, 30) + shaped("r - 0.5", "(phi + abs(x - 0.7)^3 * phi^2) / BETA"));
        add("solid", "sphere", by("ppife-free", 1, 13) + ";domain.max=[2, 1, 0.8];mesh.n=19");
        add("free walls", "conductivity", by("ppife-free", 1, 40));
        add("cubic", "circle-benchmark", by("cauchy", 3, 45));
        add("quartic, falling", "circle-benchmark", by("fem", 4, 21) + ";mesh.diagonal=falling;domain.max=[1, 0.73]");
        add("two sets of nodes", "circle-benchmark", by("cutfem", 2, 33) + shaped("x - 0.25"));
        add("quadratic, with a reaction and free walls", "conductivity", by("cauchy", 2, 40) + ";plus.reaction=2");
        add("quadratic solid", "sphere", by("cauchy", 2, 12) + ";domain.max=[3, 1, 0.8]");
    }

    static Scene fetchedScene() {
        QFETCH(QString, example);
        QFETCH(QString, settings);
        return sceneOf(example.toStdString(), settings.toStdString());
    }

private slots:
    void streaksHoldTheWholeMatrix_data() { addLattices(); }
    void streaksHoldTheWholeMatrix() {
        TwoWays both(fetchedScene());
        QCOMPARE(both.plain.matrix.heads.rows(), both.plain.matrix.rows());
        VERIFY_BELOW(both.streaked.matrix.heads.rows(), both.plain.matrix.rows());
        VERIFY_BELOW(relativeGap(both.streaked.rightHandSide, both.plain.rightHandSide), 1e-13);
        const Vector x = scattered(both.plain.matrix.rows());
        VERIFY_BELOW(relativeGap(both.streaked.matrix * x, both.plain.matrix.heads * x), 1e-13);
        const SparseMatrix expanded = both.streaked.matrix.expanded();
        QVERIFY(expanded.pattern.starts == both.plain.matrix.heads.pattern.starts);
        QVERIFY(expanded.pattern.items == both.plain.matrix.heads.pattern.items);
        // Neighbouring blocks are summed in groups, which the streaks change.
        VERIFY_NEAR(relativeGap(asVector(expanded.values), asVector(both.plain.matrix.heads.values)), 0, 4 * epsilon);
    }

    void sweepsLeaveTheResidualTheyReport_data() { addLattices(); }
    void sweepsLeaveTheResidualTheyReport() {
        const TwoWays both(fetchedScene());
        const Vector b = scattered(both.plain.matrix.rows());
        std::vector<Vector> results;
        for (const StencilMatrix* matrix : {&both.streaked.matrix, &both.plain.matrix}) {
            const HalfMatrix half(*matrix, {});
            Vector x(b.size());
            Vector residual(b.size());
            VERIFY_NEAR(half.multiply(b, x, {}) / b.dot(both.plain.matrix.heads * b), 1, 1e-12);
            VERIFY_BELOW(relativeGap(x, both.plain.matrix.heads * b), 1e-13);
            half.sweepFromZero(b, x, residual, {});
            VERIFY_BELOW(relativeGap(residual, b - both.plain.matrix.heads * x), 1e-12);
            half.sweepBackwards(b, x, residual, {});
            results.push_back(x);
        }
        VERIFY_BELOW(relativeGap(results[0], results[1]), 1e-12);
    }

    void coarseMatricesAreGalerkinProducts_data() { addLattices(); }
    void coarseMatricesAreGalerkinProducts() {
        const TwoWays both(fetchedScene());
        StencilMatrix matrix = both.streaked.matrix;
        const Transfers transfers = both.transfersFor(matrix);
        QVERIFY(!transfers.empty());
        for (const auto& transfer : transfers) {
            const Vector x = scattered(transfer->coarseSize());
            Vector fine = Vector::Zero(matrix.rows());
            transfer->addProlonged(x, fine);
            Vector expected(x.size());
            const Vector y = scattered(fine.size(), 7);
            transfer->restrictTo(y, expected);
            VERIFY_NEAR(expected.dot(x), y.dot(fine), 1e-12 * y.norm() * fine.norm());
            transfer->restrictTo(matrix * fine, expected);
            matrix = transfer->galerkinProduct(matrix, {});
            VERIFY_BELOW(relativeGap(matrix * x, expected), 1e-12);
        }
    }

    /// Linear elements on squares give the five-point stencil, whatever their size.
    void halvingTheLaplacianGivesTheLaplacian() {
        for (const std::string diagonal : {"rising", "falling"}) {
            const TwoWays both(
                sceneOf("circle-benchmark", by("fem", 1, 16) + ";plus.beta=1;mesh.diagonal=" + diagonal));
            const StencilMatrix coarse =
                both.transfersFor(both.streaked.matrix).front()->galerkinProduct(both.streaked.matrix, {});
            QCOMPARE(coarse.rows(), 7 * 7);
            const Vector x = scattered(coarse.rows());
            Matrix grid = Matrix::Zero(9, 9);
            grid.block(1, 1, 7, 7) = x.reshaped(7, 7);
            const Matrix expected = 4 * grid.block(1, 1, 7, 7) - grid.block(0, 1, 7, 7) - grid.block(2, 1, 7, 7) -
                                    grid.block(1, 0, 7, 7) - grid.block(1, 2, 7, 7);
            VERIFY_BELOW(relativeGap(coarse * x, expected.reshaped()), 1e-12);
        }
    }

    void theProlongationIsTheSameWithStreaks() {
        const TwoWays both(sceneOf("circle-benchmark", by("cauchy", 3, 30)));
        std::vector<Vector> results;
        for (const LinearSystem* system : {&both.streaked, &both.plain}) {
            const Transfers transfers = both.transfersFor(system->matrix);
            transfers[0]->addProlonged(scattered(transfers[0]->coarseSize()),
                                       results.emplace_back(Vector::Zero(system->matrix.rows())));
        }
        VERIFY_BELOW(relativeGap(results[0], results[1]), 1e-14);
    }

    void aRowSumGivesEachColumnOnceAndInOrder() {
        std::mt19937 random(1);
        for (const Id range : {1, 64, 65, 100'000}) {
            RowSum sum(range);
            for (const int count : {300, 0, 7}) {
                std::map<Id, double> expected;
                for (int k = 0; k < count; ++k) {
                    const Id column = k == 0 ? range - 1 : static_cast<Id>(random() % range);
                    sum.add(column, k);
                    expected[column] += k;
                }
                std::vector<std::pair<const Id, double>> found;
                sum.drain([&](Id column, double value) { found.emplace_back(column, value); });
                QVERIFY(std::ranges::equal(found, expected));
            }
        }
    }

    void smallProductsAndFactorsOfEverySizeAreRight() {
        for (Eigen::Index rows = 1; rows < 22; ++rows) {
            for (Eigen::Index columns = 1; columns < 11; ++columns) {
                const Matrix a = scattered(rows * columns).reshaped(rows, columns);
                const Matrix b = scattered((columns + 2) * 7, 3).reshaped(columns + 2, 7);
                const auto inner = b.block(1, 0, columns, 1 + rows % 7);
                VERIFY_BELOW((productOf(a, inner) - a.lazyProduct(inner)).norm(), 1e-13);
                const Matrix gram = a.transpose().lazyProduct(a);
                VERIFY_BELOW((innerProducts(a, a) - gram).norm(), 1e-13);
                const Matrix r = triangularFactor(a);
                QVERIFY(r.isUpperTriangular(0) && r.rows() == std::min(rows, columns));
                VERIFY_BELOW((r.transpose() * r - gram).norm(), 1e-12);
                VERIFY_NEAR(largestSingularValueSquared(a) / symmetricEigenvalues(gram).maxCoeff(), 1, 1e-13);
                const Matrix definite = gram + Matrix::Identity(columns, columns);
                QVERIFY((definite * orthonormaliser(definite)).isUnitary(1e-12));
            }
        }
    }

    void innerProductsOfLongColumnsAreRight() {
        for (const Eigen::Index rows : {40, 41, 42, 43, 500}) {
            for (Eigen::Index columns = 1; columns < 11; ++columns) {
                const Matrix a = scattered((rows + 1) * (11 - columns)).reshaped(rows + 1, 11 - columns);
                const Matrix b = scattered(rows * columns, 3).reshaped(rows, columns);
                const auto inner = a.bottomRows(rows);
                VERIFY_BELOW((innerProducts(inner, b) - inner.transpose().lazyProduct(b)).norm(), 1e-12);
            }
        }
    }

    /// With a repeated column, the solution of least norm shares its weight equally.
    void leastSquaresLeaveAnOrthogonalResidualAtAnyRank() {
        for (Eigen::Index columns = 2; columns < 11; ++columns) {
            Matrix a = scattered(13 * columns).reshaped(13, columns);
            const Matrix b = scattered(39, 5).reshaped(13, 3);
            VERIFY_BELOW((a.transpose() * (a * leastSquares(a, b) - b)).norm(), 1e-12);
            a.col(1) = a.col(0);
            const Matrix x = leastSquares(a, b);
            VERIFY_BELOW((a.transpose() * (a * x - b)).norm(), 1e-12);
            VERIFY_BELOW((x.row(0) - x.row(1)).norm(), 1e-12);
        }
    }

    /// The second difference, on rows 10 to 29 of 40: the solution for a unit load is a parabola.
    void aPatchIsSolvedAndPassesItsResidualOn() {
        Lists groups;
        groups.add(std::array{10, 11, 12, 13, 14, 15, 16});
        groups.add(std::array{29, 28, 27});
        groups.add(std::array{18, 19, 20, 21, 22, 23, 24, 25});
        groups.add(std::array{17, 26});
        const StencilMatrix matrix = secondDifference(40, 2);
        const Vector load = Vector::Ones(40);
        Vector residual = load;
        Vector x = Vector::Zero(40);
        patchSmoother(matrix, {{groups}}, {})->presmooth(load, x, residual, {});
        for (Id row = 0; row < 40; ++row) {
            const bool isInside = row >= 10 && row < 30;
            VERIFY_NEAR(x[row], isInside ? (row - 9) * (30 - row) / 2.0 : 0, 1e-4);
            VERIFY_NEAR(residual[row], isInside ? 0 : row == 9 || row == 30 ? 11 : 1, 1e-5 / std::sqrt(0.5));
        }
        QVERIFY(!patchSmoother(secondDifference(40, 1.9), {{groups}}, {})->isDefinite());
    }

    /// Also where it is repeated or nearly so, and at any scale.
    void theLargestSingularValueIsFound() {
        const Vector mirror = scattered(9).normalized();
        const Matrix q = Matrix::Identity(9, 9) - 2 * mirror * mirror.transpose();
        for (const double scale : {1e-200, 1.0, 1e200}) {
            for (const double gap : {0.0, 1e-12, 1e-6, 0.5, 1.0}) {
                for (Eigen::Index near = 0; near < 9; ++near) {
                    Vector values = Vector::Zero(9);
                    values.tail(near).setConstant(1 - gap);
                    values[0] = 1;
                    const Matrix roots = (scale * values).cwiseSqrt().asDiagonal();
                    VERIFY_NEAR(largestSingularValueSquared(roots * q) / scale, 1, 1e-12);
                    VERIFY_NEAR(largestSingularValueSquared(roots) / scale, 1, 1e-13);
                }
            }
        }
        QCOMPARE(largestSingularValueSquared(Matrix::Zero(3, 3)), 0.0);
    }

    /// The unknowns lie on a line, and each is coupled to all within some distance. So the separators, the borders and
    /// the leaves take all small sizes, and some that need several blocks.
    void bandMatricesOfEveryWidthAreFactorised() {
        for (const Id width : {0, 1, 2, 3, 4, 5, 6, 7, 9, 13, 30, 75, 200}) {
            const Id size = 27 + 7 * width;
            const auto band = [&](double diagonal, double alternating, double skew) {
                return matrixByRows(size, {}, [&](Id i, SparseMatrix& rows) {
                    for (Id j = std::max(i - width, 0); j < std::min(i + width + 1, size); ++j)
                        rows.append(j, i == j ? (2 * width + 1) * (diagonal + (i % 2 == 0 ? alternating : -alternating))
                                              : std::sin(0.7 * i * j + skew * i));
                });
            };
            const SparseMatrix definite = band(1, 0, 0);
            const SparseMatrix indefinite = band(0, 1, 1);
            const Dissection dissection = dissect(definite, [](Id i) { return Point(i, 0, 0); },
                                                  {Point::Zero(), Point::Ones(), Point(size, 0, 0)});
            const Vector x = scattered(size);
            VERIFY_BELOW((choleskyOf(definite, dissection, {})->solve(definite * x) - x).norm(), 1e-10);
            QVERIFY(!choleskyOf(band(0, 1, 0), dissection, {}));
            VERIFY_BELOW(
                (luOf(indefinite, indefinite.transposed(size), dissection, {})->solve(indefinite * x) - x).norm(),
                1e-10);
        }
    }

    /// On the reference simplex, x^i y^j z^k integrates to i! j! k! / (i + j + k + dimension)!.
    void massesAndEnergiesOfMonomials() {
        for (const int dimension : {2, 3}) {
            const auto integral = [&](const Eigen::Array3i& powers) {
                if (powers.minCoeff() < 0)
                    return 0.0;
                return std::tgamma(powers[0] + 1) * std::tgamma(powers[1] + 1) * std::tgamma(powers[2] + 1) /
                       std::tgamma(powers.sum() + dimension + 1);
            };
            const Monomials& monomials = Monomials::of(dimension, 3);
            const Rule rule = simplexRule(referenceSimplex(dimension), 4);
            const Matrix masses = monomials.masses({}, rule.points, asVector(rule.weights));
            const Matrix energies = monomials.energies({}, masses);
            for (int i = 0; i < monomials.size(); ++i) {
                for (int j = 0; j < monomials.size(); ++j) {
                    const Eigen::Array3i a(monomials.exponents(i).data());
                    const Eigen::Array3i b(monomials.exponents(j).data());
                    double energy = 0;
                    for (int axis = 0; axis < dimension; ++axis)
                        energy += a[axis] * b[axis] * integral(a + b - 2 * Eigen::Vector3i::Unit(axis).array());
                    VERIFY_NEAR(masses(i, j), integral(a + b), 1e-15);
                    VERIFY_NEAR(energies(i, j), energy, 1e-14);
                }
            }
        }
    }

    /// With no mesh at all: the second difference on 255 points, coarsened by linear interpolation down to 3.
    void aCycleIsComposedOfAnyTransfersAndSmoothers() {
        const StencilMatrix matrix = secondDifference(255, 2);
        Transfers transfers;
        for (Id coarse = 127; coarse >= 3; coarse /= 2) {
            SparseMatrix rows = matrixByRows(2 * coarse + 1, {}, [&](Id row, SparseMatrix& entries) {
                for (Id column = std::max((row + 1) / 2 - 1, 0); column <= std::min(row / 2, coarse - 1); ++column)
                    entries.append(column, row % 2 == 1 ? 1 : 0.5);
            });
            transfers.push_back(
                Transfer::by(StencilMatrix::writtenOut(rows), std::vector<Point>(coarse, Point::Zero())));
        }
        const auto smootherOf = [](Id, const StencilMatrix& own) {
            return own.rows() == 3 ? exactSolveOn({0, 1, 2}, own, [](Id) { return Point(Point::Zero()); },
                                                  {Point::Zero(), Point::Ones(), Point::Zero()}, {})
                                   : nullptr;
        };
        const Iterate found =
            Multigrid(matrix, std::move(transfers), smootherOf, {}).solve(Vector::Ones(255), {1e-12}, {}).value();
        VERIFY_BELOW(found.iterations, 20);
        for (Id row = 0; row < 255; ++row)
            VERIFY_NEAR(found.x[row], (row + 1) * (255 - row) / 2.0, 1e-6);
    }

    void multigridAgreesWithCholeskyAtAnyContrast() {
        const std::string circle = by("ppife-free", 1, 96) + ";";
        const std::vector<std::pair<const char*, std::string>> cases{
            {"circle-benchmark", circle + "plus.beta=1e5"},
            {"circle-benchmark", circle + "minus.beta=1e5"},
            {"circle-benchmark", circle + "mesh.diagonal=falling;mesh.n=99"},
            {"circle-benchmark", circle + "mesh.kind=delaunay"},
            {"circle-benchmark", circle + "mesh.n=129"}, // odd on every level
            {"circle-benchmark", circle + "mesh.n=900;domain.min=[-1, -0.011];domain.max=[1, 0.011]"},
            {"variable-beta", circle + "mesh.n=101"},
            {"sphere", "mesh.n=17"}};
        for (const auto& [example, settings] : cases) {
            const Solution solution = solve(sceneOf(example, settings));
            QCOMPARE(solution.solver, "multigrid");
            VERIFY_BELOW(solution.iterations, 25);
            LinearSystem system = assemble(solution.model.problem(), solution.discretisation);
            const Vector expected = pivotedLuOf(system.matrix.expanded())->solve(system.rightHandSide);
            VERIFY_BELOW((expected - solution.values.head(expected.size())).cwiseAbs().maxCoeff(), 1e-7);
        }
    }
};

const Registration<Algebra> algebraSuite("algebra");

} // namespace
} // namespace ifelab::test

#include "algebra.moc"
#include "core/algebra/row_sum.h"
