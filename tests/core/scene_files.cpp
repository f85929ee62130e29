#include "core/editing/edits.h"
#include "core/files/files.h"
#include "core/lesson/lesson.h"
#include "core/scene/comments.h"
#include "core/scene/examples.h"
#include "tests/support/scenes.h"

#include <QDir>
#include <QTemporaryDir>

namespace ifelab::test {
namespace {

class SceneFiles : public QObject {
    Q_OBJECT
private slots:
    void defaultsAreThoseOfTheManual() {
        const Scene scene = readScene("[interface]\nlevel_set = 'x'");
        QVERIFY((scene.domain == Domain{2, {-1, -1, 0}, {1, 1, 0}}));
        QVERIFY((scene.mesh == MeshChoice{MeshKind::Triangles, {}, Diagonal::Rising}) && scene.mesh.squares() == 16);
        QCOMPARE(scene.method.name, "cauchy");
        QCOMPARE(settle(scene.method, 2).degree, 2);
        QCOMPARE(settle({"ife", {}, {}}, 2).degree, 1);
    }

    void aSavedSceneReopensEqual() {
        for (const BuiltIn& example : builtIns("examples")) {
            Scene scene = readScene(example.toml);
            scene.title = "\"Zoë\", \\ 100% <b>\n=1";
            scene.parameters.push_back({"α", "1e-7", 1.0 / 3, 1e20});
            scene.domain.min[0] = -std::sqrt(2);
            scene.method.options = {{"enrich", "false"}, {"penalty", "1/3"}};
            QVERIFY2(readScene(writeScene(scene)) == scene, example.name.c_str());
        }
    }

    /// Files of the first release, which must open whole for good.
    void formatOneStillOpens() {
        const Scene scene = loadScene(QFINDTESTDATA("data/format-1-scene.toml").toStdString());
        Scene expected{
            "Every key",
            "Of format 1.",
            {{"a", "0.25", {}, {}}, {"b", "2*a", 0, 1}},
            {3, {-1, -2, -1}, {1, 1, 1}},
            {"", {{{{0.5, 0}, {0, 0.5}, {-0.5, 0}}, true}, {{{-1, -1.5}, {1, -1.25}}, false}}, Solid::Revolved},
            {{{"2", "", "a"}, {"3 + x", "", "b"}}},
            {},
            "x*y",
            {},
            "nx",
            "0.5",
            "",
            {},
            {MeshKind::Tetrahedra, 5, Diagonal::Falling},
            {"cauchy", 1, {{"enrich", "false"}, {"lambda", "1.25"}}}};
        QVERIFY(scene == expected);
        const Lesson lesson = loadLesson(QFINDTESTDATA("data/format-1-lesson.toml").toStdString());
        QCOMPARE(countOf(lesson.steps), 3);
        const LessonStep& step = lesson.steps[0];
        const auto& [display, focus, camera, comparison, profile, place] = step.view;
        QVERIFY(display.quantity == Quantity::CellError && display.surface && display.logScale &&
                focus.mode == InspectorMode::Global && focus.function == 1);
        QVERIFY((comparison == MethodChoice{"cauchy", 3, {{"enrich", "false"}}}) &&
                focus.point == Point(0.5, 0.25, 0) && focus.overlays.size() == 7);
        QVERIFY((step.sizes == std::vector{4, 8}) && step.methods.size() == 2 && step.against == 2 &&
                step.scene.mesh.n == 6);
        QVERIFY(lesson.steps[1].scene == step.scene && lesson.steps[1].sweepKey == "parameters.r0" &&
                lesson.steps[1].sweepQuantity == 1);
        QVERIFY(lesson.steps[2].scene == scene && lesson.steps[2].view.profile->at(1) == Point(1, 0, 0.5));
        QVERIFY(readLesson(writeLesson(lesson)) == lesson);
    }

    void formatTwoStillOpens() {
        const Lesson lesson = loadLesson(QFINDTESTDATA("data/format-2-lesson.toml").toStdString());
        const LessonStep& step = lesson.steps.at(0);
        const auto& [display, focus, camera, comparison, profile, place] = step.view;
        QVERIFY(lesson.next == "1-kink" && step.text == "Let $\\beta = 1$." && step.scene.mesh.n == 4);
        QVERIFY((display == Display{Quantity::Flux,
                                    true,
                                    true,
                                    false,
                                    true,
                                    std::array{0.5, 2.0},
                                    PictureRequest::FluxLines::Arrows,
                                    true,
                                    {1, 0.25},
                                    Plus,
                                    false,
                                    false,
                                    false}));
        QVERIFY(focus.page == InspectorPage::Jumps && focus.jump == 1 && focus.along == "chord");
        QVERIFY((camera == Camera{10, 20, 3, {0.5, 0, 0}}) && step.zoomsToCell && !step.showsInspector);
        QVERIFY((step.controls == std::vector<std::string>{"mesh.n", "study"}) && step.norm == "h1");
        QVERIFY(readLesson(writeLesson(lesson)) == lesson);
        QVERIFY(readSavedView(writeScene(step.scene) + writeSavedView(step.view, step.scene), step.scene) == step.view);
    }

    void aDollarInFormatOneStaysADollar() {
        const std::string steps = "[[steps]]\nscene = 'flower'\ntext = 'From $1 to $2'";
        QCOMPARE(readLesson("format = 1\n" + steps).steps[0].text, "From \\$1 to \\$2");
        QCOMPARE(readLesson("format = 2\n" + steps).steps[0].text, "From $1 to $2");
    }

    void everyBuiltInLessonCanBeSavedAndReadBack() {
        for (const BuiltIn& each : builtIns("lessons"))
            QVERIFY2(readLesson(withCommentsOf("# Mine\n" + std::string(each.toml),
                                               writeLesson(readLesson(each.toml)))) == readLesson(each.toml),
                     each.name.c_str());
    }

    void commentsStayBesideTheirKeys() {
        const std::string older = "# Mine\n[interface]\n# a disc\nlevel_set = 'r - 0.5' # radius\n\n[plus]\nsource = "
                                  "'1' # gone\nbeta = 2\n# end";
        Scene scene = readScene(older);
        scene.interface.levelSet = "r - 0.6";
        scene.sides[Plus].source.clear();
        scene.title = "No # comment";
        const std::string text = withCommentsOf(older, writeScene(scene));
        QVERIFY(readScene(text) == scene);
        for (const char* part :
             {"# Mine\n", "# a disc\nlevel_set = \"r - 0.6\" # radius\n", "# gone\n[plus]", "# end\n"})
            VERIFY_HAS(QString::fromStdString(text), part);
        QCOMPARE(withCommentsOf(text, writeScene(scene)), text);
    }

    void readsFilesAsEditorsSaveThem() {
        const QString text =
            "Title = \"Référence 圆 круг\"\r\n[INTERFACE]\r\nLevel_Set = \"x² - 0.25\"\r\n[Mesh]\r\nN = "
            "\"12\"\r\nKind = 'Delaunay'\r\n";
        const QTemporaryDir folder;
        const std::string path = folder.filePath("scène 1.toml").toStdString();
        for (const char* mark : {"", "\xEF\xBB\xBF"}) {
            for (const char* lineEnd : {"\r\n", "\r", "\n"}) {
                writeAtomically(path, mark + QString(text).replace("\r\n", lineEnd).toStdString());
                const Scene scene = loadScene(path);
                QCOMPARE(scene.title, "Référence 圆 круг");
                QCOMPARE(scene.interface.levelSet, "x² - 0.25");
                QVERIFY((scene.mesh == MeshChoice{MeshKind::Delaunay, 12}));
            }
        }
    }

    void refusesOtherEncodingsThanUtf8() {
        using namespace std::string_literals;
        const QTemporaryDir folder;
        const std::string path = folder.filePath("scene.toml").toStdString();
        const std::string start = "interface.level_set = 'x'\n";
        for (const auto& [bytes, line] : {std::pair{start + "title = '\xD4\xB2\xD0\xCE'", "line 2"}, // GBK
                                          {start + "title = '\xCA\xF0\xF3\xE3'", "line 2"},          // Windows-1251
                                          {start + "# caf\xE9", "line 2"},                           // Windows-1252
                                          {"\xFF\xFEn\0=\0"s, "line 1"},                             // UTF-16
                                          {"n\0=\0"s, "line 1"}}) { // and without its mark
            const std::string text = bytes;
            writeAtomically(path, text);
            for (const QString& message : {refusal([&] { loadScene(path); }), refusal([&] { readScene(text); })}) {
                VERIFY_HAS(message, line);
                VERIFY_HAS(message, "save it as UTF-8");
            }
        }
        VERIFY_HAS(refusal([] { sceneOf("inclusion", "title=caf\xE9"); }), "2: title: the value is not UTF-8");
    }

    void settingsChangeAnyKey() {
        QVERIFY((sceneOf("inclusion", "parameters.r0=pi/10").parameters[0] == Parameter{"r0", "pi/10", 0.1, 0.9}));
        QVERIFY(sceneOf("drawn", "interface.level_set=x").interface.curves.empty());
        QCOMPARE(sceneOf("circle-benchmark", "method.name=ppife").method.degree, 1);
        QCOMPARE(sceneOf("circle-benchmark", "method.name=patch-dg").method.degree, 3);
        QVERIFY(sceneFromText("[interface]\nlevel_set='x'\n[method]\nlambda=2", {{"method.name", "fem"}})
                    .method.options.empty());
    }

    void refusesBadInputByName() {
        const std::vector<std::pair<const char*, const char*>> mistakes{
            {"mesh.diagnal=rising", "2: mesh.diagnal: unknown key. Did you mean 'diagonal'?"},
            {"method.lamda=2", "2: method.lamda: unknown key for cauchy. Did you mean 'lambda'?"},
            {"method.name=couchy", "Did you mean 'cauchy'?"},
            {"format=2;novelty=1", "2: format: the file is in format 2, which is newer"},
            {"method.degree=7", "2: method.degree"},
            {"method.penalty=-1", "2: method.penalty"},
            {"mesh.n=0", "2: mesh.n"},
            {"mesh.n=2.5", "2: mesh.n"},
            {"mesh.n=4000", "2: mesh.n: at degree 3 this gives about 144,000,000 unknowns"},
            {"mesh.kind=tetrahedra", "2: mesh.kind"},
            {"domain.max=[-2,1]", "2: domain"},
            {"domain.min=[0,0,0];domain.max=[1,1]", "2: domain.max"},
            {"minus.beta=0", "2: minus.beta"},
            {"plus.beta=nan", "2: plus.beta"},
            {"plus.beta=x", "2: plus.beta: beta is -1 at (-1, -1)"},
            {"minus.beta=beta_plus;plus.beta=2*beta_minus", "beta_minus uses beta_plus uses beta_minus"},
            {"parameters.a=b;parameters.b=a", "2: parameters.a: the definitions go round"},
            {"parameters.r=1", "2: parameters.r"},
            {"parameters.r0=x", "2: parameters.r0: a parameter is a constant"},
            {"interface.level_set=z", "2: interface.level_set, character 1: 'z' has no meaning in a 2D scene"},
            {"interface.level_set=\"0\"", "2: interface.level_set: the formula is zero"},
            {"interface.level_set=max(x, 0)", "2: interface.level_set: the formula is zero"},
            {"interface.level_set=sqrt(x) - 0.5", "2: interface.level_set: the formula is undefined at (-1, -1)"},
            {"interface.level_set=sqrt((x - 0.3)^2 + (y - 0.4)^2 - 1e-6) - 0.5", "the formula is undefined at (0.299"},
            {"interface.level_set=r < 0.51 ? -1 : 1", "2: interface.level_set: the formula jumps"},
            {"interface.level_set=1/(x - 0.1)", "2: interface.level_set"},
            {"minus.exact=log(x)", "2: minus.exact"},
            {"plus.exact=\"\"", "2: plus.exact: only the other side"},
            {"interface.curves=[{points=[[0,0],[0,0]]}]", "2: interface.curves"},
            {"domain.min[0]=-2", "2: domain.min[0]: a list is set as a whole. Write domain.min=[...]."},
            {"interface.level_set=sin(1e5*x)", "3: mesh.n: the interface crosses one edge"}};
        for (const auto& [settings, message] : mistakes)
            VERIFY_HAS(refusalOf("circle-benchmark", settings), message);
        VERIFY_HAS(refusal([] { readScene("title = 'a'\nn = x"); }), "2: line 2");
        VERIFY_HAS(refusal([] { readScene("title = 'a'"); }), "2: interface: the scene has none");
        VERIFY_HAS(refusal([] { loadScene("/dev/zero"); }), "larger than the limit");
        VERIFY_HAS(refusal([] { loadScene("flowr"); }), "Did you mean 'flower'?");
    }

    void unusedDataAreReported() { QVERIFY(warns(Problem(sceneOf("flower", "jumps.flux=1")).warnings, "unused-data")); }

    void aBrokenLessonNamesItsLine() {
        const std::string start = "[[steps]]\ntext = 'Look.'\nscene = 'flower'\n";
        const std::vector<std::pair<const char*, const char*>> mistakes{
            {"veiw = 'mesh'", "Did you mean 'view'?"},
            {"view = 'eror'", "Did you mean 'error'?"},
            {"set = ['minus.beta = x +']", "minus.beta, character 3"},
            {"inspect = [5, 0]", "outside the box"},
            {"compare = 'cauchy degree=9'", "no degree 9"},
            {"sweep = { key = 'radius' }", "cannot be swept"},
            {"convergence = { n = [8, -1] }", "'-1' is not a mesh.n"},
            {"text = 'Again.'", "cannot redefine"}};
        for (const auto& mistake : mistakes) {
            const QString message = refusal([&] { readLesson(start + mistake.first); });
            VERIFY_HAS(message, mistake.second);
            VERIFY_HAS(message, "line 4");
        }
    }

    void aFailedSaveLeavesTheOldFileWhole() {
        const QTemporaryDir folder;
        const std::string path = folder.filePath("scene.toml").toStdString();
        writeAtomically(path, "old");
        const auto fillTheDisk = [](std::ostream& out) {
            out << "half of the new";
            out.setstate(std::ios::badbit);
        };
        VERIFY_HAS(refusal([&] { writeAtomically(path, fillTheDisk); }), "cannot be written");
        QCOMPARE(readTextFile(path), "old");
        QCOMPARE(QDir(folder.path()).entryList(QDir::Files | QDir::Hidden), QStringList{"scene.toml"});
    }

    void editsKeepTheProblem() {
        const Scene plain = withoutParameter(sceneOf("circle-benchmark", "mesh.n=4"), "r0");
        QCOMPARE(plain.interface.levelSet, "x^2 + y^2 - (pi/6.28)^2");
        QCOMPARE(errorsOf(plain).l2, errorsOf(sceneOf("circle-benchmark", "mesh.n=4")).l2);
        VERIFY_NEAR(measuresOf(makeModel(withDimension(sceneOf("sphere-jump"), 2)).geometry()).sides[Minus],
                    pi * 0.35 * 0.35, 1e-10);
        const Needs needs = makeModel(withExactSolution(sceneOf("kidney"))).setup.needs;
        QVERIFY(!needs.valueJump && !needs.fluxJump);
    }
};

const Registration<SceneFiles> sceneFilesSuite("scene-files");

} // namespace
} // namespace ifelab::test

#include "scene_files.moc"
