// Times a drag as a person sees it: from a move of the real pointer to the change of a pixel that only the new solution
// colours. It needs an X server of its own, such as xvfb-run gives.

#include "app/allocator.h"
#include "core/base/text.h"
#include "core/runtime/stopwatch.h"
#include "tests/support/load_scene.h"
#include "ui/views/field_view.h"
#include "ui/window/main_window.h"
#include "ui/window/startup.h"

#include <QApplication>
#include <QScreen>
#include <QSlider>
#include <QTest>
#include <iostream>

// Last, since Xlib's macros have common names.
#include <X11/extensions/XTest.h>

namespace {

using namespace ifelab;

class RealPointer {
public:
    RealPointer() = default;
    RealPointer(const RealPointer&) = delete;
    RealPointer& operator=(const RealPointer&) = delete;
    ~RealPointer() { XCloseDisplay(display_); }

    void moveTo(const QPoint& pixel) const {
        XTestFakeMotionEvent(display_, -1, pixel.x(), pixel.y(), 0);
        XSync(display_, False);
    }
    void setPressed(bool pressed) const {
        XTestFakeButtonEvent(display_, Button1, pressed ? True : False, 0);
        XSync(display_, False);
    }

private:
    ::Display* display_ = XOpenDisplay(nullptr);
};

std::string medianOf(std::vector<double> seconds) {
    std::sort(seconds.begin(), seconds.end());
    return fixedText(1000 * seconds[seconds.size() / 2], 0) + " ms";
}

/// Drags the slider of the radius to and fro, so that a point near the interface changes its side.
void timePointer(const char* example, const std::string& settings) {
    const std::string sliding = ";parameters.r0={value=0.3,min=0.3,max=0.9};interface.level_set=r - r0";
    MainWindow window(loadScene(example, parseSettings(split(settings + sliding, ';'))));
    window.show();
    Workspace& workspace = window.workspace();
    workspace.setDisplay(&ifelab::Display::showCutCells, false);
    workspace.setDisplay(&ifelab::Display::edges, false);
    const auto settle = [&] {
        return QTest::qWaitForWindowExposed(&window) && QTest::qWaitFor([&] { return !window.isBusy(); }, 600'000);
    };
    if (!settle())
        return;
    const auto& view = *window.findChild<FieldView*>("main view");
    const auto& slider = *window.findChild<QSlider*>("r0 slider");
    const QPoint watched = view.mapToGlobal(view.projection()(Point(-0.4, -0.4, 0)).toPoint());
    const auto colour = [&] {
        return window.screen()->grabWindow(0, watched.x(), watched.y(), 1, 1).toImage().pixel(0, 0);
    };
    const std::array ends{slider.mapToGlobal(QPoint(6, slider.height() / 2)),
                          slider.mapToGlobal(QPoint(slider.width() - 6, slider.height() / 2))};

    const RealPointer pointer;
    pointer.moveTo(ends[0]);
    pointer.setPressed(true);
    QTest::qWait(100);
    std::vector<double> solving;
    std::vector<double> drawing;
    std::vector<double> whole;
    for (int move = 1; move <= 21; ++move) {
        const QRgb before = colour();
        const Stopwatch clock;
        double solved = 0;
        const QObject listener;
        QObject::connect(&workspace.primary(), &LiveSolve::resultChanged, &listener,
                         [&] { solved = solved == 0 && workspace.primary().isCurrent() ? clock.seconds() : solved; });
        pointer.moveTo(ends.at(move % 2));
        while (solved == 0 || colour() == before) {
            if (clock.seconds() > 20)
                qFatal("The picture did not follow the pointer.");
            QTest::qWait(1);
        }
        whole.push_back(clock.seconds());
        solving.push_back(solved);
        drawing.push_back(whole.back() - solved);
    }
    const Result& last = *workspace.primary().result();
    std::cout << example << ' ' << settings << ": " << medianOf(whole) << " to the pixel; solving " << medianOf(solving)
              << ", drawing " << medianOf(drawing)
              << (last.kind == Result::Kind::StandIn
                      ? "; the stand-in has n = " + std::to_string(last.model.scene.mesh.squares()) + " and degree " +
                            std::to_string(last.model.setup.degree())
                      : "")
              << std::endl;
    pointer.setPressed(false);
}

} // namespace

int main(int argc, char** argv) { // NOLINT(bugprone-exception-escape)
    tuneAllocator();
    prepareForApplication();
    const QApplication application(argc, argv);
    if (const std::string obstacle = prepareForWindows(); !obstacle.empty()) {
        std::cerr << obstacle << '\n';
        return 1;
    }
    for (const char* settings :
         {"method.name=ppife-free;mesh.n=64", "method.degree=3;mesh.n=16", "method.degree=3;mesh.n=256"})
        timePointer("circle-benchmark", settings);
    for (const char* settings : {"method.name=ppife-free;mesh.n=8", "method.name=cauchy;method.degree=2;mesh.n=16"})
        timePointer("sphere", settings);
    return 0;
}
