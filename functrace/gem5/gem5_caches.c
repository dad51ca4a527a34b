#include "functrace/gem5/gem5_caches.h"

#include "base/random.h"

enum { LINE_SHIFT = 6, PAGE_BYTES = 4096 };

static OpenMiss *miss_of(OpenMiss *misses, uint64_t line) {
    return &misses[hash_mix(line) % MISSES_KEPT];
}

static LineFetch *fetch_of(CacheLog *log, uint64_t owner) {
    return &log->fetches[(owner - 1) % FETCHES_KEPT];
}

static void add_fetch(CacheLog *log, uint64_t tick, uint64_t address, bool missed) {
    log->has_fetches = true;
    *fetch_of(log, ++log->fetches_added) =
        (LineFetch){tick, (uint16_t)(address % PAGE_BYTES), missed ? LEVEL_L2 : LEVEL_L1};
    if (log->fetches_added - log->fetches_taken > FETCHES_KEPT)
        log->fetches_taken++;
    if (missed) {
        OpenMiss *miss = miss_of(log->fetch_misses, address >> LINE_SHIFT);
        log->replaced = *miss;
        *miss = (OpenMiss){address >> LINE_SHIFT, log->fetches_added};
    }
}

/* Only the first cache below the L1 answers: whatever misses it counts as gone to memory. */
static uint64_t close_miss(OpenMiss *misses, uint64_t line) {
    OpenMiss *miss = miss_of(misses, line);
    uint64_t owner = miss->line == line ? miss->owner : 0;
    if (owner)
        miss->owner = 0;
    return owner;
}

static bool is_between_caches(const char *command) {
    return scan_text(&command, "ReadSharedReq") || scan_text(&command, "ReadExReq") ||
           scan_text(&command, "ReadCleanReq") || scan_text(&command, "UpgradeReq") ||
           scan_text(&command, "SCUpgrade") || scan_text(&command, "InvalidateReq");
}

/* "ReadReq [900:93f] IF miss" */
static uint64_t read_access(CacheLog *log, const char *at, uint64_t tick) {
    const char *command = at;
    uint64_t address;
    if (!scan_past(&at, "[") || !scan_hexadecimal(&at, &address) || !scan_past(&at, "]"))
        return 0;
    scan_text(&at, " (s)");
    bool is_fetch = scan_text(&at, " IF");
    size_t length = strlen(at);
    bool missed = length >= 4 && !strcmp(at + length - 4, "miss");
    uint64_t line = address >> LINE_SHIFT;
    if (is_between_caches(command)) {
        uint64_t owner = close_miss(is_fetch ? log->fetch_misses : log->data_misses, line);
        if (owner && missed && is_fetch)
            fetch_of(log, owner)->level = LEVEL_MEMORY;
        return missed && !is_fetch ? owner : 0;
    }
    if (is_fetch) {
        add_fetch(log, tick, address, missed);
    } else {
        /* A software prefetch is answered at once, and a copy of it goes on. */
        log->access.leads = missed && !scan_text(&command, "SoftPF");
        log->access.level = missed ? LEVEL_L2 : LEVEL_L1;
        log->access.line = line;
    }
    return 0;
}

uint64_t cache_log_read(CacheLog *log, const LogLine *line) {
    const char *at = line->message;
    if (scan_text(&at, "access for "))
        return read_access(log, at, line->tick);
    if (!scan_text(&at, "handleTimingReqMiss coalescing MSHR for ") || is_between_caches(at))
        return 0;
    if (strstr(at, " IF"))
        *miss_of(log->fetch_misses, log->replaced.line) = log->replaced;
    else
        log->access.leads = false;
    return 0;
}

Level cache_log_claim(CacheLog *log, uint64_t sequence) {
    Level level = log->access.level;
    if (level && log->access.leads)
        *miss_of(log->data_misses, log->access.line) = (OpenMiss){log->access.line, sequence};
    log->has_data |= level != LEVEL_NONE;
    log->access.level = LEVEL_NONE;
    return level;
}

/* Fetch waits for one line at a time, so a micro-op came from the last one asked for. The log's
 * addresses are physical, but agree with the pc within a page. */
Level cache_log_fetch_level(CacheLog *log, uint64_t pc, uint64_t tick) {
    Level level = LEVEL_L1;
    for (; log->fetches_taken < log->fetches_added; log->fetches_taken++) {
        const LineFetch *fetch = fetch_of(log, log->fetches_taken + 1);
        if (fetch->tick >= tick)
            break;
        if (fetch->page_offset >> LINE_SHIFT == pc % PAGE_BYTES >> LINE_SHIFT)
            level = fetch->level;
    }
    return level;
}
