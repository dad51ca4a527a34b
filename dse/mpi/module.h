/* What tao needs of MPI. The module exports one table, so that tao itself links no MPI library. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

enum { MPI_MODULE_VERSION = 1, ANY_RANK = -1 };

/* One thread at a time may call. MPI ends the job itself if a call fails. */
typedef struct MpiModule {
    int version;
    bool (*start)(int *rank, int *size);
    void (*finish)(void);
    void (*abort)(int status);
    void (*send)(int to, const void *bytes, size_t size);
    /* Whether a message waits. `from` may be ANY_RANK, and becomes the sender. */
    bool (*probe)(int *from, size_t *size);
    void (*receive)(int from, void *bytes, size_t size);
} MpiModule;
