// The window on a projector: its room, its words and its mathematics.

#include "core/files/files.h"
#include "core/scene/examples.h"
#include "core/scene/scene_file.h"
#include "tests/ui/legibility.h"
#include "tests/ui/user.h"
#include "ui/math/math_label.h"
#include "ui/studies/study_drawer.h"
#include "ui/style/theme.h"
#include "ui/window/files.h"

#include <QtWidgets>

namespace ifelab::test {
namespace {

/// With IFELAB_SCREENS set to a folder, each screen that is checked is saved there too.
void checkScreen(User& user, const QString& name) {
    if (const QString folder = qEnvironmentVariable("IFELAB_SCREENS"); !folder.isEmpty())
        user.window().grab().save(folder + "/" + name + ".png");
    QCOMPARE(user.window().size(), QSize(1280, 720));
    const QStringList faults = illegibleTexts(user.window());
    QVERIFY2(faults.empty(), qPrintable(name + ": " + faults.join("; ")));
}

void checkStep(User& user, const QString& name) {
    checkScreen(user, name);
    const bool alone = !user.workspace().comparison() && user.find<StudyDrawer>().kind() == StudyKind::None;
    const QSizeF room =
        user.workspace().playground() ? user.find("playground view").size() : user.view().projection().area().size();
    const double side = std::min(room.width(), room.height());
    QVERIFY2(side >= (alone && !user.workspace().playground() ? 400 : 300),
             qPrintable(QString("%1: %2 pixels").arg(name).arg(side)));
    const QWidget& text = user.find("lesson text");
    QVERIFY2(text.visibleRegion().boundingRect() == text.rect(), qPrintable(name + " must be scrolled"));
}

void setPresenting(User& user, bool presenting) {
    presenting ? user.command("presentation") : user.press(Qt::Key_Escape);
    user.window().showNormal(); // as if the screen were that of a projector
    user.window().resize(1280, 720);
    QTest::qWait(100);
    user.wait();
}

class Lectures : public QObject {
    Q_OBJECT
private slots:
    void cleanup() { Theme::instance().apply(false, false); }

    void theCheckFindsTextThatIsCutShort() {
        QWidget window;
        auto* label = new QLabel("Rather too long", &window);
        label->setGeometry(0, 0, 30, 20);
        window.show();
        QCOMPARE(illegibleTexts(window).size(), 1);
        label->adjustSize();
        window.resize(300, 100);
        QCOMPARE(illegibleTexts(window), QStringList());
    }

    void everyStepFitsAProjector_data() {
        QTest::addColumn<QString>("lesson");
        for (const BuiltIn& lesson : builtIns("lessons"))
            QTest::newRow(lesson.name.c_str()) << QString::fromStdString(lesson.name);
    }
    void everyStepFitsAProjector() {
        QFETCH(QString, lesson);
        User user;
        user.command("lesson " + lesson);
        for (const bool presenting : {false, true}) {
            if (presenting)
                setPresenting(user, true);
            const int count = countOf(user.window().course().lesson().steps);
            for (int k = 0; k < count; ++k) { // there, and back again
                for (const bool dark : {k % 2 == 1, k % 2 == 0}) {
                    if (Theme::instance().isDark() != dark)
                        user.command("dark");
                    checkStep(user, QString("%1-%2-%3%4")
                                        .arg(lesson)
                                        .arg(user.window().course().place() + 1)
                                        .arg(dark ? "dark" : "light", presenting ? "-presented" : ""));
                }
                user.press(presenting ? Qt::Key_PageUp : Qt::Key_PageDown);
            }
            QCOMPARE(user.window().menuBar()->isVisible(), !presenting);
        }
        setPresenting(user, false);
        QVERIFY(user.window().menuBar()->isVisible() && !Theme::instance().isPresenting());
    }

    void theInspectorIsAPageForEveryMethod() {
        User user(sceneOf("circle-benchmark", "mesh.n=8"));
        checkScreen(user, "start");
        user.click("about method");
        for (const Method& method : methods()) {
            const QString name = QString::fromStdString(method.name);
            user.choose("method.name", name);
            if (method.highestDegree > 1)
                user.choose("method.degree", "degree 2");
            QCOMPARE(user.result().model.scene.method.name, method.name);
            VERIFY_HAS(user.text("method card"), "Orders");
            for (const MathLabel* label : user.window().findChildren<MathLabel*>())
                for (const QString& latex : label->markup().split('$'))
                    for (const MathPiece& piece : typeset(latex, 12))
                        for (const MathBox::Glyph& glyph : piece.box.glyphs)
                            QVERIFY2(!glyph.text.startsWith('\\'), qPrintable(name + ": " + glyph.text));
            user.click("fill window");
            for (const InspectorPage page :
                 {InspectorPage::Formulas, InspectorPage::Jumps, InspectorPage::Numbers, InspectorPage::Definition}) {
                user.workspace().setFocus(&Focus::page, page);
                user.wait();
                checkScreen(user, QString("inspector-%1-%2").arg(name).arg(static_cast<int>(page)));
            }
            const auto& all = user.find<QListWidget>("thumbnails");
            QCOMPARE(all.count(), user.workspace().inspection()->functionCount());
            VERIFY_ABOVE(all.iconSize().width(), all.count() <= 12 ? 150 : 100);
            QVERIFY(all.viewport()->rect().contains(all.visualItemRect(all.item(all.count() - 1))) &&
                    !user.view().isVisible());
            user.press(Qt::Key_Escape);
            QVERIFY(user.view().isVisible());
        }
    }

    void everyMethodHasAPlayground() {
        User user(sceneOf("circle-benchmark", "mesh.n=8;method.degree=1"));
        user.click("playground");
        for (const Method& method : methods()) {
            user.choose("method.name", QString::fromStdString(method.name));
            checkScreen(user, "playground-" + QString::fromStdString(method.name));
            QVERIFY2(user.workspace().inspection() && user.text("playground numbers").startsWith("Condition number"),
                     method.name.c_str());
            QCOMPARE(countOf(user.workspace().playground()->outline()), method.name == "bilinear" ? 4 : 3);
            VERIFY_NEAR(Box::around(user.workspace().playground()->outline()).longestSide(), 0.25, 1e-12);
        }
    }

    void theProblemIsStatedWithItsOwnTerms() {
        User user(sceneOf("flux-jump"));
        const auto& statement = user.find<MathLabel>("problem statement");
        QVERIFY(statement.markup().contains("J_N") && !statement.markup().contains("J_D"));
        user.type("plus.beta", "3 + x^1/2");
        QCOMPARE(statement.lit(), "beta");
        QCOMPARE(user.find<MathLabel>("plus.beta reading").markup(), R"($3 + \frac{x^{1}}{2}$)");
        user.type("plus.beta", "3 + x/2*y/(1 + 1/4)");
        const auto& reading = user.find<MathLabel>("plus.beta reading");
        QCOMPARE(reading.markup(), R"($3 + \frac{x}{2} \cdot \frac{y}{1 + \frac{1}{4}}$)");
        QCOMPARE(reading.accessibleName(), "3 + (x)/(2) ⋅ (y)/(1 + (1)/(4))");
    }

    void anExamplesWordsGoWithItsInterface() {
        User user;
        user.type("description", "Mine");
        user.type("interface.level_set", "r - 0.5");
        QVERIFY(user.scene().title.empty() && user.scene().description == "Mine");
    }

    void aMessageLeadsToItsPlaceAndItsCure() {
        User user(sceneOf("drawn", "interface.level_set=hypot(x - 0.31, y - 0.32) - 0.02;mesh.n=8"));
        checkScreen(user, "message");
        QVERIFY(!user.text("message").contains("mesh.n"));
        VERIFY_HAS(user.text("message"), "<a href");
        emit user.find<QLabel>("message").linkActivated("0");
        user.wait();
        QVERIFY(user.workspace().inspection()->isCut() && user.view().camera().zoom > 2);
        user.click("remedy");
        QCOMPARE(user.scene().mesh.n, 16);
    }

    void nothingMovesDuringTheFirstLine() {
        User user;
        user.command("tool line");
        const std::vector<QPointF> path{user.pixel(-0.8, -0.5), user.pixel(-0.2, 0), user.pixel(0.2, 0.2),
                                        user.pixel(0.8, 0.5)};
        user.drag(path);
        VERIFY_BELOW((user.workspace().profileLine()->at(1) - Point(0.8, 0.5, 0)).norm(), 0.01);
        QCOMPARE(countOf(user.find<ProfilePanel>().plot().data().marks), 2);
        checkScreen(user, "profile");
    }

    void studiesOpenWithResults() {
        User user(sceneOf("circle-linear"));
        user.press(Qt::Key_F6);
        QCOMPARE(countOf(user.find<ConvergencePanel>().results().at(0).trials), 4);
        checkScreen(user, "convergence");
        user.press(Qt::Key_F7);
        QCOMPARE(countOf(user.find<SweepPanel>().results()), 21);
        checkScreen(user, "sweep");
    }

    void jumpsArePaintedOnAnInterfaceInSpace() {
        User user(sceneOf("sphere", "mesh.n=6"));
        user.workspace().setFocus(&Focus::page, InspectorPage::Jumps);
        user.wait();
        checkScreen(user, "space");
        VERIFY_BELOW(shareOf(user.find("jump map").grab().toImage(), colours().paper, 3), 0.93);
    }

    void reopeningAFileShowsWhatWasJustSavedToIt() {
        const QTemporaryDir folder;
        const QString path = folder.filePath("disc.toml");
        writeAtomically(path.toStdString(), writeScene(sceneOf("circle-linear")));
        User user;
        user.window().files().open(path);
        user.type("plus.beta", "7");
        user.expectMessage(QMessageBox::Save);
        user.window().files().open(path);
        QCOMPARE(user.scene().sides[Plus].beta, "7");
    }

    void anAuthorsNextPictureIsNotLost() {
        User user(sceneOf("circle-linear"));
        user.command("add step");
        user.command("add step");
        user.type("plus.beta", "7");
        user.click("lesson edit");
        user.expectMessage(QMessageBox::Cancel);
        user.click("lesson back");
        QVERIFY(user.window().course().place() == 1 && user.scene().sides[Plus].beta == "7");
    }

    void oddMathematicsIsSetAsItIsMeant() {
        const auto glyphsOf = [](const char* latex) {
            QString all;
            for (const MathPiece& piece : typeset(latex, 12))
                for (const MathBox::Glyph& glyph : piece.box.glyphs)
                    all += glyph.text;
            return all;
        };
        QCOMPARE(glyphsOf(R"(\left(h \rightarrow 0\right))"), "(h→0)");
        QCOMPARE(glyphsOf(R"(\sqrt[3]{x} \$)"), "3x$");
        QCOMPARE(glyphsOf(R"(}\frac{a^\unknown)"), "a\\unknown");
    }

    void aSavedSceneKeepsItsViewAndItsComments() {
        const QTemporaryDir folder;
        const QString path = folder.filePath("disc.toml");
        writeAtomically(path.toStdString(), "[interface]\nlevel_set = 'r - 0.5' # the rod\n[minus]\nsource = 1\n");
        User user;
        user.window().files().open(path);
        user.command("view solution");
        user.command("compare");
        user.clickAt(user.pixel(0.3, 0.4));
        user.press(Qt::Key_Plus);
        user.press(Qt::Key_F8);
        user.type("plus.beta", "7");
        const View view = user.workspace().view();
        QVERIFY(view.focus.point && view.profile && view.comparison && view.camera.zoom > 1);
        user.command("save");
        VERIFY_HAS(QString::fromStdString(readTextFile(path.toStdString())), "# the rod");
        User other;
        other.window().files().open(path);
        other.wait();
        QVERIFY(other.workspace().view() == view && other.scene().sides[Plus].beta == "7");
        QCOMPARE(other.find<StudyDrawer>().kind(), StudyKind::Profile);
    }
};

const Registration<Lectures> lecturesSuite("window-lectures");

} // namespace
} // namespace ifelab::test

#include "lectures.moc"
