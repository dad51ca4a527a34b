/* Where a long task says how far it has come. It is told on the thread that started the task. */
#pragma once
#include <stdbool.h>

typedef struct Watcher {
    /* Returns false to stop the task. Both it and `detail` may be NULL. */
    bool (*watch)(void *context, const char *task, double share_done, const char *detail);
    void *context;
} Watcher;

/* `watcher` may be NULL. */
static inline bool watcher_tell(const Watcher *watcher, const char *task, double share_done,
                                const char *detail) {
    return !watcher || !watcher->watch ||
           watcher->watch(watcher->context, task, share_done, detail);
}
