#include "app/allocator.h"

#include "core/runtime/machine.h"
#include "core/runtime/sanitizer.h"

#include <cstdint>
#include <cstdlib>

#if defined(__linux__) && defined(__GLIBC__) && !defined(IFELAB_SANITIZED)

#include <malloc.h>
#include <sys/mman.h>

namespace ifelab {
namespace {

constexpr std::size_t hugePage = 2 << 20;
constexpr std::size_t keptHeap = 1 << 30;

/// Asks for huge pages in the next stretch of the main thread's heap. Only what is touched becomes resident. Returns a
/// block that fills the room before the first huge page, whose small pages would each cost a fault.
void* adviseHugePages() {
    void* block = std::malloc(keptHeap);
    if (block == nullptr)
        return nullptr;
    const std::size_t before = hugePage - reinterpret_cast<std::uintptr_t>(block) % hugePage;
    madvise(static_cast<char*>(block) + before, keptHeap - hugePage, MADV_HUGEPAGE);
    return std::realloc(block, before);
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
    [[maybe_unused]] static const void* const neverFreed = adviseHugePages();
}

} // namespace ifelab

#else

void ifelab::tuneAllocator() {}

#endif
