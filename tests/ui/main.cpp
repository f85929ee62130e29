#include "app/allocator.h"
#include "tests/support/suite.h"
#include "ui/window/startup.h"

#include <QApplication>
#include <QTemporaryDir>

int main(int argc, char** argv) {
    const QTemporaryDir home; // settings and recovery copies must not touch the user's own
    for (const char* variable : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
        qputenv(variable, home.path().toUtf8());
    ifelab::tuneAllocator();
    ifelab::prepareForApplication();
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    const QApplication application(argc, argv);
    if (const std::string obstacle = ifelab::prepareForWindows(); !obstacle.empty())
        qFatal("%s", obstacle.c_str());
    return ifelab::test::runSuites(QApplication::arguments());
}
