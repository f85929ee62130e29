#include "core/runtime/parallel.h"

#include "core/base/error.h"
#include "core/runtime/sanitizer.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <thread>

namespace ifelab {
namespace {

/// Keeps the exception of the lowest-numbered task that fails. One thread would have met that one first, so an error
/// names the same place however many threads there are.
class FirstFailure {
public:
    template <class Task>
    void attempt(std::int32_t number, const Task& task) {
        if (number > number_.load(std::memory_order_relaxed))
            return;
        try {
            task();
        } catch (...) {
            const std::scoped_lock lock(mutex_);
            if (number < number_) {
                number_ = number;
                failure_ = std::current_exception();
            }
        }
    }

    /// Call this once all the tasks have ended.
    void rethrow() const {
        if (failure_)
            std::rethrow_exception(failure_);
        if (tbb::is_current_task_group_canceling()) // enclosing work has failed, and oneTBB skipped tasks in silence
            throw Stopped();
    }

private:
    std::atomic<std::int32_t> number_ = std::numeric_limits<std::int32_t>::max();
    std::mutex mutex_;
    std::exception_ptr failure_;
};

#ifdef IFELAB_THREAD_SANITIZED
// The thread sanitizer cannot see how a prebuilt oneTBB synchronises, and would report every task as a race. So this
// build uses plain threads, which it understands. Neighbouring tasks always run on different ones.

void runTasks(std::int32_t count, const std::function<void(std::int32_t)>& task) {
    const int threads = std::min(threadCount(), count);
    const auto runShare = [&](int thread) {
        for (std::int32_t number = thread; number < count; number += threads)
            task(number);
    };
    std::vector<std::jthread> others;
    for (int thread = 1; thread < threads; ++thread)
        others.emplace_back(runShare, thread);
    runShare(0);
}

void runBoth(const std::function<void()>& here, const std::function<void()>& elsewhere) {
    const std::jthread other(elsewhere);
    here();
}
#else
template <class Task>
void runTasks(std::int32_t count, const Task& task) {
    tbb::parallel_for(std::int32_t{0}, count, task);
}

template <class Work>
void runBoth(const std::function<void()>& here, const Work& elsewhere) {
    tbb::task_group group;
    group.run(elsewhere);
    group.run_and_wait(here);
}
#endif

/// The handle is never destroyed, since that takes a lock which a forked child may have inherited.
tbb::task_scheduler_handle& keptScheduler() {
    static auto* const scheduler = new tbb::task_scheduler_handle(tbb::attach{});
    return *scheduler;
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
    FirstFailure failure;
    runTasks(runs, [&](std::int32_t number) { failure.attempt(number, [&] { run(number); }); });
    failure.rethrow();
}

void together(const std::function<void()>& first, const std::function<void()>& second) {
    FirstFailure failure;
    runBoth(first, [&] { failure.attempt(1, second); });
    failure.rethrow();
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

void keepWorkerThreads() {
    keptScheduler();
}

void joinWorkerThreads() {
    tbb::finalize(keptScheduler(), std::nothrow);
    keptScheduler() = tbb::task_scheduler_handle(tbb::attach{});
}

} // namespace ifelab
