#pragma once

// The process and the machine.

#include "core/base/parallel.h"

namespace ifelab {

/// The bytes that this process could still allocate without swapping.
double availableMemory();

/// Throws, saying how much is needed and what to do, unless this many bytes are available.
void requireMemory(double bytes);

/// CHOLMOD's OpenMP threads and OpenBLAS's would fight oneTBB's for the cores, and make results depend on their number.
void keepLibrariesOnOneThread();

/// Has all cores fault in this many bytes of the heap that tuneProcess keeps, which one would otherwise do alone,
/// vector by vector. Does nothing for small amounts, or in a process that is not tuned.
void prefaultHeap(double bytes, const Control& control);

/// For our own programs, at their start. A library has no business changing these for its host.
void tuneProcess();

} // namespace ifelab
