#include "app/python/calls.h"

#include "core/runtime/parallel.h"

#include <pybind11/pybind11.h>

#include <pthread.h>
#include <unistd.h>

#include <future>
#include <list>
#include <mutex>

namespace ifelab {
namespace {

using Clock = std::chrono::steady_clock;

/// A fork waits for the calls that are younger than this. It does not wait for longer ones, since the child may only
/// be about to start another program.
constexpr std::chrono::seconds forkPatience(3);

struct Call {
    Stopper stopper;
    std::shared_future<void> end;
    Clock::time_point start = Clock::now();

    /// Whether its thread is gone by then. A thread whose result is ready still has to leave oneTBB, under its locks.
    bool endsBy(Clock::time_point deadline) const {
        if (end.wait_until(deadline) != std::future_status::ready)
            return false;
        end.wait(); // which alone is sure to join the thread
        return true;
    }
};

/// The calls under way. Nobody waits for the interpreter's lock while holding this mutex, and no work needs either.
struct Calls {
    std::mutex mutex;
    std::list<Call> running;
    bool allEndedBeforeFork = true;
    /// A child has only the thread that forked. The locks that the others held in the library stay locked for ever.
    bool isForkedAmidWork = false;
};

/// It is never destroyed, since a child would then wait for its parent's threads.
Calls& calls() {
    static auto* const all = new Calls;
    return *all;
}

/// The library's static objects are about to be destroyed, so no daemon thread's work may go on.
void stopBeforeExit() {
    const std::scoped_lock lock(calls().mutex);
    if (calls().isForkedAmidWork)
        return;
    for (const Call& call : calls().running)
        call.stopper.stop();
    for (const Call& call : calls().running)
        call.end.wait();
}

void beforeFork() {
    calls().mutex.lock();
    calls().allEndedBeforeFork =
        !calls().isForkedAmidWork &&
        std::ranges::all_of(calls().running, [](const Call& call) { return call.endsBy(call.start + forkPatience); });
    if (calls().allEndedBeforeFork)
        joinWorkerThreads();
}

void afterForkInParent() {
    calls().mutex.unlock();
}

void afterForkInChild() {
    calls().isForkedAmidWork = !calls().allEndedBeforeFork;
    calls().mutex.unlock();
}

/// Waits a little for a call, without the interpreter's lock.
bool endsSoon(const Call& call) {
    PyThreadState* const state = PyEval_SaveThread();
    const bool hasEnded = call.endsBy(Clock::now() + std::chrono::milliseconds(20));
    callOrSleepAtExit([&] { PyEval_RestoreThread(state); });
    return hasEnded;
}

} // namespace

void prepareForExitAndFork() {
    keepWorkerThreads();
    if (Py_AtExit(stopBeforeExit) != 0 || pthread_atfork(beforeFork, afterForkInParent, afterForkInChild) != 0)
        throw std::runtime_error("ifelab could not register its handlers for exit and fork.");
}

void runInterruptibly(const std::function<void(const Stopper&)>& work) {
    std::unique_lock lock(calls().mutex);
    if (calls().isForkedAmidWork)
        throw std::runtime_error("ifelab cannot work in this process, which was forked while another thread was in a "
                                 "long solve. Start it before that solve, or with "
                                 "multiprocessing.get_context(\"spawn\").");
    const Stopper stopper;
    const std::shared_future<void> end = std::async(std::launch::async, std::cref(work), stopper);
    const auto call = calls().running.insert(calls().running.end(), Call{stopper, end});
    lock.unlock();

    bool isInterrupted = false;
    while (!endsSoon(*call)) {
        if (!isInterrupted && PyErr_CheckSignals() != 0) {
            isInterrupted = true;
            stopper.stop();
        }
    }

    lock.lock();
    calls().running.erase(call);
    lock.unlock();
    if (isInterrupted)
        throw pybind11::error_already_set();
    end.get();
}

void callOrSleepAtExit(const std::function<void()>& call) {
    try {
        call();
    } catch (...) { // a function of C throws nothing else
        while (true)
            pause();
    }
}

} // namespace ifelab
