/* The benchmarks' clock, which stops while another process has the core. */
#pragma once
#include <time.h>

static inline double cpu_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}
