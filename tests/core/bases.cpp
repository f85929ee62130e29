// The properties that define each method's shape functions.

#include "core/analysis/playground.h"
#include "core/formula/parse.h"
#include "core/pictures/shapes.h"
#include "tests/support/scenes.h"

namespace ifelab::test {
namespace {

std::vector<Inspection> cutCellsOf(const std::string& settings, const char* example = "circle-benchmark") {
    const auto solution = spaceOf(example, settings);
    std::vector<Inspection> cells;
    for (const Id cell : solution->model.geometry().cutCells())
        cells.emplace_back(solution, cell);
    return cells;
}

const std::vector<std::pair<const char*, int>> immersed{
    {"ife", 1},    {"least-squares", 1}, {"least-squares", 2}, {"least-squares", 4},
    {"cauchy", 1}, {"cauchy", 3},        {"cauchy", 6}};

Playground unitPlayground() {
    return {{Point(0, 0, 0), Point(1, 0, 0), Point(0, 1, 0)}};
}

class Bases : public QObject {
    Q_OBJECT
private slots:
    void nodalFunctionsAreOneAtTheirOwnNode() {
        for (const auto& [method, degree] : {std::pair{"fem", 6}, {"ife", 1}, {"least-squares", 3}}) {
            for (const Inspection& cell : cutCellsOf(by(method, degree, 6))) {
                for (int k = 0; k < cell.functionCount(); ++k) {
                    const Point& node = cell.nodes()[k];
                    const Vector values =
                        cell.values(cell.geometry().levelSet().sideAt(node), Points(&node, 1)).transpose();
                    VERIFY_BELOW((values - Vector::Unit(values.size(), k)).norm(), 1e-10);
                }
            }
        }
    }

    void functionsAddUpToOne() {
        for (const Method& method : methods())
            for (int degree = 1; degree <= method.highestDegree; ++degree)
                for (const Inspection& cell : cutCellsOf(by(method.name, degree, 12)))
                    VERIFY_BELOW(cell.partitionOfUnityResidual(), 1e-8);
    }

    void equalBetasGiveTheStandardElement() {
        for (const auto& [method, degree] : immersed)
            for (const Inspection& cell : cutCellsOf(by(method, degree, 6) + ";plus.beta=1"))
                for (const Side side : bothSides)
                    VERIFY_BELOW(
                        cell.values(side, cell.rule(side).points, Inspection::Show::Difference).cwiseAbs().maxCoeff(),
                        1e-10);
    }

    /// Along a line the conditions can be met exactly, the extended one too.
    void jumpConditionsHoldOnALine() {
        for (const auto& [method, degree] : immersed) {
            for (const Inspection& cell : cutCellsOf(by(method, degree, 2) + shaped("y - 0.4x - 0.13"))) {
                for (int k = 0; k < cell.functionCount(); ++k) {
                    const Matrix jumps = cell.jumps(k, cell.arc());
                    QCOMPARE(jumps.rows(), 81);
                    VERIFY_BELOW(jumps.leftCols(3).cwiseAbs().maxCoeff(), 1e-6);
                }
            }
        }
    }

    /// With the interface at x = 1/2 and betas 1 and 3, the slopes of 1 - x become -3/2 and -1/2.
    void theLinearFunctionOfAKnownCut() {
        Playground playground = unitPlayground();
        playground.ends = {0.5, 1.5};
        playground.bend = 0;
        playground.betas = {1, 3};
        const Inspection cell = playground.inspect({"ife", 1, {}});
        QCOMPARE(cell.variables(false), "X = (x - 0) / 1,  Y = (y - 0) / 1");
        QCOMPARE(cell.polynomial(0, Minus, false), "1 - 1.5*X - 1*Y");
        QCOMPARE(cell.polynomial(0, Plus, false), "0.5 - 0.5*X - 1*Y");
        QCOMPARE(cell.polynomial(0, Plus, true), "0.5 - 0.5 X - Y");
        VERIFY_NEAR(cell.measure(Plus), 0.125, 1e-14);
    }

    void printedPolynomialsAreTheFunctions() {
        for (const char* method : {"cauchy", "patch-dg"}) {
            const Inspection cell = cutCellsOf(by(method, 3, 10)).front();
            const Point point = cell.rule(Plus).points.front();
            const Point local = (point - cell.geometry().mesh().corners(cell.cell()).front()) / 0.2;
            for (int k = 0; k < cell.functionCount(); ++k) {
                Graph graph;
                const Scope scope{{"X", "Y"},
                                  [&](const std::string& name) { return graph.constant(local[name == "X" ? 0 : 1]); },
                                  {}};
                VERIFY_NEAR(*parseFormula(graph, cell.polynomial(k, Plus, false), "", scope).constant(),
                            cell.values(Plus, Points(&point, 1))(0, k), 1e-3);
            }
        }
    }

    void anObtuseCellIsRefusedWhereItsBasisIsUndetermined() {
        Playground playground{{Point(0, 0, 0), Point(1, 0, 0), Point(-1, 1, 0)}, {0.1, 1.1}, 0};
        const Point normal =
            Point(playground.end(1).y() - playground.end(0).y(), playground.end(0).x() - playground.end(1).x(), 0)
                .normalized();
        const double share = normal.dot(playground.corners[1] - playground.end(0)) *
                             normal.dot(Point(1, 1, 0)); // of the plus vertex, in (A.6)
        QVERIFY(share > 1 || share < 0);
        playground.betas = {1, share / (share - 1)};
        VERIFY_HAS(refusal([&] { playground.inspect({"ife", 1, {}}); }), "undetermined");
    }

    void globalFunctionsJumpOnlyWhenImmersed() {
        const auto jumpOf = [](const char* method) { return globalShape(cutCellsOf(by(method, 1, 8)).front(), 0); };
        QCOMPARE(countOf(jumpOf("fem").support), 6);
        VERIFY_BELOW(jumpOf("fem").largestJump, 1e-13);
        VERIFY_ABOVE(jumpOf("ife").largestJump, 1e-3);
    }

    void aCutCellHasAPatchAndAnUncutHostOnEachSide() {
        for (const Inspection& cell : cutCellsOf("mesh.kind=voronoi", "flux-jump")) {
            PerSide<int> members{};
            for (const Overlay& overlay : cell.construction().overlays) {
                const Id other = cell.geometry().mesh().locate(Box::around(overlay.points).centre());
                QVERIFY(cell.geometry().has(other, overlay.side));
                QVERIFY(overlay.kind == Overlay::Kind::Patch || !cell.geometry().isCut(other));
                members[overlay.side] += overlay.kind == Overlay::Kind::Patch ? 1 : 0;
            }
            QVERIFY((members == PerSide<int>{9, 9}));
        }
    }
};

const Registration<Bases> basesSuite("bases");

} // namespace
} // namespace ifelab::test

#include "bases.moc"
