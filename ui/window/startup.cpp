#include "ui/window/startup.h"

#include "core/runtime/sanitizer.h"
#include "ui/style/theme.h"

#include <QApplication>
#include <QOffscreenSurface>
#include <QOpenGLContext>
#include <QSettings>
#include <QVTKOpenGLNativeWidget.h>

#include <clocale>
#include <iostream>

/// Q_INIT_RESOURCE works only outside a namespace.
static void loadIcons() {
    Q_INIT_RESOURCE(icons);
}

#ifdef IFELAB_SANITIZED
/// Mesa's driver keeps a few blocks for good. If it were unloaded, the leak checker could not tell whose they are.
extern "C" int dlclose(void* /*library*/) noexcept {
    return 0;
}
#endif

namespace ifelab {
namespace {

constexpr int cannotStartStatus = 1;

/// Qt would abort, with advice to reinstall.
void explainFatalMessage(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
    if (type == QtWarningMsg || type == QtCriticalMsg)
        std::cerr << message.toStdString() << '\n';
    if (type != QtFatalMsg)
        return;
    std::cerr
        << "ifelab: cannot open a window, because no display answers (DISPLAY is '" << qgetenv("DISPLAY").constData()
        << "'). Run it on a desktop, with ssh -X, or under xvfb-run; or use ifelab-cli, which needs no display.\n";
    std::_Exit(cannotStartStatus);
}

bool hasOpenGl() {
    QOpenGLContext context;
    QOffscreenSurface surface;
    surface.create();
    return context.create() && context.makeCurrent(&surface) && !context.isOpenGLES() &&
           context.format().version() >= qMakePair(3, 2);
}

} // namespace

void prepareForApplication() {
    // VTK loads OpenGL through GLX, so on Wayland the window goes through its X11 server.
    const QByteArray platform = qgetenv("QT_QPA_PLATFORM");
    if (qEnvironmentVariableIsSet("DISPLAY") && (platform.isEmpty() || platform.startsWith("wayland")))
        qputenv("QT_QPA_PLATFORM", "xcb");
#if QT_VERSION < QT_VERSION_CHECK(6, 0, 0)
    QApplication::setAttribute(Qt::AA_EnableHighDpiScaling);
    QApplication::setAttribute(Qt::AA_UseHighDpiPixmaps);
#endif
    QApplication::setHighDpiScaleFactorRoundingPolicy(Qt::HighDpiScaleFactorRoundingPolicy::RoundPreferFloor);
    QSurfaceFormat format = QVTKOpenGLNativeWidget::defaultFormat();
    format.setSamples(0);
    QSurfaceFormat::setDefaultFormat(format);
    qInstallMessageHandler(explainFatalMessage);
}

std::string prepareForWindows() {
    qInstallMessageHandler(nullptr);
    std::setlocale(LC_NUMERIC, "C"); // NOLINT(concurrency-mt-unsafe): no other thread runs yet
    QApplication::setOrganizationName("ifelab");
    QApplication::setApplicationName("ifelab");
    QApplication::setDesktopFileName("ifelab");
    loadIcons();
    const bool systemIsDark = QApplication::palette().color(QPalette::Window).lightness() < 128;
    Theme::instance().apply(QSettings().value("dark", systemIsDark).toBool(), false);
    QApplication::setWindowIcon(themedIcon("ifelab"));
    if (QApplication::platformName() != "xcb")
        return "The views need an X11 display, and Qt's platform is '" + QApplication::platformName().toStdString() +
               "'. On Wayland, enable Xwayland. Without a screen, run it under xvfb-run, or use ifelab-cli.";
    if (!hasOpenGl())
        return "The views need OpenGL 3.2, which this display does not offer. Install Mesa's drivers (libgl1-mesa-dri) "
               "and try LIBGL_ALWAYS_SOFTWARE=1, or use ifelab-cli, which needs no display.";
    return {};
}

} // namespace ifelab
