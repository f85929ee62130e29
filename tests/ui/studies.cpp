#include "tests/ui/user.h"
#include "ui/studies/study_drawer.h"

#include <QCheckBox>
#include <QtWidgets>
#include <vtkTetra.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridReader.h>

namespace ifelab::test {
namespace {

void expectSize(User& user, int width, int height) {
    user.expectDialog([=](QDialog& dialog) {
        auto* across = dialog.findChild<QSpinBox*>("width");
        auto* upright = dialog.findChild<QSpinBox*>("height");
        const double aspect = 1.0 * upright->value() / across->value();
        across->setValue(width);
        const int kept = upright->value();
        dialog.findChild<QCheckBox*>("keep aspect")->setChecked(false);
        upright->setValue(height);
        dialog.accept();
        VERIFY_NEAR(kept, aspect * width, 1);
    });
}

class Studies : public QObject {
    Q_OBJECT
private slots:
    /// Li and Yang, Figure 22.
    void errorAgainstUnknownsForThreeMethods() {
        User user(sceneOf("flux-jump", "title='=a, \"b\" 5%_<i>'"));
        user.click("open convergence");
        for (const char* method : {"patch-dg", "cutfem", "cut-dg"})
            for (const int degree : {1, 2, 3})
                user.click(QString("study %1 %2").arg(method).arg(degree));
        user.choose("convergence against", "against unknowns");
        user.type("convergence sizes", "12, 24");
        auto& panel = user.find<ConvergencePanel>();
        QCOMPARE(countOf(panel.results()), 9);
        for (int k = 0; k < 9; ++k) {
            VERIFY_NEAR(*panel.results()[k].rate(1, "l2"), k % 3 + 2, 0.55);
            QCOMPARE(panel.plot().data().series[k].points[1],
                     QPointF(panel.results()[k].trials[1].unknowns, panel.results()[k].trials[1].errors.l2));
        }
        const QTemporaryDir folder;
        for (const char* name : {"plot.svg", "plot.pdf", "plot.png", "table.tex", "table.csv"}) {
            user.expectSaveDialog(folder.filePath(name));
            user.command(name[0] == 'p' ? "convergence export plot" : "convergence export table");
        }
        QString words;
        QXmlStreamReader svg(contentsOf(folder.filePath("plot.svg")));
        while (!svg.atEnd())
            words += svg.readNext() == QXmlStreamReader::Characters ? svg.text().toString() : QString();
        QVERIFY(!svg.hasError());
        VERIFY_HAS(words.replace(QChar(0xA0), ' '), "=a, \"b\" 5%_<i>");
        VERIFY_HAS(words, "Cut DG, degree 3 (order ");
        QVERIFY(contentsOf(folder.filePath("plot.pdf")).startsWith("%PDF"));
        VERIFY_BELOW(shareOf(QImage(folder.filePath("plot.png")), Qt::white), 0.99);
        VERIFY_HAS(contentsOf(folder.filePath("table.tex")), "=a, ''b'' 5\\%\\_\\textless{}i\\textgreater{}");
        QCOMPARE(contentsOf(folder.filePath("table.tex")).count("CutFEM, degree 2 &"), 2);
        QCOMPARE(contentsOf(folder.filePath("table.csv")).count('\n'), 19);
        user.type("plus.beta", "20");
        VERIFY_HAS(user.text("convergence note"), "Out of date");
    }

    void publishedNumbersStandBesideOurs() {
        User user(sceneOf("circle-septic"));
        user.click("open convergence");
        user.choose("convergence norm", "H¹");
        user.type("convergence sizes", "20, 30");
        const std::vector<Series>& series = user.find<ConvergencePanel>().plot().data().series;
        QCOMPARE(series.at(1).name, "Guo and Lin Table 6.1");
        QCOMPARE(series[1].points[0], QPointF(0.1, 5.01e-3));
        VERIFY_NEAR(series[0].points[0].y(), 5.01e-3, 1e-4);
        QCOMPARE(series.at(2).name, "ideal order 3");
    }

    void aLongStudyShowsProgressAndStops() {
        User user;
        user.click("open convergence");
        user.find<QLineEdit>("convergence sizes").setText("8, 400, 500, 600");
        auto& panel = user.find<ConvergencePanel>();
        QTest::mouseClick(&user.find("convergence run"), Qt::LeftButton);
        QTRY_COMPARE_WITH_TIMEOUT(countOf(panel.results().at(0).trials), 1, 60'000);
        QVERIFY(panel.findChild<QProgressBar*>()->isVisible());
        user.click("convergence run");
        QVERIFY(!panel.isBusy() && panel.results()[0].trials.size() < 4);
    }

    void sweepsOfErrorsAndConditionNumbers() {
        User user(sceneOf("circle-benchmark", "mesh.n=6;method.name=fem;method.degree=1;plus.beta=1;minus.exact=r^2/"
                                              "beta_minus;plus.exact=r^2/beta_minus"));
        user.click("open sweep");
        user.type("sweep count", "3");
        user.choose("sweep quantity", "global");
        user.click("sweep run");
        const auto& results = user.find<SweepPanel>().results();
        QCOMPARE(countOf(results), 3);
        VERIFY_NEAR(results[2].results.at(0), std::pow(std::tan(pi / 12), -2),
                    1e-6); // the five-point Laplacian, wherever the circle is

        user.choose("method.name", "ife");
        user.choose("sweep axis", "plus.beta");
        user.choose("sweep quantity", "local");
        user.click("sweep run");
        VERIFY_NEAR(results[1].results.at(0), 1, 1e-9); // equal betas
        VERIFY_ABOVE(results[2].results.at(0), 1e3);
        user.choose("sweep quantity", "error");
        user.click("sweep run");
        VERIFY_NEAR(results[1].results.at(0), user.result().errors->norms.l2, 1e-12);
    }

    void aProfileAlongADraggedLine() {
        User user(sceneOf("circle-benchmark", "mesh.n=4" + shaped("x - 0.1")));
        user.command("tool line");
        user.drag({user.pixel(-0.8, 0.3), user.pixel(0.8, 0.3)});
        const std::vector<ProfilePoint>& points = user.find<ProfilePanel>().results().at(0);
        VERIFY_NEAR(points.back().distance, 1.6, 0.02);
        for (const ProfilePoint& point : points) {
            VERIFY_NEAR(point.value, (point.at.x() - 0.1) / (point.side == Minus ? 1 : 10), 1e-9);
            VERIFY_NEAR(point.flux, 1, 1e-8);
        }
        QCOMPARE(std::count_if(points.begin(), points.end(),
                               [](const ProfilePoint& point) { return std::abs(point.at.x() - 0.1) < 1e-12; }),
                 2);
    }

    /// VTK counts an inverted tetrahedron as negative, and so do ParaView's integrals.
    void theSuffixChoosesTheFormatOrIsRefused() {
        User user(sceneOf("circle-benchmark", "mesh.n=4;method.name=ife"));
        user.click("open convergence");
        const QTemporaryDir folder;
        for (const auto& [command, wrong, choices, right, start] :
             {std::tuple{"export view", "mesh.pdf", ".png, .jpg or .jpeg.", "mesh.JPG", "\xFF\xD8\xFF"},
              {"export fields", "u.csv", "in .vtu.", "u.vtu", "<?xml"},
              {"export system", "a.mat", "in .mtx.", "a.mtx", "%%MatrixMarket"},
              {"convergence export plot", "plot.eps", ".svg, .pdf, .png, .jpg or .jpeg.", "plot.PDF", "%PDF"},
              {"convergence export table", "table.xlsx", ".csv or .tex.", "table.csv", "n,h,"},
              {"save", "scene.png", "in .toml.", "scene.toml", "format = 1"}}) {
            if (QString(command) == "export view")
                expectSize(user, 400, 300);
            user.expectSaveDialog(folder.filePath(wrong));
            user.expectMessage(QMessageBox::Ok);
            user.expectSaveDialog(folder.filePath(right));
            user.command(command);
            VERIFY_HAS(user.lastMessage(), wrong);
            VERIFY_HAS(user.lastMessage(), choices);
            QVERIFY(!QFile::exists(folder.filePath(wrong)));
            QFile file(folder.filePath(right));
            QVERIFY(file.open(QIODevice::ReadOnly));
            QCOMPARE(file.read(qstrlen(start)), QByteArray(start));
        }
    }

    void vtkFindsTheVolumeOfAnExport() {
        User user(sceneOf("sphere", "mesh.n=4;method.name=cauchy;method.degree=2"));
        const QTemporaryDir folder;
        user.expectSaveDialog(folder.filePath("u.vtu"));
        user.command("export fields");
        vtkNew<vtkXMLUnstructuredGridReader> reader;
        reader->SetFileName(qPrintable(folder.filePath("u.vtu")));
        reader->Update();
        double volume = 0;
        for (vtkIdType cell = 0; cell < reader->GetOutput()->GetNumberOfCells(); ++cell) {
            std::array<Point, 4> corners;
            for (int k = 0; k < 4; ++k)
                reader->GetOutput()->GetCell(cell)->GetPoints()->GetPoint(k, corners[k].data());
            volume +=
                vtkTetra::ComputeVolume(corners[0].data(), corners[1].data(), corners[2].data(), corners[3].data());
        }
        VERIFY_NEAR(volume, user.result().model.problem().box.extent().prod(), 1e-9);
    }

    void picturesFieldsSystemsAndFrames() {
        User user(sceneOf("inclusion", "mesh.n=8;method.degree=1"));
        const QTemporaryDir folder;
        for (const auto& [command, width] : {std::pair{"export view", 2400}, {"export shape", 300}}) {
            expectSize(user, width, 1500);
            user.expectSaveDialog(folder.filePath(command));
            user.command(command);
            QCOMPARE(QImage(folder.filePath(command) + ".png").size(), QSize(width, 1500));
        }
        const QImage picture(folder.filePath("export view.png"));
        VERIFY_NEAR(shareOf(picture, 0xd8e8f8, 3) + shareOf(picture, 0x8fbcec, 3),
                    pi * 0.45 * 0.45 / 4 * std::pow(1320.0 / 1500, 2) * 1500 / 2400, 0.015);
        user.expectSaveDialog(folder.filePath("u.vtu"));
        user.command("export fields");
        VERIFY_HAS(contentsOf(folder.filePath("u.vtu")), "Name=\"error\"");
        user.expectSaveDialog(folder.filePath("a.mtx"));
        user.command("export system");
        QCOMPARE(contentsOf(folder.filePath("a-rhs.mtx")).count('\n'),
                 user.result().solution->space().unknownCount() + 2);

        user.click("open sweep");
        user.choose("sweep axis", "r0");
        user.type("sweep count", "3");
        expectSize(user, 400, 300);
        user.expectSaveDialog(folder.filePath("frame.png"));
        user.command("sweep export frames");
        VERIFY_ABOVE(shareOf(QImage(folder.filePath("frame-003.png")), 0xd8e8f8, 3),
                     2 * shareOf(QImage(folder.filePath("frame-002.png")), 0xd8e8f8, 3));
        QVERIFY(QFile::exists(folder.filePath("frame-001.png")) && user.workspace().primary().isCurrent() &&
                !user.workspace().document().isModified());
        VERIFY_NEAR(user.area(), pi * 0.45 * 0.45, 1e-7);
    }
};

const Registration<Studies> studiesSuite("window-studies");

} // namespace
} // namespace ifelab::test

#include "studies.moc"
