#pragma once

// How much memory and how many threads the machine allows this process.

namespace ifelab {

/// The most bytes that the process may hold: the least of the machine's memory, and the limits of its control group and
/// of `ulimit -v` and `-d`.
double memoryLimit();

/// Throws, saying how much is needed and what to do, unless this many more bytes fit under that limit.
void requireMemory(double bytes);

/// How many threads the cores and the address space have room for.
int affordableThreads();

} // namespace ifelab
