#pragma once

// GCC and Clang each have their own way to say that the address sanitizer is on.
#if defined(__SANITIZE_ADDRESS__)
#define IFELAB_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define IFELAB_SANITIZED
#endif
#endif
