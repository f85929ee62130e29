#include "app/allocator.h"

#include "core/runtime/machine.h"
#include "core/runtime/sanitizer.h"

#include <cstdint>
#include <cstdlib>

#if defined(__linux__) && defined(__GLIBC__) && !defined(IFELAB_SANITIZED)

#include <malloc.h>
#include <sys/mman.h>
#include <tbb/task_scheduler_observer.h>

namespace ifelab {
namespace {

constexpr std::size_t hugePage = 2 << 20;
constexpr std::size_t keptHeap = 1 << 30;

/// Asks for huge pages in the next stretch of the calling thread's heap, once. Only what is touched becomes resident.
/// One block is never freed: it fills the room before the first huge page, whose small pages would each cost a fault.
void adviseHugePages(std::size_t bytes) {
    thread_local void* filler = nullptr;
    void* block = filler == nullptr ? std::malloc(bytes) : nullptr;
    if (block == nullptr)
        return;
    const std::size_t before = hugePage - reinterpret_cast<std::uintptr_t>(block) % hugePage;
    madvise(static_cast<char*>(block) + before, bytes - hugePage, MADV_HUGEPAGE);
    filler = std::realloc(block, before);
}

/// glibc gives each worker thread a heap of its own, in parts of 64 MB.
struct WorkerHeaps : tbb::task_scheduler_observer {
    void on_scheduler_entry(bool /*isWorker*/) override { adviseHugePages(31 * hugePage); }
};

} // namespace

void tuneAllocator() {
    if (memoryLimit() < 4.0 * keptHeap)
        return;
    // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs yet
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, keptHeap + keptHeap / 4);
    mallopt(M_TOP_PAD, 32 * hugePage);
    // NOLINTEND(concurrency-mt-unsafe)
    adviseHugePages(keptHeap);
    static WorkerHeaps workerHeaps;
    workerHeaps.observe();
}

} // namespace ifelab

#else

void ifelab::tuneAllocator() {}

#endif
