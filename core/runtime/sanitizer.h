#pragma once

// Defines IFELAB_SANITIZED under the address or the thread sanitizer, which bring their own allocator and reserve
// terabytes of address space, and IFELAB_THREAD_SANITIZED under the latter. GCC has macros for them, and Clang
// features.

#ifdef __has_feature
#define IFELAB_HAS_FEATURE(name) __has_feature(name)
#else
#define IFELAB_HAS_FEATURE(name) 0
#endif

#if defined(__SANITIZE_THREAD__) || IFELAB_HAS_FEATURE(thread_sanitizer)
#define IFELAB_THREAD_SANITIZED
#endif
#if defined(__SANITIZE_ADDRESS__) || IFELAB_HAS_FEATURE(address_sanitizer) || defined(IFELAB_THREAD_SANITIZED)
#define IFELAB_SANITIZED
#endif
