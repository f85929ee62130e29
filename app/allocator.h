#pragma once

namespace ifelab {

/// Sets glibc's allocator for a program of ours, at its start. A library must not change this for the program that
/// calls it. Elsewhere than under glibc it does nothing.
///
/// Page faults are a fifth of a large solve, and each solve of a drag needs the memory that the last one freed. So the
/// heap keeps its first gigabyte, and asks for huge pages.
void tuneAllocator();

} // namespace ifelab
