// "Copy as Python" and "Copy as command": what is pasted must give the numbers on the screen.

#include "tests/ui/user.h"

#include <QClipboard>
#include <QFileInfo>
#include <QMessageBox>
#include <QProcess>
#include <QSlider>

namespace ifelab::test {
namespace {

/// What a program prints, given the clipboard as its script.
QString outputOfPasted(const QString& program, const QString& more = {}) {
    const QString built = QFileInfo(IFELAB_WINDOW).path();
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    environment.insert("PATH", built + ":" + environment.value("PATH"));
    environment.insert("PYTHONPATH", built + "/../python");
    QProcess process;
    process.setProcessEnvironment(environment);
    process.setProcessChannelMode(QProcess::MergedChannels);
    process.start(program, {"-c", QGuiApplication::clipboard()->text() + more});
    process.waitForFinished(-1);
    return process.readAll();
}

class Scripts : public QObject {
    Q_OBJECT
private slots:
    void aCopyGivesWhatIsShown_data() {
        QTest::addColumn<QString>("example");
        QTest::addColumn<QString>("settings");
        QTest::addColumn<int>("step");
        QTest::addRow("steady") << "circle-benchmark"
                                << "method.lambda=5/4;minus.beta=\\frac{1}{2}" << -1;
        QTest::addRow("a mesh on the way") << "wedge-soft"
                                           << "mesh.n=8;mesh.tolerance=0.01" << 2;
        QTest::addRow("a step in time") << "travelling"
                                        << "mesh.n=8" << 3;
        QTest::addRow("the start") << "travelling"
                                   << "mesh.n=8" << 0;
    }
    void aCopyGivesWhatIsShown() {
        QFETCH(QString, example);
        QFETCH(QString, settings);
        QFETCH(int, step);
        Scene scene = sceneOf(example.toStdString(), settings.toStdString());
        scene.title = R"(It's ''' "quoted" \n $HOME `β`)";
        User user(scene);
        user.workspace().setComparison(MethodChoice{"ppife-free", {}, {}});
        user.wait();
        if (step >= 0)
            user.find<QSlider>("step slider").setValue(step);
        user.wait();
        user.workspace().inspectNextCutCell(1);
        user.wait();
        const double error = user.result().errors->norms.l2;
        const double otherError = user.workspace().secondary().result()->errors->norms.l2;
        const QString cell = QString::number(user.workspace().inspection()->cell());

        user.command("copy command");
        const QString printed = outputOfPasted("sh");
        for (const std::string& part :
             {scene.title, "l2 " + scientificText(error, 3), "l2 " + scientificText(otherError, 3)})
            VERIFY_HAS(printed, QString::fromStdString(part));
        VERIFY_HAS(printed, " " + cell + ", cut");
#ifdef IFELAB_PYTHON
        user.command("copy python");
        const QStringList last = outputOfPasted(IFELAB_PYTHON, "print('@', run.errors.l2, other.errors.l2, basis.cell)")
                                     .section('@', -1)
                                     .simplified()
                                     .split(' ');
        QCOMPARE(last.value(2), cell);
        VERIFY_NEAR(last[0].toDouble() / error, 1, 1e-6);
        VERIFY_NEAR(last[1].toDouble() / otherError, 1, 1e-6);
#endif
    }

    void aMistakeIsNotCopied() {
        User user(sceneOf("flower"));
        QGuiApplication::clipboard()->setText("before");
        user.type("minus.beta", "1 +");
        user.expectMessage(QMessageBox::Ok);
        user.command("copy python");
        QCOMPARE(QGuiApplication::clipboard()->text(), "before");
        QVERIFY(!user.hasUnusedReplies());
    }
};

const Registration<Scripts> scriptsSuite("window-scripts");

} // namespace
} // namespace ifelab::test

#include "scripts.moc"
