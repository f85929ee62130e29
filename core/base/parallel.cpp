#include "core/base/parallel.h"

#include "core/base/error.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>

namespace ifelab {
namespace {

/// When enclosing work fails, oneTBB skips the rest of what is nested in it, in silence. The first exception still
/// wins.
void throwIfAbandoned() {
    if (tbb::is_current_task_group_canceling())
        throw Stopped();
}

} // namespace

void Control::check() const {
    if (stop.stop_requested())
        throw Stopped();
}

void Control::report(std::string_view stage, double fraction) const {
    check();
    if (onProgress)
        onProgress(stage, fraction);
}

void forRuns(std::int32_t count, std::int32_t grain, const Control& control,
             const std::function<void(std::int32_t, std::int32_t)>& body) {
    const auto run = [&](std::int32_t number) {
        control.check();
        body(number * grain, std::min(count, (number + 1) * grain));
    };
    const std::int32_t runs = runCount(count, grain);
    if (runs == 1)
        run(0);
    if (runs <= 1)
        return;
    tbb::parallel_for(std::int32_t{0}, runs, run);
    throwIfAbandoned();
}

void together(const std::function<void()>& first, const std::function<void()>& second) {
    tbb::task_group group;
    group.run(second);
    group.run_and_wait(first);
    throwIfAbandoned();
}

int threadCount() {
    return std::min(tbb::this_task_arena::max_concurrency(),
                    static_cast<int>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism)));
}

void limitThreads(int count) {
    static const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, count);
}

void withThreads(int count, const std::function<void()>& work) {
    if (count <= 0 || count >= threadCount())
        work();
    else
        tbb::task_arena(count).execute(work);
}

} // namespace ifelab
