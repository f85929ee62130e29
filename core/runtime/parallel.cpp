#include "core/runtime/parallel.h"

#include "core/base/error.h"
#include "core/runtime/stopwatch.h"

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

/// Of numbered tasks, the failure that one thread would have met first. So a fault names the same place every time.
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

    /// Once all are over.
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

/// It is never destroyed, since that takes a lock which a forked child may have inherited.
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
    tbb::parallel_for(std::int32_t{0}, runs,
                      [&](std::int32_t number) { failure.attempt(number, [&] { run(number); }); });
    failure.rethrow();
}

void together(const std::function<void()>& first, const std::function<void()>& second) {
    FirstFailure failure;
    tbb::task_group group;
    group.run([&] { failure.attempt(1, second); });
    group.run_and_wait(first);
    failure.rethrow();
}

int threadCount() {
    return std::min(tbb::this_task_arena::max_concurrency(),
                    static_cast<int>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism)));
}

void onEachThread(const std::function<void()>& work) {
    const int count = threadCount();
    const Stopwatch clock;
    std::atomic<int> started = 0;
    forEach(count, 1, {}, [&](int) {
        work();
        for (++started; started < count && clock.seconds() < 0.02;) // so that no thread takes two turns
            std::this_thread::yield();
    });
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
