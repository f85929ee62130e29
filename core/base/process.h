#pragma once

// Tuning of the whole process, for our own programs. A library has no business changing these things for its host.

#include "core/base/parallel.h"

namespace ifelab {

/// Has all cores fault in this many bytes of the heap that tuneProcess keeps, which one would otherwise do alone,
/// vector by vector. Does nothing for small amounts, or in a process that is not tuned.
void prefaultHeap(double bytes, const Control& control);

/// At the start of a program.
void tuneProcess();

/// Before any library has started. OpenBLAS starts threads as it loads, and under a limit on the address space they
/// hang. There the program starts itself again, with a variable that prevents them.
void restartWithoutBlasThreads(int count, char** arguments, char** environment);

} // namespace ifelab
