/* Small macros used everywhere. MIN, MAX and CLAMP evaluate their arguments twice. */
#pragma once

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#define CLAMP(value, low, high) MIN(MAX(value, low), high)
#define ROUND_UP(value, step) (((value) + (step)-1) / (step) * (step))

/* For the few functions that run once per micro-op. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define NEVER_INLINE static __attribute__((noinline))
#define RARELY(condition) __builtin_expect(!!(condition), 0)
