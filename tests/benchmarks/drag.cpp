// Times what the window's worker does during a drag: from a changed scene to data ready to draw, error field included.
// Also times how long a large solve takes to stop.

#include "app/allocator.h"
#include "core/base/text.h"
#include "core/pictures/result.h"
#include "core/runtime/stopwatch.h"
#include "tests/benchmarks/stage_clock.h"
#include "tests/support/load_scene.h"

#include <iostream>
#include <numbers>
#include <thread>

namespace {

using namespace ifelab;

Scene sceneOf(const char* example, const std::string& settings) {
    return loadScene(example, parseSettings(split(settings, ' ')));
}

/// So many handles need a larger fit and a finer spline.
Curve star() {
    constexpr int handles = 20;
    Curve curve;
    for (int k = 0; k < handles; ++k) {
        const double angle = 2 * std::numbers::pi * k / handles;
        const double radius = 0.55 + 0.14 * std::cos(5 * angle);
        curve.points.push_back({radius * std::cos(angle), radius * std::sin(angle)});
    }
    return curve;
}

std::string medianText(std::vector<double> seconds) {
    std::sort(seconds.begin(), seconds.end());
    return fixedText(1000 * seconds[seconds.size() / 2], 1) + " ms";
}

void timeDrag(const std::string& name, Scene scene) {
    constexpr int steps = 101;
    std::vector<double> toPicture;
    std::vector<double> toNorms;
    StageClock stages;
    std::shared_ptr<const Mesh> mesh;
    for (int step = 0; step < steps; ++step) {
        if (scene.interface.curves.empty())
            scene.parameters[0].value = exactText(0.4 + 0.002 * step);
        else
            scene.interface.curves[0].points[0][0] = 0.55 + 0.002 * step;
        const Stopwatch clock;
        Result result = Result::of(scene, {}, stages.control(), mesh);
        mesh = result.model.baseMesh; // the window keeps it too
        toPicture.push_back(clock.seconds());
        result.measure(stages.control());
        stages.finish();
        toNorms.push_back(clock.seconds());
    }
    std::cout << name << ": median " << medianText(toPicture) << ", with the norms " << medianText(toNorms) << '\n'
              << stages.report(1000.0 / steps) << std::endl;
}

void timeStopping(const char* example, const std::string& settings) {
    constexpr int tries = 24;
    const Scene scene = sceneOf(example, settings);
    const Stopwatch whole;
    Result::of(scene, {}).measure();
    const double duration = whole.seconds();
    double worst = 0;
    for (int k = 0; k < tries; ++k) {
        std::jthread worker([&](const std::stop_token& stop) {
            try {
                Result::of(scene, {}, {stop, {}}).measure({stop, {}});
            } catch (const Stopped&) {
            }
        });
        std::this_thread::sleep_for(std::chrono::duration<double>(duration * k / tries));
        const Stopwatch clock;
        worker.request_stop();
        worker.join();
        worst = std::max(worst, clock.seconds());
    }
    std::cout << example << ' ' << settings << ": stops within " << fixedText(1000 * worst, 0) << " ms\n";
}

} // namespace

int main(int argc, char** /*argv*/) { // NOLINT(bugprone-exception-escape)
    tuneAllocator();
    for (const std::string method : {"method.name=ppife-free mesh.n=64", "method.degree=3 mesh.n=16"}) {
        timeDrag("typed circle, " + method, sceneOf("circle-benchmark", method));
        timeDrag("typed flower, " + method, // long, and with both jumps
                 sceneOf("circle-benchmark", method + " interface.level_set=r-r0-sin(5*theta)/7"));
        Scene drawn = sceneOf("drawn", method);
        timeDrag("drawn blob, " + method, drawn);
        drawn.interface.curves = {star()};
        timeDrag("drawn star, " + method, drawn);
    }
    if (argc == 1) { // any argument leaves out the slow part
        timeStopping("circle-benchmark", "method.name=ppife-free mesh.n=1024");
        timeStopping("circle-benchmark", "method.name=patch-dg method.degree=2 mesh.n=405");
        timeStopping("circle-benchmark", "method.name=patch-dg method.degree=2 mesh.n=300 mesh.kind=delaunay");
        timeStopping("sphere", "method.name=ppife-free mesh.n=64");
        timeStopping("sphere", "method.name=cauchy method.degree=2 mesh.n=32");
        timeStopping("sphere-jump", "method.name=patch-dg method.degree=2 mesh.n=32");
    }
    return 0;
}
