// Plays each built-in lesson, and asserts every number and trend that its text states.

#include "core/files/files.h"
#include "core/problem/definitions.h"
#include "tests/ui/user.h"
#include "ui/studies/study_drawer.h"
#include "ui/views/playground_view.h"
#include "ui/window/files.h"

#include <QMessageBox>
#include <QTemporaryDir>

namespace ifelab::test {
namespace {

class Student : public User {
public:
    explicit Student(const QString& lesson) { command("lesson " + lesson); }
    Student(const Student&) = delete;
    Student& operator=(const Student&) = delete;
    ~Student() {
        QTest::qVerify(!find("lesson next").isEnabled(), "the last step was reached", "", __FILE__, __LINE__);
    }

    void next() { click("lesson next"); }
    double error() { return result().errors->norms.l2; }
    double otherError() { return workspace().secondary().result()->errors->norms.l2; }
    Id unknowns() { return result().solution->space().unknownCount(); }
    Vector plottedJump() {
        std::vector<double> values;
        for (const QPointF& point : find<Plot>("jump plot").data().series.back().points)
            values.push_back(point.y());
        return asVector(values);
    }
    const Inspection& cell() { return *workspace().inspection(); }
    const Convergence& study(int index) { return find<ConvergencePanel>().results().at(index); }
    double rate(int index, const char* norm = "l2") { return *study(index).rate(study(index).trials.size() - 1, norm); }
    const std::vector<SweepPoint>& sweep() { return find<SweepPanel>().results(); }

    /// Of the first function across the flat interface: the slope on the plus side over that on the minus side.
    double slopeRatio() {
        const std::vector<Point>& chord = cell().construction().overlays.at(0).points;
        const std::vector<Point> across{chord[0], chord[0] + cross(chord[1] - chord[0], Point::UnitZ())};
        const auto rise = [&](Side side) {
            return cell().values(side, across)(1, 0) - cell().values(side, across)(0, 0);
        };
        return rise(Plus) / rise(Minus);
    }
};

class Lessons : public QObject {
    Q_OBJECT
private slots:
    void kink() {
        Student student("1-kink");
        VERIFY_HAS(student.text("lesson text"), "The temperature u solves");
        student.next();
        const std::vector<ProfilePoint> line = student.find<ProfilePanel>().results().at(0);
        VERIFY_NEAR((line[1].trueValue - line[0].trueValue) / line[1].distance, 1, 1e-9);
        VERIFY_NEAR(line.back().trueValue / (1 - 1.0 / 6), 0.1, 1e-9);
        VERIFY_ABOVE(student.error(), 0.01);
        VERIFY_NEAR(student.find<ProfilePanel>().plot().data().marks.at(0), 1 + 1.0 / 6, 1e-9);
        student.next();
        VERIFY_NEAR(student.rate(0), 1, 0.05);
        VERIFY_NEAR(student.rate(1), 1, 0.05);
        student.next();
        QVERIFY(student.cell().isCut());
        VERIFY_NEAR(student.slopeRatio(), 0.1, 1e-9);
        for (const char* place : {"1/6", "0", "-0.713"}) {
            student.type("parameters.a", place);
            VERIFY_BELOW(student.error(), 1e-12);
        }
        QVERIFY(!student.window().isWindowModified());
        VERIFY_HAS(student.text("lesson after"), "The linear immersed function");
    }

    void linearFunction() {
        Student student("2-linear-function");
        VERIFY_NEAR(student.slopeRatio(), 1, 1e-12);
        student.next();
        VERIFY_NEAR(student.slopeRatio(), 0.1, 1e-12);
        VERIFY_BELOW(student.cell().partitionOfUnityResidual(), 1e-13);
        student.next();
        for (const Point& node : student.cell().nodes())
            VERIFY_BELOW(student.cell()
                             .values(student.cell().geometry().levelSet().sideAt(node), Points(&node, 1),
                                     Inspection::Show::Difference)
                             .norm(),
                         1e-13);
        for (const Point& end : student.cell().construction().overlays.at(0).points)
            VERIFY_ABOVE(student.cell().values(Minus, Points(&end, 1),
                                               Inspection::Show::Difference)(0, student.workspace().focus().function),
                         0.01);
        student.next();
        QVERIFY(student.find("playground view").isVisible());
        VERIFY_NEAR(student.slopeRatio(), 0.001, 1e-12);
    }

    void penalties() {
        Student student("3-penalties");
        VERIFY_HAS(student.text("inspector caption"), "jumps up to");
        const QVector<QPointF> jump = student.find<Plot>("jump plot").data().series.back().points;
        VERIFY_BELOW(std::abs(jump.front().y()) + std::abs(jump.back().y()), 1e-12);
        QVERIFY(std::any_of(jump.begin(), jump.end(), [](const QPointF& point) { return std::abs(point.y()) > 0.05; }));
        student.next();
        VERIFY_NEAR(student.error(), 0.009, 5e-4);
        VERIFY_BELOW(student.otherError(), 1e-13);
        student.next();
        VERIFY_HAS(student.text("message"), "not positive definite");
        QCOMPARE(student.sweep().front().remark, "indefinite");
        VERIFY_NEAR(student.sweep().at(4).value, 0.01, 1e-12);
        VERIFY_NEAR(student.sweep().at(16).value, 10, 1e-9);
        VERIFY_NEAR(student.error() / student.sweep()[16].results.at(0), 27, 0.5);
        QCOMPARE(student.sweep()[16].remark, "");
        student.next();
        std::vector<double> errors;
        for (const SweepPoint& point : student.sweep()) {
            QCOMPARE(point.remark, "");
            errors.push_back(point.results.at(0));
        }
        VERIFY_BELOW(asVector(errors).maxCoeff() / asVector(errors).minCoeff(), 1.1);
    }

    void higherDegree() {
        Student student("4-higher-degree");
        for (int k = 0; k < 6; ++k)
            VERIFY_BELOW(student.cell().jumps(k, student.cell().arc()).col(0).cwiseAbs().maxCoeff(), 0.01);
        student.next();
        VERIFY_NEAR(student.rate(0), 4, 0.05);
        VERIFY_BELOW(student.rate(1), 3);
        student.next();
        const std::vector<float>& errors = student.result().errors->perCell;
        QVERIFY(student.result().model.geometry().isCut(
            static_cast<Id>(std::max_element(errors.begin(), errors.end()) - errors.begin())));
        VERIFY_NEAR(student.rate(0), 2.5, 0.25);
        VERIFY_NEAR(student.rate(1), 2.5, 0.25);
    }

    void tinyCuts() {
        Student student("5-tiny-cuts");
        VERIFY_NEAR(student.cell().construction().conditionNumber, 1e6, 1e5);
        student.next();
        VERIFY_NEAR(student.cell().construction().conditionNumber, 1e5, 1.5e4);
        student.next();
        auto& view = student.find<PlaygroundView>("playground view");
        for (const int end : {3, 4}) {
            const QPointF corner = view.projection()(Point(-0.4, 0, 0));
            student.drag({view.handles()[end], corner + 0.1 * (view.handles()[end] - corner)}, &view);
        }
        const std::vector<Series>& series = student.find<Plot>("playground history").data().series;
        VERIFY_ABOVE(series.at(1).points.back().y(), 1e10);
        for (const QPointF& point : series[0].points)
            VERIFY_BELOW(point.y(), 1e5);
        student.next();
        QCOMPARE(student.sweep().at(10).value, 1.5);
        VERIFY_ABOVE(student.sweep()[0].results.at(0) / student.sweep()[10].results.at(0), 100);
    }

    void cauchyExtension() {
        Student student("6-cauchy-extension");
        VERIFY_BELOW(
            student.cell().values(Minus, student.cell().rule(Minus).points, Inspection::Show::Difference).norm(),
            1e-12);
        const Point& node = student.cell().nodes().at(1);
        QCOMPARE(student.cell().geometry().levelSet().sideAt(node), Plus);
        VERIFY_NEAR(student.cell().values(Minus, Points(&node, 1))(0, 1), 1, 1e-10);
        VERIFY_BELOW(student.cell().values(Plus, Points(&node, 1))(0, 1), 0.7);
        student.next();
        QCOMPARE(student.result().model.mesh().cellCount(), 200);
        VERIFY_BELOW(student.error(), 1e-8);
        student.next();
        VERIFY_ABOVE(student.otherError() / student.error(), 10);
        student.next();
        VERIFY_NEAR(student.rate(0), 4, 0.1);
        VERIFY_NEAR(student.rate(1), 2.5, 0.1);
        student.next();
        VERIFY_NEAR(student.otherError() / student.error(), 25, 1);
    }

    void patches() {
        Student student("7-patches");
        QVERIFY(!student.cell().isCut() && student.cell().functionCount() == 9);
        student.next();
        QVERIFY(student.cell().isCut());
        student.next();
        VERIFY_HAS(student.text("inspector caption"), "jumps up to");
        student.next();
        const auto finest = [&](int index) { return student.study(index).trials.back(); };
        VERIFY_BELOW(finest(0).unknowns, finest(1).unknowns / 4.0);
        VERIFY_NEAR(static_cast<double>(finest(0).unknowns) / finest(2).unknowns, 0.1, 0.005);
        VERIFY_NEAR(student.rate(0), 4, 0.2);
        const auto cost = [&](int index) {
            return finest(index).errors.l2 * std::pow(finest(index).unknowns, 2);
        }; // constant at order 4
        VERIFY_NEAR(cost(0) / cost(1), 1, 0.3);
        VERIFY_BELOW(cost(0), cost(2) / 2);
    }

    void choosing() {
        Student student("8-choosing");
        for (int k = 0; k < 3; ++k) {
            VERIFY_NEAR(student.rate(k), k + 2, 0.1);
            VERIFY_NEAR(student.rate(k, "h1"), k + 1, 0.1);
        }
        student.next();
        VERIFY_BELOW(student.study(2).trials.front().errors.l2, student.study(0).trials.back().errors.l2 / 1000);
        VERIFY_BELOW(student.study(2).trials.front().unknowns, student.study(0).trials.back().unknowns);
        student.next();
        VERIFY_NEAR(student.rate(0), 3, 0.15);
        VERIFY_NEAR(student.rate(1), 3.5, 0.1);
        const std::vector<float>& errors = student.result().errors->perCell;
        const auto worst = static_cast<Id>(std::max_element(errors.begin(), errors.end()) - errors.begin());
        VERIFY_BELOW(std::abs(student.result().model.mesh().centroid(worst).sum()), 0.15);
        student.next();
        QCOMPARE(student.workspace().secondary().result()->solution->space().unknownCount(), 15 * 15);
    }

    void fitted() {
        Student student("9-fitted");
        QCOMPARE(student.unknowns(), 225 + 50);
        student.next();
        const Mesh& mesh = student.result().model.mesh();
        double smallest = pi;
        for (Id cell = 0; cell < mesh.cellCount(); ++cell) {
            const std::vector<Point> at = mesh.corners(cell);
            for (int k = 0; k < 3; ++k)
                smallest = std::min(
                    smallest,
                    std::acos((at[(k + 1) % 3] - at[k]).normalized().dot((at[(k + 2) % 3] - at[k]).normalized())));
        }
        VERIFY_BELOW(smallest * 180 / pi, 0.5);
        student.next();
        QCOMPARE(student.workspace().secondary().result()->solution->space().unknownCount(), 225);
        VERIFY_NEAR(student.otherError() / student.error(), 1, 0.05);
        student.next();
        VERIFY_ABOVE(student.otherError() / student.error(), 50);
        student.choose("method.name", "cauchy");
        VERIFY_ABOVE(student.otherError() / student.error(), 50);
    }

    void family() {
        Student student("10-family");
        VERIFY_BELOW(student.cell().largestJumps(0)[0], 1e-12);
        VERIFY_ABOVE(student.plottedJump().cwiseAbs().minCoeff(), 1);
        student.next();
        Vector jump = student.plottedJump();
        VERIFY_BELOW(std::abs(jump[0]) + std::abs(jump[jump.size() - 1]), 1e-5 * jump.cwiseAbs().maxCoeff());
        VERIFY_ABOVE(jump.cwiseAbs().maxCoeff(), 1e-3);
        student.choose("jump path", "chord");
        VERIFY_BELOW(student.plottedJump().norm(), 1e-12);
        student.next();
        QCOMPARE(student.cell().functionCount(), 4);
        jump = student.plottedJump();
        VERIFY_ABOVE(std::abs(jump[0]), 0.1);
        VERIFY_BELOW(std::abs(jump[0] + jump[jump.size() - 1]), 1e-9);
        student.next();
        QCOMPARE(student.unknowns(), 3 * 16 * 16 - 2 * 16);
        jump = student.plottedJump();
        VERIFY_BELOW(std::abs(jump.mean()), 0.03 * jump.cwiseAbs().maxCoeff());
        student.next();
        QCOMPARE(student.cell().functionCount(), 6);
        VERIFY_BELOW(student.plottedJump().minCoeff() * student.plottedJump().maxCoeff(), 0);
        student.next();
        const double ofCauchy = student.error();
        student.next();
        VERIFY_BELOW(std::max(student.cell().largestJumps(0)[0], student.cell().largestJumps(0)[1]), 1e-10);
        VERIFY_NEAR(student.error() / ofCauchy, 1, 0.1);
        student.next();
        QCOMPARE(student.cell().functionCount(), 12);
    }

    void corners() {
        Student student("11-corners");
        VERIFY_NEAR(parameterValues(student.scene()).at(0), 0.67, 0.005);
        student.next();
        const Trial linear = student.study(0).trials.back();
        const Trial cubic = student.study(2).trials.back();
        QVERIFY(cubic.n == 64 && cubic.unknowns > 8 * linear.unknowns);
        VERIFY_NEAR(cubic.errors.energy / linear.errors.energy, 1.0 / 3, 0.03);
        student.next();
        std::vector<double> cells = student.result().estimate->perCell;
        std::ranges::sort(cells, std::greater());
        QCOMPARE(cells.size(), 512U);
        VERIFY_ABOVE(asVector(cells).head(10).squaredNorm() / asVector(cells).squaredNorm(), 0.9);
        student.next();
        const Mesh& mesh = student.result().model.mesh();
        QVERIFY(student.workspace().primary().meshCount() > 21 && mesh.smallestSize() < mesh.grid().h() / 1000);
        VERIFY_BELOW(student.result().estimate->relative, 0.001);
        student.next();
        const std::vector<Trial>& refined = student.study(1).trials;
        const Trial& early = refined.at(refined.size() - 8);
        VERIFY_NEAR(refined.back().errors.energy * refined.back().unknowns / (early.errors.energy * early.unknowns), 1,
                    0.2);
        QVERIFY(refined.back().unknowns <= student.study(0).trials.back().unknowns);
        VERIFY_ABOVE(student.study(0).trials.back().errors.energy / refined.back().errors.energy, 50);
        for (const Trial& trial : refined)
            QVERIFY(trial.unknowns <= 1000 || std::abs(std::log2(trial.estimate->energy / trial.errors.energy)) < 1);
    }

    void composites() {
        Student student("12-composites");
        const auto conductivity = [&] { return student.result().outflow.value().conductivity.value(); };
        VERIFY_NEAR(conductivity(), 2 / (0.1 + 1), 1e-9);
        student.next();
        VERIFY_NEAR(conductivity(), 5.5, 1e-9);
        student.next();
        VERIFY_NEAR((1 + 0.5 * 9 / 11) / (1 - 0.5 * 9 / 11), 2.385, 5e-4);
        VERIFY_NEAR(conductivity(), 2.415, 5e-4);
        student.next();
        VERIFY_NEAR(conductivity(), 1, 1e-5);
        student.next();
        VERIFY_NEAR(student.result().outflow->walls[0] + student.result().outflow->walls[1], 0, 1e-8);
    }

    void moving() {
        Student student("13-moving");
        const auto goTo = [&](int step) {
            student.workspace().player().goTo(step);
            student.wait();
        };
        QCOMPARE(student.workspace().player().last(), 32);
        for (const int step : {0, 13, 32}) {
            goTo(step);
            QCOMPARE(student.unknowns(), 225);
        }
        student.next();
        QVERIFY(student.cell().isCut());
        for (const int step : {0, 32}) {
            goTo(step);
            QVERIFY(!student.cell().isCut());
        }
        student.next();
        VERIFY_NEAR(student.rate(0), 2, 0.25);
        student.next();
        VERIFY_NEAR(student.result().solution->probe({0, 0, 0}).value, 1, 1e-3);
    }

    void aLecturersOwnFile() {
        const QTemporaryDir folder;
        writeAtomically(folder.filePath("disc.toml").toStdString(), "[interface]\nlevel_set = 'r - 0.5'");
        writeAtomically(
            folder.filePath("talk.toml").toStdString(),
            "title = '<b>Talk'\n[[steps]]\nscene = 'disc.toml'\ntext = '''One\nline, $1 or $2'''\nview = 'flux'");
        User user;
        user.window().files().open(folder.filePath("talk.toml"));
        user.wait();
        QCOMPARE(user.text("lesson title"), "<b>Talk");
        QCOMPARE(user.text("lesson text"), "One line, $1 or $2");
        VERIFY_NEAR(user.area(), pi / 4, 1e-9);
    }

    void aLecturerMakesOneInTheWindow() {
        const QTemporaryDir folder;
        User user(sceneOf("circle-linear"));
        user.command("add step");
        user.keyIn("edit step text", "First, $\\beta$.", 0);
        user.command("view error");
        user.type("plus.beta", "100");
        user.click("open sweep");
        user.click("add step button");
        user.keyIn("edit step title", "Stiffer", 0);
        user.click("step delete");
        user.click("lesson undo");
        user.click("step earlier");
        user.expectMessage(QMessageBox::Cancel);
        user.click("lesson close");
        VERIFY_HAS(user.lastMessage(), "The lesson has changes");
        user.expectSaveDialog(folder.filePath("talk.toml"));
        user.click("save lesson button");
        const Lesson saved = loadLesson(folder.filePath("talk.toml").toStdString());
        QCOMPARE(countOf(saved.steps), 2);
        const LessonStep& first = saved.steps[0];
        QVERIFY(first.title == "Stiffer" && first.scene.sides[Plus].beta == "100" && first.study == StudyKind::Sweep &&
                first.view.display.quantity == Quantity::Error);
        QVERIFY(saved.steps[1].text == "First, $\\beta$." && saved.steps[1].scene == sceneOf("circle-linear"));
        user.click("lesson close");
        QVERIFY(!user.window().course().isRunning());
    }
};

const Registration<Lessons> lessonsSuite("window-lessons");

} // namespace
} // namespace ifelab::test

#include "lessons.moc"
