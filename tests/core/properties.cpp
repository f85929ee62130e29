// Random interfaces from fixed seeds, against identities that hold for any of them.

#include "core/methods/table.h"
#include "tests/support/scenes.h"

#include <random>

namespace ifelab::test {
namespace {

class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}

    double between(double low, double high) {
        return low + (high - low) * static_cast<double>(engine_()) / 4294967296.0;
    }
    /// Often a multiple of 1/4, so that interfaces hit vertices and edges.
    std::string coefficient(double reach) {
        const double value = between(-reach, reach);
        return "(" + exactText(between(0, 1) < 0.5 ? std::round(4 * value) / 4 : value) + ")";
    }
    std::string plane(int dimension) {
        std::string text = "x + " + coefficient(2);
        text += "*y + " + coefficient(0.5);
        return dimension == 2 ? text : text + " + z*" + coefficient(2);
    }
    std::string ball(int dimension) {
        std::string text = "-(0.5 + " + coefficient(0.2) + ")^2";
        for (int axis = 0; axis < dimension; ++axis)
            text.append(" + (").append(1, "xyz"[axis]).append(" - ").append(coefficient(0.6)).append(")^2");
        return text;
    }
    Curve blob() {
        Curve curve;
        const int count = static_cast<int>(between(5, 12));
        for (int k = 0; k < count; ++k) {
            const double radius = between(0.35, 0.8);
            curve.points.push_back({radius * std::cos(2 * pi * k / count), radius * std::sin(2 * pi * k / count)});
        }
        return curve;
    }

private:
    std::mt19937 engine_;
};

/// For F = (x^2 y + 1, x y^2 - x, x z^2): the integral of div F over a piece, less that of F.n over its boundary.
double divergenceDefect(const CutMesh& geometry, Id cell, int piece) {
    const auto outflow = [](const Rule& rule) {
        double sum = 0;
        for (Id i = 0; i < rule.size(); ++i) {
            const Point& p = rule.points[i];
            sum += rule.weights[i] * rule.normals[i].dot(Point(p.x() * p.x() * p.y() + 1, p.x() * p.y() * p.y() - p.x(),
                                                               p.x() * p.z() * p.z()));
        }
        return sum;
    };
    const CellPieces& cut = geometry.cut(cell);
    double defect = 0;
    for (const CellPieces::Border& border : cut.borders)
        defect += (border.pieces[0] == piece ? -1 : border.pieces[1] == piece ? 1 : 0) * outflow(border.rule);
    for (Id i = 0; i < cut.pieces[piece].size(); ++i) {
        const Point& p = cut.pieces[piece].points[i];
        defect += cut.pieces[piece].weights[i] * (4 * p.x() * p.y() + 2 * p.x() * p.z());
    }
    for (int face = 0; face < geometry.mesh().faceCount(cell); ++face)
        for (const Facet& facet : geometry.facets(cell, face, 3))
            for (int k = 0; k < 2; ++k)
                if (facet.cells[k] == cell && facet.pieces[k] == piece)
                    defect -= (k == 0 ? 1 : -1) * outflow(facet.rule);
    return std::abs(defect);
}

void verifyCuts(const Scene& scene, double tolerance) {
    const Model model = makeModel(scene);
    const CutMesh& geometry = model.geometry();
    const QByteArray which = QByteArray::fromStdString(writeScene(scene));
    for (const Id cell : geometry.cutCells()) {
        const CellPieces& cut = geometry.cut(cell);
        for (const CellPieces::Border& border : cut.borders)
            QVERIFY2(asVector(border.rule.weights).minCoeff() > 0, which);
        double measure = 0;
        for (int piece = 0; piece < cut.count(); ++piece) {
            QVERIFY2(asVector(cut.pieces[piece].weights).minCoeff() > 0, which);
            measure += cut.pieces[piece].measure();
            const double defect = divergenceDefect(geometry, cell, piece);
            QVERIFY2(defect < tolerance, mismatch("the defect", defect, "below", tolerance) + "\n" + which);
            for (const Point& point : cut.pieces[piece].points)
                QVERIFY2(geometry.levelSet().at(point).sign != (cut.sides[piece] == Minus ? 1 : -1), which);
        }
        VERIFY_NEAR(measure, model.mesh().measure(cell), 1e-14);
    }
}

/// Flux-free and tangential parts together, on any plane x + b y + c z + d.
std::string planeSolution(const std::string& plane) {
    const std::size_t open = plane.find('(');
    return shaped(plane,
                  "phi / BETA + y - x*" + QString::fromStdString(plane.substr(open, plane.find(')') - open + 1)));
}

class Properties : public QObject {
    Q_OBJECT
private slots:
    void linesCirclesAndBlobsAreCutSoundly() {
        Dice dice(2);
        for (int trial = 0; trial < 60 && !QTest::currentTestFailed(); ++trial) {
            const std::string mesh = by("patch-dg", 4, 8) + ";mesh.kind=" + meshKindNames[trial % 3];
            verifyCuts(sceneOf("drawn", mesh + shaped(dice.plane(2))), 1e-13);
            verifyCuts(sceneOf("drawn", mesh + shaped(dice.ball(2))), 1e-10);
            Scene drawn = sceneOf("drawn", mesh);
            drawn.interface.curves = {dice.blob()};
            verifyCuts(drawn, 1e-7);
        }
    }

    void planesAndSpheresAreCutSoundly() {
        Dice dice(3);
        for (int trial = 0; trial < 6 && !QTest::currentTestFailed(); ++trial) {
            verifyCuts(sceneOf("sphere", by("cauchy", 2, 4) + shaped(dice.plane(3))), 1e-13);
            verifyCuts(sceneOf("sphere", by("cauchy", 3, 4) + shaped(dice.ball(3))), 1e-6);
        }
    }

    void patchTestOnLines_data() { addConsistentMethods(); }
    void patchTestOnLines() {
        QFETCH(QString, method);
        Dice dice(4);
        for (int trial = 0; trial < 16; ++trial) {
            const std::string settings =
                fetchedMethod(8) +
                (trial % 4 == 3 && findMethod(method.toStdString()).takesUnstructured ? ";mesh.kind=delaunay" : "") +
                ";plus.beta=" + exactText(std::pow(10, dice.between(-3, 3)));
            VERIFY_BELOW(errorsOf(sceneOf("drawn", settings + planeSolution(dice.plane(2)))).l2, 1e-8);
        }
    }

    /// Any two polynomials of the method's degree are a solution, with their jumps as data.
    void patchTestOnCurves() {
        Dice dice(5);
        for (const char* method : {"cauchy", "patch-dg", "cutfem", "cut-dg"}) {
            for (int trial = 0; trial < 6; ++trial) {
                Scene scene = sceneOf("drawn", by(method, 2, 16) + ";minus.exact=1 + x^2 - x*y;plus.exact=y^2 + 3x");
                scene.interface = trial % 2 == 0 ? Interface{"", {dice.blob()}}
                                                 : Interface{"(x - " + dice.coefficient(0.2) + ")^2 + y^2 - 0.25", {}};
                VERIFY_BELOW(errorsOf(scene).l2, 1e-7);
            }
        }
    }

    void patchTestOnPlanes() {
        Dice dice(6);
        for (const auto& [method, degree] : {std::pair{"ppife", 1}, {"ppife-free", 1}, {"patch-dg", 1}, {"cauchy", 1}})
            for (const std::string& plane :
                 {std::string("x + (0)*y"), std::string("x + (-1)*y"), std::string("x + (1)*y + z"),
                  std::string("x + (0)*y - 1e-10"), dice.plane(3), dice.plane(3)})
                VERIFY_BELOW(errorsOf(sceneOf("sphere", by(method, degree, 4) + planeSolution(plane))).l2, 1e-8);
    }
};

const Registration<Properties> propertiesSuite("properties");

} // namespace
} // namespace ifelab::test

#include "properties.moc"
