#pragma once

// The process and the machine.

namespace ifelab {

/// The bytes that this process could still allocate without swapping.
double availableMemory();

/// Throws, saying how much is needed and what to do, unless this many bytes are available.
void requireMemory(double bytes);

/// CHOLMOD's OpenMP threads and OpenBLAS's would fight oneTBB's for the cores, and make results depend on their number.
void keepLibrariesOnOneThread();

/// For our own programs, at their start. A library has no business changing these for its host.
void tuneProcess();

} // namespace ifelab
