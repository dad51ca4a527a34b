#include "functrace/qemu/plugin/reset.h"

#include <stdatomic.h>
#include <time.h>

enum { HEAD_START_NS = 50000000 };

static atomic_uint begun, ended;
static _Thread_local unsigned heeded;

void reset_begin(void) {
    heeded = ++begun;
}

void reset_end(void) {
    ended = begun;
}

void reset_give_way(void) {
    if (begun == ended || heeded == begun)
        return;
    heeded = begun;
    nanosleep(&(struct timespec){.tv_nsec = HEAD_START_NS}, NULL);
}
