#include "core/base/process.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <dlfcn.h>
#include <malloc.h>
#include <unistd.h>

#include <fstream>
#include <mutex>

namespace ifelab {
namespace {

/// Any BLAS will do, so its own functions are looked up rather than linked.
template <class... Arguments>
void callIfLinked(const char* name, Arguments... arguments) {
    if (void* function = dlsym(RTLD_DEFAULT, name))
        reinterpret_cast<void (*)(Arguments...)>(function)(arguments...);
}

} // namespace

double availableMemory() {
    double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    std::ifstream report("/proc/meminfo");
    for (std::string word; report >> word;)
        if (word == "MemAvailable:" && report >> word)
            bytes = 1024 * parseNumber(word).value_or(bytes / 1024);
    std::string containerLimit;
    std::ifstream("/sys/fs/cgroup/memory.max") >> containerLimit;
    return std::min(bytes, parseNumber(containerLimit).value_or(bytes));
}

void requireMemory(double bytes) {
    constexpr double alwaysThere = 1e8;
    if (bytes > alwaysThere && bytes > availableMemory())
        throw unsolvable("mesh.n", "this needs about " + fixedText(bytes / 1e9, 1) + " GB of memory, and " +
                                       fixedText(availableMemory() / 1e9, 1) + " GB is free. Choose a coarser mesh or a lower degree.");
}

void keepLibrariesOnOneThread() {
    callIfLinked("omp_set_max_active_levels", 0);
    static std::once_flag once;
    std::call_once(once, [] { callIfLinked("openblas_set_num_threads", 1); });
}

void tuneProcess() {
    keepLibrariesOnOneThread();
    callIfLinked("blas_thread_shutdown_"); // its idle threads would spin through the first tenth of a second
#ifdef __GLIBC__
    // Each solve of a drag needs the memory that the last one freed, so it is kept rather than returned and faulted in.
    constexpr int megabyte = 1 << 20;
    mallopt(M_MMAP_THRESHOLD, 32 * megabyte);  // NOLINT(concurrency-mt-unsafe)
    mallopt(M_TRIM_THRESHOLD, 256 * megabyte); // NOLINT(concurrency-mt-unsafe)
    mallopt(M_TOP_PAD, 4 * megabyte);          // NOLINT(concurrency-mt-unsafe)
#endif
}

} // namespace ifelab
