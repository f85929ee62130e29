#include "tests/ui/user.h"
#include "ui/math/math_label.h"
#include "ui/panels/method_editor.h"
#include "ui/style/numbers.h"
#include "ui/style/theme.h"
#include "ui/window/files.h"
#include "ui/window/gallery.h"

#include <QtWidgets>

namespace ifelab::test {
namespace {

class Editing : public QObject {
    Q_OBJECT
private slots:
    void typeAFormulaChangeTheDegreeAndUndo() {
        User user;
        user.type("interface.level_set", "x**2 + 4y^2 = 0.49");
        VERIFY_NEAR(user.area(), pi * 0.49 / 2, 1e-9);
        const double quadratic = user.result().errors->norms.l2;
        user.choose("method.degree", "degree 4");
        VERIFY_BELOW(user.result().errors->norms.l2, quadratic / 100);
        user.type("method.lambda", "2");
        QCOMPARE(user.result().model.setup.settings.number("lambda"), 2.0);
        user.type("domain.x", "0, 1");
        VERIFY_NEAR(user.area(), pi * 0.49 / 4, 1e-9);
        for (int k = 0; k < 4; ++k)
            user.press(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(user.scene() == sceneOf("drawn") && !user.workspace().document().isModified());
        user.press(Qt::Key_Y, Qt::ControlModifier);
        QCOMPARE(user.find<QPlainTextEdit>("interface.level_set").toPlainText(), "x**2 + 4y^2 = 0.49");
    }

    void aMistakeIsMarkedAndThePictureStays() {
        User user;
        const double area = user.area();
        user.type("interface.level_set", "x - 0,5");
        VERIFY_HAS(user.text("interface.level_set message"), "Write decimals with a point");
        QCOMPARE(user.find<QPlainTextEdit>("interface.level_set").extraSelections().at(0).cursor.selectedText(), ",");
        QCOMPARE(user.area(), area);
        QTRY_VERIFY(user.text("summary").startsWith("Out of date") &&
                    distance(user.colourAt(0.09, 0.03), colours().side[Minus]) > 10);
        user.type("interface.level_set", "x - 0.5");
        QCOMPARE(user.text("interface.level_set message"), "");
        user.type("plus.beta", "-2");
        VERIFY_HAS(user.text("plus.beta message"), "positive");
        user.type("plus.beta", "2");
        user.type("method.penalty", "lots");
        VERIFY_HAS(user.text("method.penalty message"), "lots");
        VERIFY_HAS(user.text("summary"), "Out of date");
    }

    void aMethodThatCannotOffersARemedy() {
        User user(sceneOf("kidney"));
        const auto& list = user.find<QComboBox>("method.name");
        VERIFY_HAS(list.itemData(list.findData("least-squares"), MethodEditor::obstacleRole).toString(),
                   "cannot represent a jump");
        user.choose("method.name", "least-squares");
        VERIFY_HAS(user.text("message"), "Least-squares IFE cannot represent a jump");
        QCOMPARE(user.text("second remedy"), "Use Cauchy-extension IFE");
        user.click("remedy");
        QVERIFY(user.result().solution != nullptr);
        user.choose("given", "Given by its data");
        user.type("boundary.value", "7");
        VERIFY_NEAR(user.result().solution->probe(Point::Zero()).value, 7, 1e-9);
    }

    void fiftyQuickEditsEndLikeAFreshRun() {
        User user(sceneOf("circle-benchmark"));
        Document& document = user.workspace().document();
        for (int k = 0; k < 50; ++k) {
            document.edit("Edit", [&](Scene& scene) {
                scene.mesh.n = k < 49 ? 100 - k : 24;
                scene.parameters[0].value = exactText(0.4 + 0.003 * k);
            });
            QTest::qWait(k % 7 * 5);
        }
        user.wait();
        QVERIFY(user.result().solution->values == solve(user.scene()).values);
    }

    /// Each result calls for the next at once, as in a drag. The nodal error is zero, which leaves h^2 sqrt(22/45).
    void theLastOfQuickResultsIsMeasured() {
        User user(sceneOf("circle-benchmark", "method.name=ife;plus.beta=1;minus.exact=r^2;plus.exact=r^2"));
        LiveSolve& live = user.workspace().primary();
        int last = 0;
        bool allMeasured = true;
        const auto refine = [&] { user.workspace().document().edit("Edit", [](Scene& scene) { ++*scene.mesh.n; }); };
        connect(&live, &LiveSolve::resultChanged, &user.window(), [&] {
            allMeasured = allMeasured && live.result()->errors;
            if (user.scene().mesh.n < last)
                refine();
        });
        last = 20;
        refine();
        user.wait();
        VERIFY_NEAR(user.result().errors->norms.l2, 0.01 * std::sqrt(22.0 / 45), 1e-9);
        VERIFY_HAS(user.text("summary"), "800 cells");
        VERIFY_HAS(user.text("summary"), "L² 0.00699");

        user.workspace().setDisplay(&Display::quantity, Quantity::CellError);
        last = 24;
        allMeasured = true;
        refine();
        user.wait();
        QVERIFY(allMeasured && user.result().model.scene.mesh.n == 24);
    }

    void eachOfTwoMethodsReportsItsNormsWhenItHasThem() {
        User user(sceneOf("circle-benchmark", "method.name=ife"));
        user.command("compare");
        LiveSolve& live = user.workspace().primary();
        const auto refine = [&] { user.workspace().document().edit("Edit", [](Scene& scene) { ++*scene.mesh.n; }); };
        connect(&live, &LiveSolve::resultChanged, &user.window(), [&] {
            if (user.scene().mesh.n < 40)
                refine();
        });
        int missed = 0;
        connect(&live, &LiveSolve::stateChanged, &user.window(), [&] {
            if (const auto& errors = live.result()->errors)
                missed += user.text("summary").contains(measuredNumber(errors->norms.l2)) ? 0 : 1;
        });
        refine();
        user.wait();
        QCOMPARE(missed, 0);
        QCOMPARE(user.text("summary").count("L²"), 2);
    }

    /// Only the norms ask for the exact solution at the origin, and the edit comes too soon for them.
    void aMistakeFoundLateLeavesTheLastGoodPicture() {
        User user(sceneOf("circle-benchmark", "method.name=ife"));
        LiveSolve& live = user.workspace().primary();
        connect(&live, &LiveSolve::resultChanged, &user.window(), [&] {
            user.workspace().document().edit("Edit", [](Scene& scene) { scene.sides[Minus].exact = "x^4/r^2"; });
        });
        user.workspace().document().edit("Edit", [](Scene& scene) { scene.mesh.n = 10; });
        user.wait();
        QVERIFY(live.error() && !live.isCurrent() && user.result().errors);
        VERIFY_HAS(user.text("summary"), "Out of date");

        user.workspace().document().edit("Edit", [](Scene& scene) { scene.mesh.n = 12; });
        VERIFY_HAS(user.text("summary"), "Out of date"); // while it is being tried, too
    }

    void aLongSolveCanBeStoppedAndResumed() {
        User user(sceneOf("circle-benchmark", "method.name=ppife-free"));
        user.workspace().document().edit("Edit", [](Scene& scene) { scene.mesh.n = 1500; });
        QTRY_VERIFY_WITH_TIMEOUT(user.find("progress").isVisible(), 60'000);
        const QWidget* focus = user.window().focusWidget();
        user.click("stop");
        QCOMPARE(user.window().focusWidget(), focus);
        QCOMPARE(user.result().model.scene.mesh.n, 16);
        QCOMPARE(user.text("stop"), "Solve again");
        VERIFY_HAS(user.text("summary"), "Out of date");
    }

    void saveReopenAndNothingLost() {
        const QTemporaryDir folder;
        const QString path = folder.filePath("scène 1.toml");
        User user;
        user.drag({user.pixel(0.62, 0.05), user.pixel(0.8, 0.1)});
        const Scene edited = user.scene();
        const double error = user.result().errors->norms.l2;
        user.expectMessage(QMessageBox::Cancel);
        QVERIFY(!user.window().close());
        user.expectSaveDialog("/proc/scene.toml");
        user.expectMessage(QMessageBox::Ok);
        user.command("save");
        VERIFY_HAS(user.lastMessage(), "cannot be written");
        QVERIFY(user.workspace().document().isModified());
        user.expectMessage(QMessageBox::Save);
        user.expectSaveDialog(path);
        user.command("example flower");
        QCOMPARE(user.scene().title, "Flower");

        QMimeData dropped;
        dropped.setUrls({QUrl::fromLocalFile(path)});
        QDragEnterEvent enter({5, 5}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
        QDropEvent drop({5, 5}, Qt::CopyAction, &dropped, Qt::LeftButton, {});
        QApplication::sendEvent(&user.window(), &enter);
        QApplication::sendEvent(&user.window(), &drop);
        user.wait();
        QVERIFY(user.scene() == edited && user.result().errors->norms.l2 == error && !user.hasUnusedReplies());
        user.window().files().fillRecentMenu(user.find<QMenu>("recent"));
        QCOMPARE(user.find<QMenu>("recent").actions().front()->text(), path);

        user.expectMessage(QMessageBox::Ok);
        user.window().files().open(folder.filePath("missing.toml"));
        QVERIFY(user.scene() == edited && user.lastMessage().contains("cannot be read"));
    }

    void unsavedWorkIsOfferedAfterACrash() {
        const QDir drafts(QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/recovery");
        {
            User crashed;
            crashed.type("plus.beta", "123");
            QTRY_COMPARE(drafts.entryList({"*.toml"}).size(), 1);
            QVERIFY(!Recovery::findOrphan()); // its window still runs
            QFile::copy(drafts.filePath(drafts.entryList({"*.toml"}).front()), drafts.filePath("left.toml"));
        }
        User user;
        user.expectMessage(QMessageBox::Open);
        user.window().files().offerRecovery();
        user.wait();
        QCOMPARE(user.scene().sides[Plus].beta, "123");
        QVERIFY(user.workspace().document().isModified() && !drafts.exists("left.toml"));
    }

    void galleryAndHelp() {
        User user;
        user.command("open gallery");
        QTRY_VERIFY_WITH_TIMEOUT(!user.find<Gallery>().isBusy(), 600'000);
        auto& examples = user.find<QListWidget>("gallery examples");
        for (int k = 0; k < examples.count(); ++k)
            VERIFY_BELOW(shareOf(examples.item(k)->icon().pixmap(100).toImage(), colours().window), 0.2);
        QCOMPARE(user.find<QListWidget>("gallery lessons").count(), 13);
        QTest::mouseClick(examples.viewport(), Qt::LeftButton, {}, examples.visualItemRect(examples.item(2)).center());
        user.wait();
        QVERIFY(user.scene() == sceneOf("circle-linear"));
        user.command("help");
        QString pages;
        for (const QTextBrowser* page : user.window().findChildren<QTextBrowser*>())
            pages += page->toPlainText();
        for (const MathLabel* card : user.find("help window").findChildren<MathLabel*>())
            pages += card->plainText();
        for (const char* word : {"atan2", "Ctrl+S", "Cauchy extension for elliptic interface problems"})
            VERIFY_HAS(pages, word);
    }
};

const Registration<Editing> editingSuite("window-editing");

} // namespace
} // namespace ifelab::test

#include "editing.moc"
