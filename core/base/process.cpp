#include "core/base/process.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/mman.h>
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

/// Page faults were a fifth of a large solve, and each solve of a drag needs the memory that the last one freed. So the
/// heap keeps its first gigabyte, in huge pages. Only what is touched is resident.
void keepHeapInHugePages() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
    constexpr std::size_t hugePage = 2 << 20;
    constexpr int kept = 1 << 30;
    mallopt(M_MMAP_MAX, 0);                         // NOLINT(concurrency-mt-unsafe)
    mallopt(M_TRIM_THRESHOLD, kept + kept / 4);     // NOLINT(concurrency-mt-unsafe)
    mallopt(M_TOP_PAD, static_cast<int>(hugePage)); // NOLINT(concurrency-mt-unsafe)
    if (void* block = std::aligned_alloc(hugePage, kept)) {
        madvise(block, kept, MADV_HUGEPAGE);
        std::free(block);
    }
#endif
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
                                       fixedText(availableMemory() / 1e9, 1) +
                                       " GB is free. Choose a coarser mesh or a lower degree.");
}

void keepLibrariesOnOneThread() {
    callIfLinked("omp_set_max_active_levels", 0);
    static std::once_flag once;
    std::call_once(once, [] { callIfLinked("openblas_set_num_threads", 1); });
}

void tuneProcess() {
    keepLibrariesOnOneThread();
    callIfLinked("blas_thread_shutdown_"); // its idle threads would spin through the first tenth of a second
    keepHeapInHugePages();
    forEach(threadCount(), 1, {}, [](int) {}); // starts the threads
}

} // namespace ifelab
