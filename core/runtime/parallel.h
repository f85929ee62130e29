#pragma once

// Parallel loops on oneTBB, and the means to stop long work. A loop is split into runs of consecutive indices whose
// length, the grain, is chosen by the caller. The split never depends on the number of threads, so neither do results.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <stop_token>
#include <string_view>
#include <vector>

namespace ifelab {

/// Lets a caller watch and stop long work. A default Control does neither.
struct Control {
    std::stop_token stop;
    /// Receives the present stage, and roughly how much of the whole is done. Called on the thread that began the work.
    std::function<void(std::string_view stage, double fraction)> onProgress;
    /// False turns off every fast path, so that the general code does all the work. The results must be the same, to
    /// rounding, a solver's tolerance or the error of a quadrature rule, and a test compares them.
    bool fastPaths = true;

    /// Throws Stopped once a stop is requested.
    void check() const;
    /// For a serial loop, which may call this at every step. Only every few thousandth call checks.
    void checkAt(std::size_t step) const {
        if (step % 4096 == 4095)
            check();
    }
    /// Checks for a stop, and then calls `onProgress`.
    void report(std::string_view stage, double fraction) const;
    /// A Control that can stop but reports nothing, for a part of larger work that reports its own progress.
    Control silent() const { return {stop, {}, fastPaths}; }
};

/// Calls body(first, last) on consecutive runs of `grain` indices, in parallel. The runs do not depend on the number
/// of threads, so a sum taken run by run does not either. If several throw, the earliest run's exception comes out.
void forRuns(std::int32_t count, std::int32_t grain, const Control& control,
             const std::function<void(std::int32_t first, std::int32_t last)>& body);

template <class Body>
void forEach(std::int32_t count, std::int32_t grain, const Control& control, const Body& body) {
    forRuns(count, grain, control, [&](std::int32_t first, std::int32_t last) {
        for (std::int32_t i = first; i < last; ++i)
            body(i);
    });
}

/// Wraps a function of a step's number, so that a serial loop which calls it also checks for a stop.
template <class Function>
auto checked(Function function, const Control& control) {
    return [function, &control](std::int32_t step) {
        control.checkAt(step);
        return function(step);
    };
}

/// Runs two pieces of work side by side, the first on the calling thread. If both throw, the first one's exception
/// comes out.
void together(const std::function<void()>& first, const std::function<void()>& second);

constexpr std::int32_t runCount(std::int32_t count, std::int32_t grain) {
    return (count + grain - 1) / grain;
}

/// Returns the numbers below `count` that pass a test, in ascending order. The test runs in parallel.
template <class Test>
std::vector<std::int32_t> numbersWhere(std::int32_t count, std::int32_t grain, const Control& control,
                                       const Test& test) {
    std::vector<std::vector<std::int32_t>> parts(runCount(count, grain));
    forEach(count, grain, control, [&](std::int32_t number) {
        if (test(number))
            parts[number / grain].push_back(number);
    });
    std::vector<std::int32_t> all;
    for (const std::vector<std::int32_t>& part : parts)
        all.insert(all.end(), part.begin(), part.end());
    return all;
}

/// A grain of at most `longest` that leaves even small work a dozen runs to share out.
constexpr std::int32_t grainFor(std::int32_t count, std::int32_t longest) {
    return std::clamp(count / 12, std::min(4, longest), longest);
}

/// How many threads a parallel loop that starts here may use.
int threadCount();

/// Limits the threads of the whole process. Only a program may call this, and only its first call counts.
void limitThreads(int count);
/// Runs `work` on at most this many threads; 0 allows all.
void withThreads(int count, const std::function<void()>& work);

/// Keeps the worker threads between calls. Otherwise they end by themselves, some time after the last thread that used
/// them, and cannot be joined.
void keepWorkerThreads();
/// Joins the kept worker threads, unless another living thread has used them. The next parallel loop starts new ones.
/// A process calls this before it forks, since its child would inherit the workers' locks but not the workers.
void joinWorkerThreads();

} // namespace ifelab
