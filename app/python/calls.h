#pragma once

// How Python calls the library: on a thread of its own, so that other Python threads run and Ctrl+C is heard; and so
// that the process may exit or fork meanwhile.

#include <ifelab/ifelab.h>

#include <functional>
#include <optional>

namespace ifelab {

/// Registers the handlers for exit and fork. Call this once, as the module is imported.
void prepareForExitAndFork();

/// Does the work on another thread, without the interpreter's lock. The calling thread meanwhile runs Python's signal
/// handlers, and stops the work if one raises, as that of Ctrl+C does.
void runInterruptibly(const std::function<void(const Stopper&)>& work);

/// The same, for work that has a result. The work must hold copies of what Python owns, since an interpreter that
/// exits may free its objects before the work has stopped.
template <class Work>
auto interruptibly(const Work& work) {
    std::optional<std::invoke_result_t<Work, const Stopper&>> result;
    runInterruptibly([&](const Stopper& stopper) { result.emplace(work(stopper)); });
    return std::move(*result);
}

/// For a call of Python's C interface that may wait for the interpreter's lock. An exiting Python ends a daemon thread
/// there by unwinding its stack, which would run our destructors without the lock, or abort. This makes the thread
/// sleep until the process has ended.
void callOrSleepAtExit(const std::function<void()>& call);

} // namespace ifelab
