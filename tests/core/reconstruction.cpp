// The constraints u = R x + g, and the system of patch-dg, whose polynomials are reconstructed by them.

#include "core/assembly/assemble.h"
#include "core/assembly/weak_form.h"
#include "core/mesh/generate.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

Vector patternless(Id size) {
    return Vector::LinSpaced(size, 1, size).array().square().sin();
}

/// R' (A (R x + g) - b), from the blocks of the form one by one.
Vector residualByBlocks(const Solution& posed, const Vector& x) {
    WeakForm form(posed.model.problem(), posed.discretisation, Reach::Everywhere, {});
    form.addCells(consecutive(0, posed.model.mesh().cellCount()), {});
    const Constraints& constraints = posed.space().constraints;
    const Vector u = constraints.expanded(x);
    Vector sums = Vector::Zero(u.size());
    for (const Block& block : form.blocks.all)
        sums(block.dofs) += block.matrix().leftCols(block.dofs.size()) * u(block.dofs) + block.matrix().rightCols(1);
    return constraints.condensed(sums);
}

constexpr const char* noFixedLevel = ";boundary.left.kind=neumann;boundary.right.kind=neumann;"
                                     "boundary.bottom.kind=neumann;boundary.top.kind=neumann";

class Reconstruction : public QObject {
    Q_OBJECT

    static void addScenes() {
        QTest::addColumn<QString>("example");
        QTest::addColumn<QString>("settings");
        const auto add = [](const char* name, const char* example, const std::string& settings) {
            QTest::newRow(name) << example << settings.c_str();
        };
        add("cubic, falling", "circle-benchmark", by("patch-dg", 3, 24) + ";mesh.diagonal=falling");
        add("narrow", "circle-benchmark", by("patch-dg", 1, 40) + ";domain.min=[-0.1,-1];domain.max=[0.1,1]");
        add("flat, variable beta", "circle-benchmark", by("patch-dg", 2, 24) + ";method.geometry=flat;minus.beta=2+x");
        add("along a mesh line", "circle-benchmark", by("patch-dg", 2, 16) + shaped("x - 0.25"));
        add("both jumps", "flower", by("patch-dg", 2, 24));
        add("reaction, resistance, Robin", "conductivity",
            by("patch-dg", 2, 24) + ";plus.reaction=2;jumps.resistance=0.1;boundary.right.transfer=3");
        add("no fixed level", "circle-benchmark", by("patch-dg", 2, 16) + noFixedLevel);
        add("solid", "sphere-jump", by("patch-dg", 1, 10));
    }

    static Scene fetchedScene() {
        QFETCH(QString, example);
        QFETCH(QString, settings);
        return sceneOf(example.toStdString(), settings.toStdString());
    }

private slots:
    /// u = (x0, x1, x2, 7, 2 x2 + 3 x0, -x2 + 5 x0)
    void constraintsAreAnAffineMap() {
        Constraints constraints(3, 1);
        constraints.setFixedValue(3, 7);
        QCOMPARE(constraints.addGroup(std::array{0, 2}, std::make_shared<const Matrix>(Matrix{{3, 2}, {5, -1}})), 4);
        QVERIFY(constraints.expanded(Eigen::Vector3d(1, 10, 100)) == Vector({{1, 10, 100, 7, 203, -95}}));
        QVERIFY(constraints.condensed(Vector({{1, 2, 3, 4, 10, 100}})) == Eigen::Vector3d(531, 2, -77));
        const std::array dofs{5, 3, 0};
        QCOMPARE(constraints.resolved(dofs), (std::vector{0, 2, 3}));
        QVERIFY(constraints.localWeights(dofs, constraints.resolved(dofs)) ==
                Matrix({{5, -1, 0}, {0, 0, 1}, {1, 0, 0}}));
    }

    void theSystemIsTheSumOfItsTerms_data() {
        addScenes();
        QTest::newRow("polygons") << "circle-benchmark" << (by("patch-dg", 2, 20) + ";mesh.kind=voronoi").c_str();
    }
    void theSystemIsTheSumOfItsTerms() {
        const Solution posed = withoutSolving(makeModel(fetchedScene()));
        const Vector x = patternless(posed.space().unknownCount());
        const Vector load = -residualByBlocks(posed, 0 * x);
        const Vector product = residualByBlocks(posed, x) + load;
        VERIFY_BELOW((assembleLoad(posed.model.problem(), posed.discretisation) - load).norm(), 1e-12 * load.norm());
        for (const bool fastPaths : {true, false}) {
            const LinearSystem system = assemble(posed.model.problem(), posed.discretisation, {{}, {}, fastPaths});
            VERIFY_BELOW((system.rightHandSide - load).norm(), 1e-12 * load.norm());
            VERIFY_BELOW((system.matrix.expanded() * x - product).norm(), 1e-11 * product.norm());
        }
    }

    /// The same cells, in a mesh that does not know that they repeat.
    void translatedPatchesAreThoseOfASearch_data() { addScenes(); }
    void translatedPatchesAreThoseOfASearch() {
        const Scene scene = fetchedScene();
        const Solution shared = withoutSolving(makeModel(scene));
        const Mesh& mesh = shared.model.mesh();
        QVERIFY(mesh.period() > 0);
        const Solution separate = withoutSolving(
            makeModel(scene, {}, {}, std::make_shared<const Mesh>(mesh.grid(), mesh.vertices(), mesh.cells())));
        QCOMPARE(shared.space().cellDofs.items, separate.space().cellDofs.items);
        const Vector x = patternless(shared.space().unknownCount());
        const Vector expected = assemble(separate.model.problem(), separate.discretisation).matrix.expanded() * x;
        const Vector found = assemble(shared.model.problem(), shared.discretisation).matrix.expanded() * x;
        VERIFY_BELOW((found - expected).norm(), 1e-10 * expected.norm());
    }

    /// Without a Dirichlet wall, only the spring or the reaction gives the function 1 an energy.
    void theWallCouplingIsWhatTheMatrixMakesOfOne() {
        for (const char* more : {"", ";plus.reaction=2"}) {
            const Solution posed = withoutSolving(makeModel(
                sceneOf("circle-benchmark", by("patch-dg", 2, 16) + noFixedLevel + ";minus.beta=1e6" + more)));
            const LinearSystem system = assemble(posed.model.problem(), posed.discretisation);
            const Vector expected = -(system.matrix.expanded() * Vector::Ones(posed.space().unknownCount()));
            QCOMPARE(system.wallCoupling.size(), expected.size());
            VERIFY_BELOW((system.wallCoupling - expected).norm(), 1e-5 * expected.norm());
        }
    }
};

const Registration<Reconstruction> reconstructionSuite("reconstruction");

} // namespace
} // namespace ifelab::test

#include "reconstruction.moc"
