#include "core/base/process.h"

#include "core/base/error.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"

#include <dlfcn.h>
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <fstream>
#include <memory>
#include <mutex>
#include <thread>

namespace ifelab {
namespace {

/// Any BLAS will do, so its own functions are looked up rather than linked.
template <class... Arguments>
void callIfLinked(const char* name, Arguments... arguments) {
    if (void* function = dlsym(RTLD_DEFAULT, name))
        reinterpret_cast<void (*)(Arguments...)>(function)(arguments...);
}

constexpr std::size_t hugePage = 2 << 20;
constexpr std::size_t keptHeap = 1 << 30;
std::atomic<bool> heapIsKept = false;

/// Asks for huge pages in the next stretch of the calling thread's heap, once. Only what is touched is resident. The
/// room before the first of them is set aside for good, as its small pages would each cost a fault.
void adviseHugePages(std::size_t bytes) {
    thread_local void* setAside = nullptr;
    if (void* block = heapIsKept && setAside == nullptr ? std::malloc(bytes) : nullptr) {
        const std::size_t before = hugePage - reinterpret_cast<std::uintptr_t>(block) % hugePage;
        madvise(static_cast<char*>(block) + before, bytes - hugePage, MADV_HUGEPAGE);
        setAside = std::realloc(block, before);
    }
}

/// Page faults are a fifth of a large solve, and each solve of a drag needs the memory that the last one freed. So the
/// heap keeps its first gigabyte, and the other threads' heaps are mapped whole.
void keepHeap() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
    // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs yet
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, keptHeap + keptHeap / 4);
    mallopt(M_TOP_PAD, 32 * hugePage);
    // NOLINTEND(concurrency-mt-unsafe)
    heapIsKept = true;
#endif
    adviseHugePages(keptHeap);
}

/// Linux often leaves a new thread on its parent's core for longer than a small solve lasts. This moves the calling
/// thread to one of the allowed cores, and leaves it free to move on.
void visitCore(int number) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t one;
    CPU_ZERO(&one);
    for (int core = 0, left = number % CPU_COUNT(&allowed); CPU_COUNT(&one) == 0; ++core)
        if (CPU_ISSET(core, &allowed) && left-- == 0)
            CPU_SET(core, &one);
    sched_setaffinity(0, sizeof one, &one);
    sched_setaffinity(0, sizeof allowed, &allowed);
}

void startThreads() {
    constexpr double patience = 0.02;
    const int count = threadCount();
    const Stopwatch clock;
    std::atomic<int> started = 0;
    forEach(count, 1, {}, [&](int number) {
        visitCore(number);
        adviseHugePages(31 * hugePage);
        for (++started; started < count && clock.seconds() < patience;) // so that no thread takes two turns
            std::this_thread::yield();
    });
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

void prefaultHeap(double bytes, const Control& control) {
    constexpr double worthIt = 3e7;
    if (!heapIsKept || bytes < worthIt)
        return;
    const std::size_t pages = std::min(static_cast<std::size_t>(bytes), keptHeap) / hugePage;
    const std::unique_ptr<void, void (*)(void*)> block(std::malloc(pages * hugePage), std::free);
    if (block)
        forEach(static_cast<int>(pages), 1, control,
                [&](int page) { static_cast<volatile char*>(block.get())[page * hugePage] = 0; });
}

void tuneProcess() {
    keepLibrariesOnOneThread();
    callIfLinked("blas_thread_shutdown_"); // its idle threads would spin through the first tenth of a second
    keepHeap();
    startThreads();
}

} // namespace ifelab
