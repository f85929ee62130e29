#include "app/scene_arguments.h"
#include "core/mesh/generate.h"
#include "core/scene/examples.h"
#include "ui/style/dialogs.h"
#include "ui/style/theme.h"
#include "ui/style/widgets.h"
#include "ui/window/files.h"
#include "ui/window/main_window.h"
#include "ui/window/startup.h"

#include <CLI/CLI.hpp>
#include <QApplication>
#include <QFileInfo>
#include <QMessageBox>
#include <QScreen>
#include <QSettings>

#include <iostream>

namespace ifelab {
namespace {

struct Arguments : SceneArguments {
    std::optional<std::string> view;
    std::string inspect;
    std::string screenshot;
    std::string lesson;
    int step = 1;
    std::optional<std::pair<int, int>> size;
    std::optional<std::string> theme;
};

/// Gives a name without a suffix that of PNG, and refuses a format that we cannot write. Devices and pipes keep their
/// names.
std::string screenshotPath(const std::string& path) {
    const QFileInfo file(qt(path));
    if (file.fileName().contains('.')) {
        requireSuffix(qt(path), imageFilters());
        return path;
    }
    const bool isStream = file.path() == "/dev" || file.path() == "/dev/fd" || (file.exists() && !file.isFile());
    return isStream ? path : path + ".png";
}

/// Returns the status that the command line would give for this scene.
int saveScreenshot(MainWindow& window, const std::string& path) {
    constexpr int quietPolls = 15; // longer than any pause between two steps of drawing
    QTimer poll;
    int quiet = 0;
    QObject::connect(&poll, &QTimer::timeout, [&] {
        if (quiet = window.isBusy() ? 0 : quiet + 1; quiet == quietPolls)
            QApplication::exit();
    });
    poll.start(10);
    QApplication::exec();
    saveImage(window.grab().toImage(), qt(path));
    if (const std::optional<Error> error = window.workspace().primary().error())
        throw Error(*error);
    return 0;
}

int showWindow(Arguments arguments, char* programName) {
    if (!arguments.screenshot.empty())
        arguments.screenshot = screenshotPath(arguments.screenshot);
    if (arguments.scene.empty())
        arguments.scene = "drawn";
    if (arguments.lesson.empty() && namesFile(arguments.scene) && isLesson(fileOrBuiltIn(arguments.scene, "examples")))
        arguments.lesson = arguments.scene;
    const std::optional<Lesson> lesson =
        arguments.lesson.empty() ? std::nullopt : std::optional(loadLesson(arguments.lesson));
    if (lesson && arguments.step > countOf(lesson->steps))
        throw badInput("--step", "the lesson has " + std::to_string(lesson->steps.size()) + " steps.");
    const Scene scene = lesson ? lesson->steps[arguments.step - 1].scene : arguments.load();
    const std::optional<Point> inspected =
        arguments.inspect.empty() ? std::nullopt
                                  : std::optional(parsePoint(arguments.inspect, scene.domain.dimension, "--inspect"));
    if (inspected && !boxOf(scene.domain).contains(*inspected))
        throw badInput("--inspect", arguments.inspect + " lies outside the box. Choose a point inside it.");

    prepareForApplication();
    int count = 1;
    QApplication application(count, &programName);
    if (const std::string obstacle = prepareForWindows(); !obstacle.empty()) {
        std::cerr << "ifelab: " << obstacle << '\n';
        if (arguments.screenshot.empty() && QApplication::platformName() != "offscreen" &&
            QApplication::platformName() != "minimal")
            QMessageBox::critical(nullptr, "ifelab", qt(obstacle));
        return 1;
    }
    if (arguments.theme)
        Theme::instance().apply(arguments.theme == "dark", false);
    const bool fromFile = !lesson && namesFile(arguments.scene);
    MainWindow window(scene, fromFile ? QFileInfo(qt(arguments.scene)).absoluteFilePath() : QString());
    Workspace& workspace = window.workspace();
    const QSize room = window.screen()->availableSize();
    if (arguments.size) {
        window.resize(arguments.size->first, arguments.size->second);
    } else if (arguments.screenshot.empty()) {
        constexpr int titleBarAtMost = 48; // the frame comes on top, and would push the status bar off a low screen
        window.resize((room * 0.85).expandedTo(window.size()).boundedTo(room));
        if (window.height() + titleBarAtMost > room.height())
            window.setWindowState(Qt::WindowMaximized);
    }
    window.show();
    if (lesson)
        window.startLesson(*lesson, arguments.step - 1,
                           namesFile(arguments.lesson) ? QFileInfo(qt(arguments.lesson)).absoluteFilePath()
                                                       : QString());
    if (fromFile && arguments.screenshot.empty())
        window.files().restoreView();
    else if (!lesson) // an example, or a file where nobody could answer a dialog
        workspace.setView(readSavedView(fileOrBuiltIn(arguments.scene, "examples"), scene).value_or(View{}));
    if (arguments.view)
        workspace.setDisplay(&Display::quantity, static_cast<Quantity>(std::find(quantityNames.begin(),
                                                                                 quantityNames.end(), arguments.view) -
                                                                       quantityNames.begin()));
    if (inspected)
        workspace.inspectAt(*inspected);
    if (!arguments.screenshot.empty())
        return saveScreenshot(window, arguments.screenshot);
    if (!lesson && !QSettings().contains("started"))
        window.offerFirstHelp();
    QSettings().setValue("started", true);
    QTimer::singleShot(0, &window, [&] { window.files().offerRecovery(); });
    const int status = QApplication::exec();
    QSettings().sync();
    std::_Exit(status); // without waiting for a factorisation that nobody wants any more
}

} // namespace
} // namespace ifelab

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape): runProgram catches all that input can cause
    CLI::App program("A laboratory for immersed finite element methods.", "ifelab");
    ifelab::Arguments arguments;
    arguments.addTo(program, false);
    program.add_option("--view", arguments.view, "What to show first")->check(CLI::IsMember(ifelab::quantityNames));
    program.add_option("--inspect", arguments.inspect, "Inspect the cell at this point")->type_name("X,Y[,Z]");
    program.add_option("--lesson", arguments.lesson, "Start a lesson: a file, or a built-in one such as 1-kink")
        ->type_name("LESSON");
    program.add_option("--step", arguments.step, "Start the lesson at this step")->check(CLI::Range(1, 200));
    program.add_option("--size", arguments.size, "The window's size")
        ->delimiter('x')
        ->type_name("WIDTHxHEIGHT")
        ->check(CLI::Range(400, 8192));
    program.add_option("--theme", arguments.theme, "The theme, for this run")->check(CLI::IsMember({"light", "dark"}));
    program
        .add_option("--screenshot", arguments.screenshot,
                    "Save the window as PNG or JPEG once its result is drawn, and quit")
        ->type_name("FILE.png");
    return ifelab::runProgram(program, argc, argv, [&] { return ifelab::showWindow(arguments, argv[0]); });
}
