#pragma once

// What the machine allows, and what a program that calls us has set. Where Linux's files are missing, they set no
// limit.

#include <filesystem>

#include "core/base/parallel.h"

namespace ifelab {

/// The bytes that this process could still allocate, without swapping or passing a limit.
double availableMemory();

/// Throws, saying how much is needed and what to do, unless this many bytes are available.
void requireMemory(double bytes);

/// What `ulimit -v` and `ulimit -d` leave. Infinite without them.
double freeAddressSpace();

/// What a control group and those above it allow. Each is infinite where there is no limit.
struct GroupLimits {
    double freeBytes;
    double cores;

    /// `membership` is a file like /proc/self/cgroup, and `root` a folder like /sys/fs/cgroup, of either version.
    static GroupLimits read(const std::filesystem::path& membership = "/proc/self/cgroup",
                            const std::filesystem::path& root = "/sys/fs/cgroup");
};

/// The threads that the CPU quota and the address space have room for. Throws if there is none for even one.
int affordableThreads();

/// While one lives, BLAS and the calling thread's OpenMP have one thread, since theirs would fight ours for the cores,
/// and make results depend on their number. Afterwards they are as the host had them.
class SerialLibraries {
public:
    SerialLibraries();
    ~SerialLibraries();
    SerialLibraries(const SerialLibraries&) = delete;
    SerialLibraries& operator=(const SerialLibraries&) = delete;

private:
    int openMpLevels_;
    int openMpThreads_;
};

/// Any BLAS will do, so its own functions are looked up rather than linked. Null if there is no such function.
void* linkedFunction(const char* name);

/// If a program sets it, a solve calls it first, with the bytes that it is about to use.
inline void (*memoryHerald)(double bytes, const Control& control) = nullptr;

} // namespace ifelab
