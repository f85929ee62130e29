#include "app/allocator.h"

#include "core/runtime/machine.h"
#include "core/runtime/parallel.h"
#include "core/runtime/sanitizer.h"

#include <cstdlib>

#if defined(__linux__) && defined(__GLIBC__) && !defined(IFELAB_SANITIZED)

#include <malloc.h>
#include <sys/mman.h>

namespace ifelab {
namespace {

constexpr std::size_t hugePage = 2 << 20;
constexpr std::size_t keptHeap = 1 << 30;

/// Asks for huge pages in the next stretch of the calling thread's heap, once. Only what is touched becomes resident.
/// The room before the first of them is set aside for good, as its small pages would each cost a fault.
void adviseHugePages(std::size_t bytes) {
    thread_local void* setAside = nullptr;
    if (void* block = setAside == nullptr ? std::malloc(bytes) : nullptr) {
        const std::size_t before = hugePage - reinterpret_cast<std::uintptr_t>(block) % hugePage;
        madvise(static_cast<char*>(block) + before, bytes - hugePage, MADV_HUGEPAGE);
        setAside = std::realloc(block, before);
    }
}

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
    onEachThread([] { adviseHugePages(31 * hugePage); });
}

} // namespace ifelab

#else

void ifelab::tuneAllocator() {}

#endif
