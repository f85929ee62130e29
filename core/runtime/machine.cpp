#include "core/runtime/machine.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/runtime/parallel.h"

#include <sys/resource.h>
#include <uv.h>

namespace ifelab {
namespace {

/// A thread's stack and heap take this much address space, however little of it is used.
constexpr double addressSpaceOfThread = 1e8;

double addressSpaceLimit() {
    double bytes = infinity;
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA})
        if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    return bytes;
}

} // namespace

double memoryLimit() {
    const auto ofGroup = static_cast<double>(uv_get_constrained_memory()); // 0 if there is none
    return std::min({static_cast<double>(uv_get_total_memory()), ofGroup > 0 ? ofGroup : infinity,
                     std::max(addressSpaceLimit() - affordableThreads() * addressSpaceOfThread, 0.0)});
}

void requireMemory(double bytes) {
    constexpr double alwaysThere = 3e7;
    if (bytes <= alwaysThere)
        return;
    std::size_t held = 0;
    uv_resident_set_memory(&held);
    if (const double free = std::max(memoryLimit() - static_cast<double>(held), 0.0); bytes > free)
        throw tooLarge("this needs about " + roundedText(bytes / 1e9, 2) + " GB of memory, and " +
                       roundedText(free / 1e9, 2) + " GB is free");
}

int affordableThreads() {
    const double cores = std::min<double>(threadCount(), uv_available_parallelism());
    return static_cast<int>(std::clamp(addressSpaceLimit() / (4 * addressSpaceOfThread), 1.0, cores));
}

} // namespace ifelab
