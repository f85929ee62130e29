#pragma once

// Tuning of the whole process, for our own programs. A library has no business changing these things for its host.
// It is for Linux with glibc, and does nothing elsewhere.

namespace ifelab {

/// At the start of a program.
void tuneProcess();

/// Before any library has started. OpenBLAS starts threads as it loads, and under a limit on the address space they
/// hang. There the program starts itself again, with a variable that prevents them.
void restartWithoutBlasThreads(int count, char** arguments, char** environment);

} // namespace ifelab
