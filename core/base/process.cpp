#include "core/base/process.h"

#include "core/base/host.h"
#include "core/base/parallel.h"
#include "core/base/sanitizer.h"
#include "core/base/stopwatch.h"

#if defined(__linux__) && defined(__GLIBC__)

#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cmath>
#include <memory>
#include <thread>

namespace ifelab {
namespace {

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

/// Has all cores fault in the kept heap, which one would otherwise do alone, vector by vector.
[[maybe_unused]] void prefaultHeap(double bytes, const Control& control) {
    constexpr double worthIt = 3e7;
    if (bytes < worthIt)
        return;
    const std::size_t pages = std::min(static_cast<std::size_t>(bytes), keptHeap) / hugePage;
    const std::unique_ptr<void, void (*)(void*)> block(std::malloc(pages * hugePage), std::free);
    if (block)
        forEach(static_cast<int>(pages), 1, control,
                [&](int page) { static_cast<volatile char*>(block.get())[page * hugePage] = 0; });
}

/// Page faults are a fifth of a large solve, and each solve of a drag needs the memory that the last one freed. So the
/// heap keeps its first gigabyte, and the other threads' heaps are mapped whole.
void keepHeap() {
#ifndef IFELAB_SANITIZED
    // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs yet
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, keptHeap + keptHeap / 4);
    mallopt(M_TOP_PAD, 32 * hugePage);
    // NOLINTEND(concurrency-mt-unsafe)
    heapIsKept = true;
    memoryHerald = prefaultHeap;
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

void tuneProcess() {
    static const SerialLibraries forGood;
    if (void* shutdown = linkedFunction("blas_thread_shutdown_"))
        reinterpret_cast<void (*)()>(shutdown)(); // its idle threads would spin through the first tenth of a second
    limitThreads(affordableThreads());
    if (std::isinf(freeAddressSpace()) && GroupLimits::read().freeBytes > 4.0 * keptHeap)
        keepHeap();
    startThreads();
}

void restartWithoutBlasThreads(int /*count*/, char** arguments, char** environment) {
    static std::array<char, 23> setting{"OPENBLAS_NUM_THREADS=1"};
    static std::array<char*, 4096> changed{setting.data()};
    rlimit space{};
    rlimit data{};
    if (getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0 ||
        (space.rlim_cur == RLIM_INFINITY && data.rlim_cur == RLIM_INFINITY))
        return;
    for (std::size_t k = 0; environment[k] != nullptr; ++k) {
        if (k + 2 == changed.size() || std::string_view(environment[k]) == setting.data())
            return;
        changed[k + 1] = environment[k];
    }
    execve("/proc/self/exe", arguments, changed.data());
}

} // namespace ifelab

#else

void ifelab::tuneProcess() {}
void ifelab::restartWithoutBlasThreads(int /*count*/, char** /*arguments*/, char** /*environment*/) {}

#endif
