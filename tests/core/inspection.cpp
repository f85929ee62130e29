// What the inspector says of a cell: its conditions, its jumps, and its likeness in the playground.

#include "core/analysis/playground.h"
#include "core/methods/table.h"
#include "core/pictures/shapes.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

Inspection cellOf(const std::string& settings, const char* example = "circle-benchmark",
                  const Point& at = {0.47, 0.14, 0}) {
    const std::shared_ptr<const Solution> solution = spaceOf(example, settings);
    return {solution, solution->model.mesh().dimension() == 2 ? solution->model.mesh().locate(at)
                                                              : showcaseCell(solution->model.geometry())};
}

/// The triangle (0, 0), (1, 0), (0, 1), cut at x = 1/2, with betas 1 and 3.
Playground knownCut() {
    return {{Point(0, 0, 0), Point(1, 0, 0), Point(0, 1, 0)}, {0.5, 1.5}, 0, {1, 3}};
}

void verifyExactConditions(const Inspection& cell) {
    for (int function = 0; function < cell.functionCount(); ++function) {
        const std::vector<Condition> conditions = cell.conditions(function);
        QVERIFY(std::ranges::any_of(conditions, &Condition::exact));
        for (const Condition& condition : conditions)
            VERIFY_BELOW(condition.residual, condition.exact ? 1e-8 : infinity);
    }
}

class Inspecting : public QObject {
    Q_OBJECT

private slots:
    void everyMethodHasItsCard() {
        std::vector<std::string> order;
        for (const Method& method : methods()) {
            for (const std::string* field :
                 {&method.family, &method.idea, &method.definition, &method.form, &method.orders})
                QVERIFY2(!field->empty() && std::ranges::count(*field, '$') % 2 == 0, method.name.c_str());
            QVERIFY(std::ranges::count(method.options, false, &Option::expert) <= 1);
            QVERIFY(std::ranges::count(method.options, "", &Option::label) == 0);
            if (order.empty() || order.back() != method.family)
                order.push_back(method.family);
        }
        QCOMPARE(countOf(order), 4);
        QCOMPARE(methodTitle({"cauchy", {}, {}}, 2), "Cauchy-extension IFE, degree 2");
        QCOMPARE(methodTitle({"ife", 1, {}}, 3), "Linear IFE");
    }

    void exactConditionsHoldToRounding() {
        for (const Method& method : methods()) {
            for (int degree = 1; degree <= std::min(method.highestDegree, 4); ++degree) {
                verifyExactConditions(cellOf(by(method.name, degree, 16)));
                verifyExactConditions(cellOf(by(method.name, degree, 16), "circle-benchmark", {0.9, 0.8, 0}));
            }
            if (method.highestDegree3d > 0)
                verifyExactConditions(cellOf(by(method.name, std::min(method.highestDegree3d, 2), 8), "sphere"));
        }
    }

    /// Along a line, whatever is met in least squares can be met exactly.
    void allConditionsHoldOnALine() {
        for (const char* method : {"cauchy", "least-squares"}) {
            const Inspection cell = knownCut().inspect({method, 3, {}});
            QCOMPARE(countOf(cell.conditions(0)), method == std::string("cauchy") ? 4 : 5);
            for (int function = 0; function < 10; ++function)
                for (const Condition& condition : cell.conditions(function))
                    VERIFY_BELOW(condition.residual, 1e-8);
        }
    }

    /// The first standard function is 1 - x - y, so its flux jumps by -1 + 3.
    void theJumpsOfAStandardFunction() {
        const Inspection cell = knownCut().inspect({"fem", 1, {}});
        VERIFY_BELOW(cell.largestJumps(0)[0], 1e-14);
        VERIFY_NEAR(cell.largestJumps(0)[1], 2, 1e-13);
        VERIFY_NEAR(cell.largestScaledJumps()[1], 2 * std::sqrt(2.0) / 3, 1e-9);
    }

    void theLargestJumpsAreThoseOfThePlot() {
        for (const char* method : {"cutfem", "cauchy", "ppife"}) {
            const Inspection cell = cellOf(by(method, 1, 16));
            const std::vector<JumpPath> paths = cell.jumpPaths();
            const Matrix plot = cell.jumpsAlong(1, *std::ranges::find(paths, "arc", &JumpPath::name));
            const Inspection solid = cellOf(by("cauchy", 2, 4), "sphere");
            for (int k = 0; k < 2; ++k) {
                QCOMPARE(cell.largestJumps(1)[k], plot.col(k).cwiseAbs().maxCoeff());
                QCOMPARE(solid.largestJumps(1)[k], interfaceJumps(solid, 1).values.col(k).cwiseAbs().maxCoeff());
            }
        }
    }

    void aLinearFunctionMeetsOnItsChordAndJumpsOnCutEdges() {
        const Inspection cell = cellOf(by("ife", 1, 16));
        const std::vector<JumpPath> paths = cell.jumpPaths();
        QCOMPARE(countOf(paths), 5);
        QCOMPARE(paths[0].name + paths[1].name + paths[2].name, "chordarcedge 1–2");
        VERIFY_BELOW((paths[0].points.points.front() - paths[1].points.points.front()).norm(), 1e-12);
        VERIFY_BELOW(cell.jumpsAlong(0, paths[0]).cwiseAbs().maxCoeff(), 1e-11);
        VERIFY_ABOVE(cell.largestJumps(0)[0], 1e-3);
        int jumping = 0;
        for (const JumpPath& edge : std::span(paths).subspan(2)) {
            const Vector jump = cell.jumpsAlong(0, edge).col(0);
            VERIFY_BELOW(std::abs(jump[0]) + std::abs(jump[jump.size() - 1]), 1e-12);
            jumping += jump.cwiseAbs().maxCoeff() > 1e-6 ? 1 : 0;
        }
        QCOMPARE(jumping, 2);

        const ShapeSheet sheet = cellShapes(cell, Inspection::Show::Function, 8);
        QVERIFY(!sheet.arc.empty() && !sheet.tiles.interface.empty());
        for (const Point& point : sheet.tiles.interface)
            VERIFY_BELOW(std::abs((point - paths[0].points.points[0]).dot(paths[0].points.normals[0])), 1e-12);
        QVERIFY(cellShapes(cellOf(by("cauchy", 1, 16)), Inspection::Show::Function, 8).arc.empty());
    }

    void theGhostIsTheLagrangeFunction() {
        const Inspection cell = cellOf(by("cauchy", 2, 16) + ";minus.beta=1;plus.beta=10");
        QVERIFY(cell.extendedSide() == Plus);
        const ShapeSheet ghost = ghostShapes(cell, 4);
        QCOMPARE(countOf(ghost.tiles.points), 15);
        VERIFY_BELOW((ghost.values - cell.values(Plus, ghost.tiles.points, Inspection::Show::Standard)).norm(), 1e-11);
        QVERIFY(ghostShapes(cellOf(by("ife", 1, 16)), 4).tiles.points.empty());
    }

    /// The circle of radius 1/2 passes through (0.3, 0.4) and (0.4, 0.3), and touches a mesh line at (0.5, 0).
    void thePlaygroundAgreesWithTheMesh() {
        for (const Method& method : methods()) {
            if (method.name == "patch-dg") // whose patches reach the walls, which the playground has elsewhere
                continue;
            for (const char* diagonal : {"rising", "falling"}) {
                const auto solution =
                    spaceOf("circle-benchmark", by(method.name, std::min(method.highestDegree, 2), 20) +
                                                    shaped("x^2 + y^2 - 0.25") + ";mesh.diagonal=" + diagonal);
                for (const Id cell : solution->model.geometry().cutCells()) {
                    const Inspection inMesh(solution, cell);
                    const Playground playground = Playground::like(inMesh);
                    if (solution->model.mesh().isSplit() &&
                        solution->model.mesh().locate(
                            (playground.corners[0] + playground.corners[1] + playground.corners[2]) / 3) != cell)
                        continue;
                    const double alone =
                        playground.inspect(solution->model.scene.method).construction().conditionNumber;
                    QVERIFY2(std::abs(alone / inMesh.construction().conditionNumber - 1) < 0.01,
                             (method.name + " in cell " + std::to_string(cell) + ": " + std::to_string(alone) +
                              " and " + std::to_string(inMesh.construction().conditionNumber))
                                 .c_str());
                }
            }
        }
    }

    void polynomialsAreTypesetWithoutClutter() {
        const Inspection cell = knownCut().inspect({"ife", 1, {}});
        QCOMPARE(cell.polynomial(2, Minus, true), "Y");
        Playground other = knownCut();
        other.betas = {1, 2};
        QCOMPARE(other.inspect({"ife", 1, {}}).polynomial(0, Minus, true, 3), "1 - 1.33 X - Y");
    }
};

const Registration<Inspecting> inspectingSuite("inspection");

} // namespace
} // namespace ifelab::test

#include "inspection.moc"
