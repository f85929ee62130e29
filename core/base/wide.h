#pragma once

/// Compiles a function for AVX2 and FMA as well as for any x86-64 processor; the loader picks the one that fits.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define IFELAB_HAS_WIDE 1
#define IFELAB_WIDE __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define IFELAB_HAS_WIDE 0
#define IFELAB_WIDE
#endif
