#include "core/algebra/schedule.h"

#include "core/base/error.h"

#include <tbb/task_group.h>

#include <atomic>

namespace ifelab {

/// The order is that of a greedy colouring, which keeps the chains of waiting short.
Schedule::Schedule(Id count, const std::function<bool(Id, Id)>& clash) {
    std::vector<Id> colours(count);
    for (Id task = 0; task < count; ++task) {
        std::vector<bool> isTaken(count);
        for (Id other = 0; other < task; ++other)
            if (clash(task, other))
                isTaken[colours[other]] = true;
        colours[task] = static_cast<Id>(std::find(isTaken.begin(), isTaken.end(), false) - isTaken.begin());
    }
    for (Id task = 0; task < count; ++task) {
        for (Id other = 0; other < count; ++other)
            if (colours[other] < colours[task] && clash(task, other))
                earlier_.items.push_back(other);
        earlier_.add({});
    }
    later_ = transposed(count, count, [&](Id task) { return earlier_[task]; });
}

void Schedule::run(bool forwards, const Control& control, const std::function<void(Id)>& task) const {
    const Lists& awaited = forwards ? earlier_ : later_;
    const Lists& waiting = forwards ? later_ : earlier_;
    std::vector<std::atomic<Id>> arrived(awaited.count());
    tbb::task_group group;
    const std::function<void(Id)> start = [&](Id number) {
        group.run([&, number] {
            control.check();
            task(number);
            for (const Id next : waiting[number])
                if (++arrived[next] == countOf(awaited[next]))
                    start(next);
        });
    };
    const auto startFirst = [&] {
        for (Id number = 0; number < awaited.count(); ++number)
            if (awaited[number].empty())
                start(number);
    };
    if (group.run_and_wait(startFirst) == tbb::canceled) // enclosing work has failed
        throw Stopped();
}

} // namespace ifelab
