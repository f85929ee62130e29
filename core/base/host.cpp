#include "core/base/host.h"

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

#include <dlfcn.h>
#include <fstream>
#include <mutex>
#include <sys/resource.h>
#include <unistd.h>

namespace ifelab {
namespace {

/// The number after a label in a file of words, or else the first word.
std::optional<double> numberIn(const std::filesystem::path& file, const std::string& label = {}) {
    std::ifstream stream(file);
    std::string word;
    while (!label.empty() && stream >> word && word != label) {
    }
    return stream >> word ? parseNumber(word) : std::nullopt;
}

void applyGroup(const std::filesystem::path& folder, GroupLimits& limits) {
    for (const auto& [limit, usage, cache] :
         {std::tuple{"memory.max", "memory.current", "inactive_file"},
          {"memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"}})
        if (const std::optional<double> bytes = numberIn(folder / limit))
            limits.freeBytes = std::min(limits.freeBytes, *bytes - numberIn(folder / usage).value_or(0) +
                                                              numberIn(folder / "memory.stat", cache).value_or(0));
    double quota = numberIn(folder / "cpu.cfs_quota_us").value_or(0);
    double period = numberIn(folder / "cpu.cfs_period_us").value_or(0);
    if (std::ifstream both(folder / "cpu.max"); both)
        both >> quota >> period;
    if (quota > 0 && period > 0)
        limits.cores = std::min(limits.cores, quota / period);
}

int ask(const char* name) {
    void* function = linkedFunction(name);
    return function != nullptr ? reinterpret_cast<int (*)()>(function)() : 0;
}

void tell(const char* name, int value) {
    if (void* function = linkedFunction(name))
        reinterpret_cast<void (*)(int)>(function)(value);
}

/// OpenBLAS maps a buffer for each thread that calls it, and if that fails it tries again for ever. So they are mapped
/// while there is known to be room, and it keeps them.
int reserveBlasBuffers(int wanted) {
    constexpr double bufferBytes = 135e6;
    constexpr double threadBytes = 140e6; // a stack, and a heap of its own
    static std::mutex mutex;
    static int reserved = 0;
    const std::scoped_lock lock(mutex);
    const double room = freeAddressSpace();
    auto* take = reinterpret_cast<void* (*)(int)>(linkedFunction("blas_memory_alloc"));
    auto* release = reinterpret_cast<void (*)(void*)>(linkedFunction("blas_memory_free"));
    if (std::isinf(room) || reserved > 0)
        return reserved > 0 ? std::min(reserved, wanted) : wanted;
    if (take != nullptr && room < 1.1 * bufferBytes)
        throw unsolvable("", "the limit on the address space leaves " + fixedText(room / 1e6, 0) +
                                 " MB, and linear algebra needs 150. Raise ulimit -v.");
    reserved = std::clamp(static_cast<int>(room / 2 / (bufferBytes + threadBytes)), 1, wanted);
    std::vector<void*> buffers;
    while (take != nullptr && release != nullptr && countOf(buffers) < (reserved == 1 ? 1 : reserved + 1))
        buffers.push_back(take(0));
    for (void* buffer : buffers)
        release(buffer);
    return reserved;
}

std::mutex blasMutex;
int blasUsers = 0;
int hostBlasThreads = 0;

} // namespace

void* linkedFunction(const char* name) {
    return dlsym(RTLD_DEFAULT, name);
}

GroupLimits GroupLimits::read(const std::filesystem::path& membership, const std::filesystem::path& root) {
    GroupLimits limits{infinity, infinity};
    std::ifstream lines(membership);
    for (std::string line; std::getline(lines, line);) {
        const std::vector<std::string> fields = split(line, ':'); // number, controllers, path
        if (fields.size() < 3 || !(fields[1].empty() || fields[1] == "memory" || fields[1].starts_with("cpu")))
            continue;
        std::filesystem::path folder = root / fields[1];
        applyGroup(folder, limits);
        for (const std::filesystem::path& part : std::filesystem::path(fields[2]).relative_path())
            applyGroup(folder /= part, limits);
    }
    return limits;
}

double freeAddressSpace() {
    double bytes = infinity;
    for (const auto& [resource, label] : {std::pair{RLIMIT_AS, "VmSize:"}, {RLIMIT_DATA, "VmData:"}})
        if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) -
                                        1024 * numberIn("/proc/self/status", label).value_or(0));
    return std::max(bytes, 0.0);
}

double availableMemory() {
#ifdef _SC_PHYS_PAGES
    const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
#else
    const double physical = infinity;
#endif
    return std::min({1024 * numberIn("/proc/meminfo", "MemAvailable:").value_or(physical / 1024), freeAddressSpace(),
                     GroupLimits::read().freeBytes});
}

void requireMemory(double bytes) {
    constexpr double alwaysThere = 3e7;
    if (const double free = bytes > alwaysThere ? availableMemory() : infinity; bytes > free)
        throw tooLarge("this needs about " + roundedText(bytes / 1e9, 2) + " GB of memory, and " +
                       roundedText(free / 1e9, 2) + " GB is free");
}

int affordableThreads() {
    static const double quota = GroupLimits::read().cores;
    return reserveBlasBuffers(static_cast<int>(std::min<double>(threadCount(), std::ceil(quota))));
}

SerialLibraries::SerialLibraries()
    : openMpLevels_(ask("omp_get_max_active_levels")), openMpThreads_(ask("omp_get_max_threads")) {
    tell("omp_set_max_active_levels", 0);
    const std::scoped_lock lock(blasMutex);
    if (blasUsers++ == 0 && (hostBlasThreads = ask("openblas_get_num_threads")) > 1)
        tell("openblas_set_num_threads", 1);
}

SerialLibraries::~SerialLibraries() {
    const std::scoped_lock lock(blasMutex);
    if (--blasUsers == 0 && hostBlasThreads > 1)
        tell("openblas_set_num_threads", hostBlasThreads);
    tell("omp_set_num_threads", openMpThreads_); // which an OpenBLAS built on OpenMP changes
    tell("omp_set_max_active_levels", openMpLevels_);
}

} // namespace ifelab
