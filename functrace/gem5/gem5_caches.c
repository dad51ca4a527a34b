#include "functrace/gem5/gem5_caches.h"

#include "base/random.h"

#include <stdio.h>

enum { LINE_SHIFT = 6, LONGEST_LINE = 512, PAGE_BYTES = 4096 };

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
        *miss = (OpenMiss){address >> LINE_SHIFT, log->fetches_added, false};
    }
}

static bool is_between_caches(const char *command) {
    return scan_text(&command, "ReadSharedReq") || scan_text(&command, "ReadExReq") ||
           scan_text(&command, "ReadCleanReq") || scan_text(&command, "UpgradeReq") ||
           scan_text(&command, "SCUpgrade") || scan_text(&command, "InvalidateReq");
}

typedef struct Packet {
    const char *command;
    uint64_t first, last; /* physical addresses */
    bool is_fetch, missed;
} Packet;

/* "ReadReq [900:93f] IF miss" */
static bool parse_packet(const char *at, const char *end, Packet *packet) {
    packet->command = at;
    if (!scan_past(&at, "[") || !scan_hexadecimal(&at, &packet->first) || !scan_text(&at, ":") ||
        !scan_hexadecimal(&at, &packet->last) || !scan_text(&at, "]"))
        return false;
    scan_text(&at, " (s)");
    packet->is_fetch = scan_text(&at, " IF");
    packet->missed = end - at >= 4 && !memcmp(end - 4, "miss", 4);
    return packet->last - packet->first < LONGEST_LINE;
}

/* The miss that a packet between caches carries on, or NULL, as for a prefetcher's. */
static OpenMiss *find_miss(CacheLog *log, const Packet *packet) {
    OpenMiss *misses = packet->is_fetch ? log->fetch_misses : log->data_misses;
    for (uint64_t line = packet->first >> LINE_SHIFT; line <= packet->last >> LINE_SHIFT; line++) {
        OpenMiss *miss = miss_of(misses, line);
        if (miss->owner && miss->line == line)
            return miss;
    }
    return NULL;
}

static bool is_l2(const CacheLog *log, const char *cache) {
    return !strncmp(cache, log->l2_name, sizeof log->l2_name - 1);
}

static DeepMiss read_outer_access(CacheLog *log, const Packet *packet, const char *cache) {
    OpenMiss *miss = find_miss(log, packet);
    if (!miss)
        return (DeepMiss){0};
    OpenMiss was = *miss;
    miss->owner = 0;
    if (packet->is_fetch) {
        if (packet->missed)
            fetch_of(log, was.owner)->level = LEVEL_MEMORY;
        return (DeepMiss){0};
    }
    if (was.missed_l2) {
        bool is_l3 = !is_l2(log, cache);
        log->has_l3 |= is_l3;
        return (DeepMiss){is_l3 && packet->missed ? was.owner : 0, true};
    }
    if (!*log->l2_name)
        snprintf(log->l2_name, sizeof log->l2_name, "%s", cache);
    if (packet->missed)
        *miss = (OpenMiss){was.line, was.owner, true};
    return (DeepMiss){miss->owner, false};
}

static void read_l1_access(CacheLog *log, Packet packet, uint64_t tick) {
    if (packet.is_fetch) {
        add_fetch(log, tick, packet.first, packet.missed);
        return;
    }
    /* A software prefetch is answered at once, and a copy of it goes on. */
    log->access.leads = packet.missed && !scan_text(&packet.command, "SoftPF");
    log->access.level = packet.missed ? LEVEL_L2 : LEVEL_L1;
    log->access.line = packet.first >> LINE_SHIFT;
}

/* An access that joins a miss in flight, a prefetcher's too, goes no deeper. */
static void read_join(CacheLog *log, const Packet *packet) {
    if (is_between_caches(packet->command)) {
        OpenMiss *miss = find_miss(log, packet);
        if (miss && miss->missed_l2)
            miss->owner = 0;
    } else if (packet->is_fetch) {
        *miss_of(log->fetch_misses, log->replaced.line) = log->replaced;
    } else {
        log->access.leads = false;
    }
}

/* If the L2 gets its answer and no other cache was asked, it is the last. */
static void read_response(CacheLog *log, const Packet *packet, const char *cache) {
    const OpenMiss *miss = find_miss(log, packet);
    log->lacks_l3 = miss && miss->missed_l2 && is_l2(log, cache);
}

/* Lines that leave a cache are no one's access. */
static bool is_eviction(const char *command) {
    return scan_text(&command, "Writeback") || scan_text(&command, "CleanEvict") ||
           scan_text(&command, "WriteClean");
}

DeepMiss cache_log_read(CacheLog *log, const LogLine *line) {
    const char *at = line->message;
    Packet packet;
    if (scan_text(&at, "access for ") && parse_packet(at, line->end, &packet)) {
        if (is_between_caches(at))
            return read_outer_access(log, &packet, line->object);
        if (!is_eviction(at))
            read_l1_access(log, packet, line->tick);
    } else if (scan_text(&at, "handleTimingReqMiss coalescing MSHR for ") &&
               parse_packet(at, line->end, &packet)) {
        read_join(log, &packet);
    } else if (!log->has_l3 && !log->lacks_l3 && scan_text(&at, "recvTimingResp: Handling ") &&
               parse_packet(at, line->end, &packet)) {
        read_response(log, &packet, line->object);
    }
    return (DeepMiss){0};
}

Level cache_log_claim(CacheLog *log, uint64_t sequence) {
    Level level = log->access.level;
    if (level && log->access.leads)
        *miss_of(log->data_misses, log->access.line) =
            (OpenMiss){log->access.line, sequence, false};
    log->has_data |= level != LEVEL_NONE;
    log->access.level = LEVEL_NONE;
    return level;
}

/* The log's addresses are physical, but agree with the pc within a page. */
static unsigned line_in_page(uint64_t address) {
    return address % PAGE_BYTES >> LINE_SHIFT;
}

/* Fetch waits for one line at a time, so a micro-op came from the last one asked for: its own, or
 * the next, if the instruction lies across both. */
Level cache_log_fetch_level(CacheLog *log, uint64_t pc, uint64_t tick) {
    Level level = LEVEL_L1;
    for (; log->fetches_taken < log->fetches_added; log->fetches_taken++) {
        const LineFetch *fetch = fetch_of(log, log->fetches_taken + 1);
        if (fetch->tick >= tick)
            break;
        unsigned line = fetch->page_offset >> LINE_SHIFT;
        if (line == line_in_page(pc) || line == line_in_page(pc + MAX_INSN_BYTES - 1))
            level = fetch->level;
    }
    return level;
}
