// The program among other programs, files and limits.

#include "core/files/files.h"
#include "core/files/table.h"
#include "core/runtime/sanitizer.h"
#include "tests/support/scenes.h"

#include <QProcess>
#include <QTemporaryDir>

namespace ifelab::test {
namespace {

/// Runs a shell command in a folder, with the program as $0. A hang ends as status 124.
int statusOf(const QTemporaryDir& folder, const QString& command) {
    QProcess process;
    process.setWorkingDirectory(folder.path());
    process.start("timeout", {"300", "sh", "-c", command, IFELAB_CLI});
    process.waitForFinished(-1);
    return process.exitCode();
}

class Hosts : public QObject {
    Q_OBJECT
private slots:
    void aFailedWriteIsReported() {
        const QTemporaryDir folder;
        for (const char* command :
             {"$0 converge inclusion --n 4,8 --format csv > /dev/full", "$0 methods --json > /dev/full",
              "$0 --help > /dev/full", "$0 solve inclusion --vtu /dev/full",
              "ulimit -f 1; $0 solve inclusion --vtu u.vtu"})
            QCOMPARE(statusOf(folder, command), 2);
        QVERIFY(QDir(folder.path()).entryList(QDir::Files | QDir::Hidden).empty());
    }

    void ownOutputAndLinksAreWrittenThrough() {
        const QTemporaryDir folder;
        QCOMPARE(statusOf(folder, "echo earlier | tee log three hard > /dev/null; ln hard twin; ln -s missing soft;"
                                  "$0 solve inclusion --n 4 --rhs /dev/stdout --matrix /dev/fd/3 >> log 3>> three &&"
                                  "$0 solve inclusion --n 4 --rhs soft --matrix hard"),
                 0);
        for (const char* name : {"log", "three"})
            QVERIFY(contentsOf(folder.filePath(name)).startsWith("earlier\n%%MatrixMarket"));
        VERIFY_HAS(contentsOf(folder.filePath("log")), "32 cells");
        QVERIFY(QFileInfo(folder.filePath("soft")).isSymLink());
        VERIFY_HAS(contentsOf(folder.filePath("missing")), "matrix array");
        VERIFY_HAS(contentsOf(folder.filePath("twin")), "matrix coordinate");
    }

    void twoOutputsWithOneNameAreRefused() {
        const QTemporaryDir folder;
        QCOMPARE(statusOf(folder, "$0 solve inclusion --matrix a --rhs ./a"), 2);
        QCOMPARE(statusOf(folder, "ln -s a b; $0 solve inclusion --vtu a --rhs b"), 2);
        QVERIFY(!QFile::exists(folder.filePath("a")));
        QCOMPARE(statusOf(folder, "$0 examples inclusion > s.toml; $0 solve s.toml --vtu s.toml"), 2);
    }

    void greekBecomesLatexCommands() {
        QCOMPARE(latexEscaped("β⁻ ≤ Ω, é 中"), R"($\beta$$^{-}$ $\le$ $\Omega$, é {?})");
    }

    void aLimitOnTheAddressSpaceIsRespected() {
#ifdef IFELAB_SANITIZED
        QSKIP("The sanitizer needs terabytes of address space");
#endif
        const QTemporaryDir folder;
        for (const auto& [limit, n, status] : {std::tuple{"-v 400000", 32, 0},
                                               {"-v 400000", 512, 3},
                                               {"-v 150000", 8, 0},
                                               {"-v 150000", 256, 3},
                                               {"-d 300000", 32, 0},
                                               {"-v 4000000", 128, 0}})
            QCOMPARE(
                statusOf(folder, QString("ulimit %1; $0 solve circle-benchmark --degree 3 --n %2").arg(limit).arg(n)),
                status);
    }
};

const Registration<Hosts> hostsSuite("hosts");

} // namespace
} // namespace ifelab::test

#include "hosts.moc"
