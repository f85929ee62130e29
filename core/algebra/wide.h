#pragma once

#include <climits> // which defines __GLIBC__

/// Compiles a function for AVX2 and FMA as well as for any x86-64 processor; the loader picks the one that fits. That
/// takes GCC, and glibc's indirect functions. It also takes inlining, since the two forms pass vectors differently.
///
/// With GCC 12 no exception can leave such a function, so it must neither allocate nor check for a stop.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__) &&                           \
    !defined(__NO_INLINE__) && !defined(__SANITIZE_ADDRESS__)
#define IFELAB_HAS_WIDE 1
#define IFELAB_WIDE __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define IFELAB_HAS_WIDE 0
#define IFELAB_WIDE
#endif
