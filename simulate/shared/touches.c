#include "simulate/shared/touches.h"

#include "base/hash_index.h"
#include "base/random.h"
#include "base/util.h"
#include "uarch/core/shared/counters.h"

#include <stdlib.h>
#include <string.h>

enum { LEAST_BETWEEN_COMPACTIONS = 1 << 16 };

/* Twice the largest cache, since lines do not fall evenly into its sets. */
size_t touches_that_fill(const Design *design) {
    return 2 * (size_t)MAX(design->l2.size, MAX(design->l1d.size, design->l1i.size)) / LINE_BYTES;
}

static bool add_touch(TouchLog *log, uint64_t line, unsigned flags, Error *error) {
    uint64_t touch = line << LINE_SHIFT | flags;
    uint64_t runs = log->frames.run_count;
    frames_translate(&log->frames, line);
    if (log->frames.run_count != runs && !buffer_append(&log->firsts, &touch, sizeof touch, error))
        return false;
    uint64_t *room = buffer_reserve(&log->touches, sizeof touch, error);
    if (!room)
        return false;
    *room = touch;
    log->touches.size += sizeof touch;
    return true;
}

/* Walks back from the newest touch, gathering the survivors at the end of the list. */
static bool compact(TouchLog *log, Error *error) {
    uint64_t *list = log->touches.data;
    size_t count = log->touches.size / sizeof *list;
    HashIndex kept = {0};
    bool ok = true;
    for (size_t i = count; ok && i-- > 0 && kept.count < log->most_lines;) {
        uint64_t key = list[i] | TOUCH_STORE;
        uint32_t hash = (uint32_t)hash_mix(key);
        uint64_t *later = NULL;
        for (uint32_t id, step = 0; !later && hash_index_next(&kept, hash, &step, &id);)
            if ((list[count - 1 - id] | TOUCH_STORE) == key)
                later = &list[count - 1 - id];
        if (later) {
            *later |= list[i];
        } else {
            list[count - 1 - kept.count] = list[i];
            ok = hash_index_add(&kept, hash, error);
        }
    }
    log->compacted = log->touches.size = kept.count * sizeof *list;
    if (kept.count)
        memmove(list, list + count - kept.count, log->touches.size);
    hash_index_clear(&kept);
    return ok;
}

bool touch_log_add(TouchLog *log, const WarmList *list, Error *error) {
    for (size_t i = 0; i < list->fetch_count; i++)
        if (!add_touch(log, list->fetches[i], TOUCH_FETCH, error))
            return false;
    for (size_t i = 0; i < list->access_count; i++) {
        const WarmAccess *access = &list->accesses[i];
        unsigned flags = access->stores ? TOUCH_STORE : 0;
        if (!add_touch(log, access->line, flags, error) ||
            (access->to_last_line &&
             !add_touch(log, access->line + access->to_last_line, flags, error)))
            return false;
    }
    return log->touches.size < 4 * log->compacted + LEAST_BETWEEN_COMPACTIONS * sizeof(uint64_t) ||
           compact(log, error);
}

bool touch_log_take(TouchLog *log, KeptTouches *touches, Error *error) {
    size_t firsts = log->firsts.size / sizeof(uint64_t);
    if (!compact(log, error) ||
        !buffer_append(&log->firsts, log->touches.data, log->touches.size, error))
        return false;
    *touches = (KeptTouches){log->firsts.data, firsts, log->firsts.size / sizeof(uint64_t)};
    log->firsts = (Buffer){0};
    log->compacted = log->touches.size = 0;
    return true;
}

void touch_log_free(TouchLog *log) {
    free(log->firsts.data);
    free(log->touches.data);
}
