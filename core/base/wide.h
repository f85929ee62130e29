#pragma once

/// Compiles a function for AVX2 as well as for any x86-64 processor; the loader picks the one that fits.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define IFELAB_WIDE __attribute__((target_clones("avx2", "default"), flatten))
#else
#define IFELAB_WIDE
#endif
