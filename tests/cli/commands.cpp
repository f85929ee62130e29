// The built program, from outside.

#include "core/files/table.h"
#include "tests/support/scenes.h"

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QTemporaryDir>
#include <QXmlStreamReader>

namespace ifelab::test {
namespace {

struct Outcome {
    int status;
    QString out;
    QString err;

    QJsonDocument json() const { return QJsonDocument::fromJson(out.toUtf8()); }
};

Outcome run(const QString& arguments) {
    QProcess process;
    process.start(IFELAB_CLI, QProcess::splitCommand(arguments));
    process.waitForFinished(-1);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1, process.readAllStandardOutput(),
            process.readAllStandardError()};
}

std::map<QString, std::vector<double>> arraysOf(const QString& vtu) {
    std::map<QString, std::vector<double>> arrays;
    for (QXmlStreamReader xml(vtu); !xml.atEnd();) {
        if (xml.readNext() != QXmlStreamReader::StartElement || xml.name() != QString("DataArray"))
            continue;
        std::vector<double>& values = arrays[xml.attributes().value("Name").toString()];
        for (const QString& word : xml.readElementText().simplified().split(' '))
            values.push_back(word.toDouble());
    }
    return arrays;
}

class Commands : public QObject {
    Q_OBJECT
private slots:
    void solvePrintsTheContractedKeys() {
        const QJsonDocument report = run("solve circle-benchmark --n 32 --probe=-0.25,0 --probe 0.75,0 --json").json();
        for (const char* key : {"method", "degree", "n", "cells", "cut_cells", "unknowns", "geometry", "errors",
                                "probes", "seconds", "warnings"})
            QVERIFY2(report.object().contains(key), key);
        for (const char* norm : {"l2", "h1", "energy", "max", "max_nodal", "max_gradient"})
            VERIFY_ABOVE(report["errors"][norm].toDouble(), 0);
        QCOMPARE(report["cells"].toInt(), 2048);
        VERIFY_NEAR(report["geometry"]["interface"].toDouble(), 2 * pi * pi / 6.28, 1e-10);
        QCOMPARE(report["probes"][0]["side"].toString(), "minus");
        VERIFY_NEAR(report["probes"][0]["value"].toDouble(), std::pow(0.25, 5), 1e-6);
        VERIFY_NEAR(report["probes"][1]["gradient"][0].toDouble(), 0.5 * std::pow(0.75, 4), 1e-4);
        VERIFY_BELOW(report["seconds"]["to_solution"].toDouble(), report["seconds"]["total"].toDouble());
        QVERIFY(run("solve inclusion --json").json()["errors"].isNull());
        VERIFY_HAS(run("solve circle-benchmark --n 4").out, "32 cells");
    }

    void exitStatusTellsBadFromUnsolvable() {
        for (const auto& [arguments, status, word] :
             {std::tuple{"solve flower --set minus.beta=-1", 2, "minus.beta"},
              {"solve flower --probe 3,0", 2, "--probe"},
              {"solve flower --probe 0,0,0", 2, "--probe"},
              {"solve missing.toml", 2, "missing.toml"},
              {"solve", 2, "SCENE"},
              {"solve flower --colour", 2, "--colour"},
              {"solve inclusion --interpolate", 2, "exact"},
              {"converge flower --n 8,x", 2, "--n"},
              {"solve flower --vtu /no/such/folder.vtu", 2, "cannot be written"},
              {"solve flower --method fem", 3, "patch-dg"}}) {
            const Outcome outcome = run(arguments + QString(" --json"));
            QCOMPARE(outcome.status, status);
            VERIFY_HAS(outcome.err, word);
            QCOMPARE(outcome.out, "");
        }
    }

    void convergeGivesRatesInEveryFormat() {
        const QString study = "converge circle-benchmark --degree 2 --n 16,32 --set title==a_b&c --format ";
        VERIFY_NEAR(run(study + "json").json()["rows"][1]["rates"]["l2"].toDouble(), 3, 0.1);
        const QStringList lines = run(study + "csv").out.split('\n');
        QVERIFY(lines[0].startsWith("n,h,unknowns,l2,l2 rate,h1,h1 rate,"));
        VERIFY_NEAR(lines[2].section(',', 6, 6).toDouble(), 2, 0.1);
        VERIFY_HAS(run(study + "latex").out, "{=a\\_b\\&c: cauchy, degree 2");
        VERIFY_HAS(run(study + "table").out, "l2 rate");
        VERIFY_HAS(run("converge inclusion --n 8,16").out, "against a reference solution");
    }

    void textStaysTextInTables() {
        const Table table{
            "", {"=SUM(A1), \"b\""}, {{Table::Cell::word("5% <x_1>")}, {Table::Cell::scientific(-1.5e-7)}}};
        QCOMPARE(table.csv(), "\"'=SUM(A1), \"\"b\"\"\"\n5% <x_1>\n-1.5e-07\n");
        VERIFY_HAS(table.latex().c_str(), "5\\% \\textless{}x\\_1\\textgreater{} \\\\\n$-1.500 \\times 10^{-7}$");
    }

    void basisDescribesACell() {
        const QJsonDocument cut =
            run("basis circle-quintic --n 10 --at=-0.5333,0.0667 --json --set mesh.diagonal=falling --set plus.beta=5 "
                "--set method.recipe=published --set method.conditions=normal --set method.extension=0")
                .json();
        QVERIFY(cut["cut"].toBool());
        QCOMPARE(cut["functions"].toInt(), 6);
        VERIFY_NEAR(cut["condition_number"].toDouble(), 7.1557e3, 50); // Adjerid, Guo and Lin, Table 1
        VERIFY_HAS(run("basis sphere --n 4 --at 0.9,0.8,0.7").out, "not cut");
    }

    void vtuKeepsTheJumpSharp() {
        const QTemporaryDir folder;
        QCOMPARE(run("solve flux-jump --n 10 --set minus.exact=1 --set plus.exact=3 --vtu " + folder.filePath("u.vtu"))
                     .status,
                 0);
        std::map<QString, std::vector<double>> arrays = arraysOf(contentsOf(folder.filePath("u.vtu")));
        VERIFY_ABOVE(countOf(arrays["side"]), 200);
        for (std::size_t corner = 0; corner < arrays["connectivity"].size(); ++corner)
            VERIFY_NEAR(arrays["u"].at(static_cast<std::size_t>(arrays["connectivity"][corner])),
                        2 + arrays["side"].at(corner / 3), 1e-10);
    }

    void matrixIsTheFivePointStencil() {
        const QTemporaryDir folder;
        QCOMPARE(
            run("solve inclusion --method fem --degree 1 --n 3 --set minus.beta=1 --matrix " + folder.filePath("a.mtx"))
                .status,
            0);
        const QStringList lines = contentsOf(folder.filePath("a.mtx")).trimmed().split('\n');
        QCOMPARE(lines[0], "%%MatrixMarket matrix coordinate real general");
        QCOMPARE(lines[1], QString("4 4 %1").arg(lines.size() - 2));
        for (const QString& line : lines.mid(2)) {
            const int row = line.section(' ', 0, 0).toInt();
            const int column = line.section(' ', 1, 1).toInt();
            VERIFY_NEAR(line.section(' ', 2).toDouble(), row == column ? 4 : row + column == 5 ? 0 : -1, 1e-12);
        }
    }

    void aSeriesHasEveryStep() {
        const QTemporaryDir folder;
        const QString settings = " --n 4 --set minus.exact=1+t --set plus.exact=1+t";
        const QJsonDocument report = run("solve warming --json --vtu " + folder.filePath("a&b.pvd") + settings).json();
        QCOMPARE(report["time"].toDouble(), 0.5);
        VERIFY_BELOW(report["estimate"]["time"].toDouble(1), 1e-9);
        QCOMPARE(report["steps_taken"].toInt(), 4);
        VERIFY_NEAR(report["heat"]["stored"].toDouble(), report["heat"]["added"].toDouble(1e9), 1e-9);
        std::vector<double> times;
        for (QXmlStreamReader xml(contentsOf(folder.filePath("a&b.pvd"))); !xml.atEnd();) {
            if (xml.readNext() != QXmlStreamReader::StartElement || xml.name() != QString("DataSet"))
                continue;
            times.push_back(xml.attributes().value("timestep").toDouble());
            const std::vector<double> values =
                arraysOf(contentsOf(folder.filePath(xml.attributes().value("file").toString()))).at("u");
            VERIFY_BELOW((asVector(values).array() - 1 - times.back()).abs().maxCoeff(), 1e-9);
        }
        QCOMPARE(times, (std::vector{0.0, 0.125, 0.25, 0.375, 0.5}));
    }

    void aStudyRefinesInTime() {
        const QJsonValue both = run("converge warming --json --refine both --n 4,8").json()["rows"][1];
        QCOMPARE(std::pair(both["n"].toInt(), both["steps"].toInt()), std::pair(8, 8));
        const QJsonValue time = run("converge warming --json --n 4 --steps 2,5").json()["rows"][1];
        QCOMPARE(std::pair(time["n"].toInt(), time["dt"].toDouble()), std::pair(4, 0.1));
        VERIFY_HAS(run("converge warming").err, "--n");
    }

    void aRunEndsAtTheChosenStep() {
        const QString linear =
            "solve warming --json --n 4 --set minus.exact=1+t --set plus.exact=1+t --probe 0,0 --step ";
        VERIFY_NEAR(run(linear + "3").json()["probes"][0]["value"].toDouble(), 1.375, 1e-10);
        QVERIFY(run(linear + "0").json()["outflow"].isNull());
        VERIFY_HAS(run(linear + "5").err, "from 0 to 4");

        const QString wedge = "solve wedge-soft --json --n 8 --set mesh.tolerance=0.01";
        QCOMPARE(run(wedge + " --step 2").json()["unknowns"], run(wedge).json()["refinement"][2]["unknowns"]);
        QCOMPARE(run(wedge + " --step 99").status, 2);
        VERIFY_HAS(run("basis flower --at 0,0 --step 1").err, "neither [time] nor mesh.tolerance");
    }

    void theOutflowIsReported() {
        const QJsonDocument report = run("solve disc-array --json --set minus.beta=1").json();
        VERIFY_NEAR(report["outflow"]["left"].toDouble(), 2, 1e-10);
        VERIFY_NEAR(report["effective_conductivity"].toDouble(), 1, 1e-10);
    }

    void listsAndHelp() {
        QCOMPARE(run("methods --json").json()["methods"].toArray().size(), 13);
        VERIFY_HAS(run("methods").out, "lifting_factor 4");
        VERIFY_HAS(run("examples").out, "torus");
        VERIFY_HAS(run("examples flower").out, "sin(5*theta)");
        VERIFY_HAS(run("--help").out, "converge");
        QCOMPARE(run("--version").out, QString("ifelab-cli %1\n").arg(version()));
        VERIFY_HAS(run("validate --quick --only \"Table 6.1\"").out, "of which 0 miss");
    }

    void everyExampleSolves() {
        for (const auto& example : run("examples --json").json()["examples"].toArray()) {
            const QString coarser = example.toObject()["dimension"] == 3 ? " --n 12 --degree 1" : "";
            const QString fewer =
                sceneOf(example.toObject()["name"].toString().toStdString()).time ? " --set time.steps=4" : "";
            const Outcome outcome = run("solve " + example.toObject()["name"].toString() + coarser + fewer);
            QVERIFY2(outcome.status == 0, qPrintable(outcome.err));
        }
    }
};

const Registration<Commands> commandsSuite("cli");

} // namespace
} // namespace ifelab::test

#include "commands.moc"
