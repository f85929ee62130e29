// The window at a person's chooser. What the fields show is what is solved, and what is saved.

#include "core/files/files.h"
#include "tests/ui/user.h"
#include "ui/studies/study_drawer.h"
#include "ui/window/files.h"

#include <QtWidgets>
#include <random>

namespace ifelab::test {
namespace {

/// A window on a scene file of its own.
class Owner : public User {
public:
    explicit Owner(const char* example) {
        writeAtomically(path().toStdString(), writeScene(sceneOf(example)));
        window().files().open(path());
        wait();
    }

    QString path() const { return folder_.filePath("scene.toml"); }
    Scene saved() const { return loadScene(path().toStdString()); }

private:
    QTemporaryDir folder_;
};

/// What a scene holds under the key of a field.
std::string heldFor(const Scene& scene, const QString& key) {
    const auto range = [&](int axis) {
        return exactText(scene.domain.min[axis]) + ", " + exactText(scene.domain.max[axis]);
    };
    std::map<std::string, std::string> texts{{"interface.level_set", scene.interface.levelSet},
                                             {"boundary.value", scene.boundaryValue},
                                             {"jumps.value", scene.valueJump},
                                             {"jumps.flux", scene.fluxJump},
                                             {"mesh.n", scene.mesh.n ? std::to_string(*scene.mesh.n) : ""},
                                             {"domain.x", range(0)},
                                             {"domain.y", range(1)},
                                             {"domain.z", range(2)},
                                             {"title", scene.title},
                                             {"description", scene.description}};
    for (const Side side : bothSides)
        for (const auto& [name, text] : {std::pair{".beta", scene.sides[side].beta},
                                         {".exact", scene.sides[side].exact},
                                         {".source", scene.sides[side].source}})
            texts[nameOf(side) + std::string(name)] = text;
    for (const Parameter& parameter : scene.parameters)
        texts["parameters." + parameter.name] = parameter.value;
    for (const auto& [name, value] : scene.method.options)
        texts["method." + name] = value;
    return texts[key.toStdString()];
}

/// Empty if the fields show the scene that is solved, or else one is marked and the numbers say that they are out of
/// date.
QString disagreement(User& user) {
    bool anyMarked = false;
    for (const QPlainTextEdit* field : user.window().findChildren<QPlainTextEdit*>()) {
        const QString key = field->accessibleDescription();
        if (!field->isVisible() || field->isReadOnly() || key.startsWith("comparison") || key.startsWith("lesson"))
            continue;
        const bool marked = field->property("role") == "mistake";
        anyMarked = anyMarked || marked;
        if (!marked && field->toPlainText().trimmed().toStdString() != heldFor(user.scene(), key))
            return key + " shows " + field->toPlainText();
    }
    const LiveSolve& live = user.workspace().primary();
    if (!live.isCurrent() || (anyMarked && !live.error()))
        return user.text("summary").startsWith("Out of date") && (anyMarked || !user.text("message").isEmpty())
                   ? ""
                   : "a stale result is not marked";
    if (user.result().solution &&
        !user.text("summary").contains(QString::fromStdString(groupedText(solve(user.scene()).space().unknownCount())) +
                                       " unknowns"))
        return "the status bar has " + user.text("summary");
    return {};
}

class RandomUser : public Owner {
public:
    explicit RandomUser(unsigned seed) : Owner("inclusion"), random_(seed) {}

    /// Returns what it did.
    QString act() {
        const std::size_t kind = below(20);
        if (kind < 9)
            return typeSomething();
        if (kind < 11)
            return drawOrDrag(kind == 9);
        if (kind < 15) {
            press(kind < 14 ? Qt::Key_Z : Qt::Key_Y, Qt::ControlModifier);
            return "undo or redo";
        }
        if (kind < 17) {
            auto& list = find<QComboBox>("method.name");
            QString method = list.itemText(static_cast<int>(below(list.count())));
            if (list.isVisible() &&
                (list.model()->flags(list.model()->index(list.findText(method), 0)) & Qt::ItemIsEnabled) != 0)
                choose("method.name", method);
            return method;
        }
        QString name = kind < 19 ? "3d"
                       : find<QAction>("next step").isEnabled()
                           ? "next step"
                           : pick({"lesson 1-kink", "lesson 2-linear-function", "example drawn"});
        command(name);
        return name;
    }

    /// A lesson or an example has no file yet.
    void save() {
        if (workspace().document().path().isEmpty()) {
            QFile::remove(path());
            expectSaveDialog(path());
        }
        command("save");
    }

private:
    std::size_t below(std::size_t count) { return random_() % count; }
    QString pick(const QStringList& words) { return words[static_cast<int>(below(words.size()))]; }

    QString typeSomething() {
        static const std::vector<std::pair<QString, QStringList>> choices{
            {"interface.level_set", {"x^2+4y^2-0.6", "r-0.5", "x-y/3", "x^2+", "x-k"}},
            {"minus.beta", {"2+x^2", "30", "-1"}},
            {"plus.beta", {"0.5", "7"}},
            {"mesh.n", {"6", "9", "0", "x"}},
            {"domain.x", {"-1, 2", "-1, 1", "1,"}},
            {"parameters.r0", {"0.72", "1/3"}},
            {"boundary.value", {"x*y", "1"}},
            {"minus.exact", {"x", "phi"}},
            {"method.lambda", {"2", "9"}}};
        const auto& [key, texts] = choices[below(choices.size())];
        const QList<QWidget*> fields = window().findChildren<QWidget*>(key);
        if (std::none_of(fields.begin(), fields.end(), std::mem_fn(&QWidget::isVisible)))
            return "nothing";
        const QString text = pick(texts);
        const int split = static_cast<int>(below(text.size())) + 1;
        keyIn(key, text.left(split), 20);
        QTest::qWait(below(3) == 0 ? 500 : 0);
        QTest::keyClicks(QApplication::focusWidget(), text.mid(split), {}, 20);
        const std::size_t ending = below(5);
        if (ending < 2)
            press(ending == 0 ? Qt::Key_Return : Qt::Key_Tab);
        else if (ending == 2)
            view().setFocus();
        else if (ending == 3)
            save();
        wait();
        return key + " = " + text;
    }

    QString drawOrDrag(bool draws) {
        if (scene().domain.dimension == 3 || !view().isVisible() || workspace().display().surface)
            return "nothing";
        command(draws ? "tool circle" : "tool move");
        const auto place = [&] {
            return pixel(static_cast<double>(below(60)) / 100 - 0.3, static_cast<double>(below(60)) / 100 - 0.3);
        };
        const QPointF start = place();
        drag({start, start + QPointF(20, 0), start + QPointF(45, 25)});
        command("reset camera");
        return draws ? "a circle" : "a drag";
    }

    std::mt19937 random_;
};

class Hands : public QObject {
    Q_OBJECT
private slots:
    void anEditEndsInAnyWay_data() {
        QTest::addColumn<QString>("ending");
        for (const char* ending : {"waiting", "Enter", "Tab", "a click elsewhere", "a button", "saving", "closing"})
            QTest::newRow(ending) << ending;
    }

    void anEditEndsInAnyWay() {
        QFETCH(QString, ending);
        for (const auto& [key, text] : {std::pair{"interface.level_set", "x^2+4*y^2-0.6"},
                                        {"mesh.n", "12"},
                                        {"method.lambda", "2.5"},
                                        {"parameters.r0", "0.72"}}) {
            Owner user("inclusion");
            user.keyIn(key, text, 120);
            if (ending == "waiting") {
                QTest::qWait(1000);
            } else if (ending == "Enter" || ending == "Tab") {
                QTest::keyClick(&user.find(key), ending == "Tab" ? Qt::Key_Tab : Qt::Key_Return);
            } else if (ending == "a click elsewhere") {
                QTest::mouseClick(user.window().windowHandle(), Qt::LeftButton, {},
                                  user.view().mapTo(&user.window(), QPoint(200, 200)));
            } else if (ending == "a button") {
                QTest::mouseClick(&user.find("make exact"), Qt::LeftButton);
            } else if (ending == "saving") {
                QTest::keyClick(&user.find(key), Qt::Key_S, Qt::ControlModifier);
            } else {
                user.expectMessage(QMessageBox::Save);
                QVERIFY(user.window().close());
            }
            QCOMPARE(heldFor(ending == "saving" || ending == "closing" ? user.saved() : user.scene(), key), text);
            user.wait();
            QVERIFY(user.workspace().primary().isCurrent());
        }
    }

    void slowTypingIsOneStepOfTheHistory() {
        User user(sceneOf("inclusion"));
        user.keyIn("interface.level_set", "r-0.3", 600);
        user.wait();
        VERIFY_NEAR(user.area(), 0.09 * pi, 1e-9);
        user.press(Qt::Key_Z, Qt::ControlModifier);
        QVERIFY(user.scene() == sceneOf("inclusion"));
        QCOMPARE(disagreement(user), "");
    }

    void textThatTheSceneCannotHoldIsMarkedAndUndone() {
        User user(sceneOf("inclusion"));
        user.type("plus.beta", "3");
        user.type("domain.x", "1,");
        VERIFY_HAS(user.text("summary"), "Out of date");
        user.press(Qt::Key_Z, Qt::ControlModifier);
        QCOMPARE(user.find<QPlainTextEdit>("domain.x").toPlainText(), "-1, 1");
        QVERIFY(user.scene().sides[Plus].beta == "3" && !user.text("summary").contains("Out of date"));
    }

    void aStudyAndAnExportReadWhatWasJustTyped() {
        User user(sceneOf("circle-benchmark", "method.name=ife"));
        const QTemporaryDir folder;
        user.keyIn("mesh.n", "5");
        user.expectSaveDialog(folder.filePath("a.mtx"));
        user.command("export system");
        VERIFY_HAS(contentsOf(folder.filePath("a-rhs.mtx")), "\n16 1\n");
        user.keyIn("plus.beta", "77");
        user.click("open convergence");
        QCOMPARE(user.find<ConvergencePanel>().results().at(0).trials.at(0).errors.l2,
                 errorsOf(sceneOf("circle-benchmark", "method.name=ife;mesh.n=8;plus.beta=77")).l2);
    }

    void theSphereComesBack() {
        const Scene solid = sceneOf("sphere-jump", "mesh.n=10;method.name=ppife-free");
        User user(solid);
        user.command("3d");
        VERIFY_NEAR(user.area(), pi * 0.35 * 0.35, 1e-6);
        user.command("3d");
        QVERIFY(user.scene() == solid);
    }

    void everyControlHasANameInWords() {
        User user(sceneOf("inclusion"));
        for (const char* step : {"compare", "3d", "lesson 5-tiny-cuts", "next step", "next step"}) {
            if (user.workspace().document().isModified())
                user.expectMessage(QMessageBox::Discard);
            user.command(step);
        }
        const QRegularExpression word("\\p{L}");
        for (QWidget* control : user.window().findChildren<QWidget*>()) {
            const bool isControl = control->inherits("QAbstractButton") || control->inherits("QSlider") ||
                                   control->inherits("QPlainTextEdit") || control->inherits("QComboBox") ||
                                   control->inherits("QSpinBox") || control->inherits("QLineEdit");
            if (!isControl || control->objectName().startsWith("qt_") || control->objectName().endsWith(" offer") ||
                control->property("text") == QString())
                continue;
            const QString name = control->inherits("QComboBox")
                                     ? control->accessibleName()
                                     : QAccessible::queryAccessibleInterface(control)->text(QAccessible::Name);
            QVERIFY2(name.contains(word),
                     qPrintable(control->metaObject()->className() + (" " + control->objectName())));
        }
    }

    void hundredsOfRandomActionsLoseNothing() {
        RandomUser user(12);
        QStringList done;
        for (int step = 0; step < 300; ++step) {
            done << user.act();
            const QString story =
                QString(", at step %1, after ").arg(step) + done.mid(std::max(0, step - 5)).join("; ");
            const QString fault = disagreement(user);
            QVERIFY2(fault.isEmpty(), qPrintable(fault + story));
            user.save();
            QVERIFY2(user.saved() == user.scene(), qPrintable("the file differs" + story));
        }
    }
};

const Registration<Hands> handsSuite("window-hands");

} // namespace
} // namespace ifelab::test

#include "hands.moc"
