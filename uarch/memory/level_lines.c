#include "uarch/memory/level.h"
#include "uarch/memory/requests.h"

bool level_holds(const CacheLevel *level, LineNumber line) {
    if (level->absent)
        return false;
    if (tags_find(&level->tags, line) != NOWHERE || level_find_eviction(level, line))
        return true;
    const Mshr *mshr = level_find_mshr(level, line);
    return (mshr && mshr->sent) || level_held_above(level, line);
}

bool level_held_above(const CacheLevel *level, LineNumber line) {
    for (int port = UPPER_PORTS - 1; port >= 0; port--)
        if (level->above[port] && level_holds(level->above[port], line))
            return true;
    return false;
}

static void tell_of_eviction(CacheLevel *level, LineNumber line) {
    for (int i = 0; i < level->prefetcher_count; i++)
        if (level->prefetchers[i].functions->evicted)
            level->prefetchers[i].functions->evicted(&level->prefetchers[i].state, line);
}

void level_invalidate(CacheLevel *level, Place place) {
    tell_of_eviction(level, tags_line(&level->tags, place));
    tags_invalidate(&level->tags, place);
}

void level_buffer_eviction(CacheLevel *level, const Packet *packet, Tick ready) {
    if (RARELY(level->eviction_count == level->eviction_room))
        return; /* gem5 would stop here; the room is for an eviction by every MSHR while blocked */
    if (level->below)
        tags_expect(&level->below->tags, packet->line);
    int at = level->eviction_count++;
    for (; at && level->evictions[at - 1].ready > ready; at--)
        level->evictions[at] = level->evictions[at - 1];
    level->evictions[at] =
        (Eviction){ready, level->order++, packet->line, packet->kind, packet->shared};
    sender_schedule(level->events, &level->sender, ready);
}

/* The next level hears of every line that leaves, unless it is clean and a level above has it. */
static void send_eviction(CacheLevel *level, LineNumber line, unsigned state, Tick when) {
    bool dirty = state & BLOCK_DIRTY;
    bool nobody_listens = when == UNTIMED_TICK && !level->below;
    if (nobody_listens || (!dirty && level_held_above(level, line)))
        return;
    Packet packet = {.line = line, .shared = !(state & BLOCK_WRITABLE)};
    packet.kind = dirty                          ? PACKET_WRITEBACK_DIRTY
                  : level->spec->writeback_clean ? PACKET_WRITEBACK_CLEAN
                                                 : PACKET_CLEAN_EVICT;
    if (when == UNTIMED_TICK)
        level_warm(level->below, &packet);
    else
        level_buffer_eviction(level, &packet, when);
}

static Place allocate_line(CacheLevel *level, LineNumber line, Tick evicted) {
    Tags *tags = &level->tags;
    Place place = tags_victim(tags, line);
    if (tags->blocks[place].valid) {
        LineNumber victim = tags_line(tags, place);
        level_invalidate(level, place);
        send_eviction(level, victim, tags->blocks[place].state, evicted);
    }
    tags_insert(tags, line, place);
    return place;
}

static bool from_cache(const Packet *packet) {
    return packet->kind >= PACKET_READ_SHARED && packet->kind != PACKET_WRITE;
}

static bool can_serve(const Block *block, const Packet *packet) {
    return block->state & (kind_needs_writable(packet->kind) ? BLOCK_WRITABLE : BLOCK_READABLE);
}

/* A dirty line moves up with its duty to be written back, unless the request waited in an MSHR. */
static void serve(Block *block, Packet *packet, bool waited) {
    bool dirty = block->state & BLOCK_DIRTY;
    if (packet->kind == PACKET_WRITE)
        block->state |= BLOCK_DIRTY;
    if (packet->kind == PACKET_READ_CLEAN)
        packet->shared = true;
    if (packet->kind == PACKET_READ_SHARED)
        packet->shared |= !(block->state & BLOCK_WRITABLE) || (dirty && waited);
    if (dirty && from_cache(packet) && !packet->shared) {
        packet->dirty = true;
        block->state &= ~BLOCK_DIRTY;
    }
    if (!packet->wrong_path && packet->kind != PACKET_HARDWARE_PREFETCH) {
        packet->origin = block->origin;
        block->origin = 0;
    }
}

/* An exclusive level gives up a clean line that a level above has taken. */
static bool gives_up(const CacheLevel *level, const Block *block, const Packet *packet) {
    return packet->kind == PACKET_CLAIM || (level->spec->clusivity == MOSTLY_EXCLUSIVE &&
                                            from_cache(packet) && !(block->state & BLOCK_DIRTY));
}

static bool take_eviction(CacheLevel *level, const Packet *packet, Place *place, Tick evicted) {
    if (packet->kind == PACKET_CLEAN_EVICT)
        return *place != NOWHERE;
    if (packet->kind == PACKET_WRITEBACK_CLEAN && level_find_mshr(level, packet->line))
        return true;
    if (*place == NOWHERE) {
        *place = allocate_line(level, packet->line, evicted);
        level->tags.blocks[*place].state = BLOCK_READABLE;
    }
    level->tags.blocks[*place].state |= (packet->kind == PACKET_WRITEBACK_DIRTY ? BLOCK_DIRTY : 0) |
                                        (packet->shared ? 0 : BLOCK_WRITABLE);
    return true;
}

bool level_access(CacheLevel *level, Packet *packet, Place *place, Tick evicted) {
    Tags *tags = &level->tags;
    *place = tags_find(tags, packet->line);
    packet->margins[0] = *place == NOWHERE ? tags_miss_margin(tags, packet->line)
                                           : tags_touch(tags, packet->line, *place);
    if (kind_evicts(packet->kind))
        return take_eviction(level, packet, place, evicted);
    if (*place == NOWHERE || kind_maintains(packet->kind) ||
        !can_serve(&tags->blocks[*place], packet))
        return false;
    packet->source = level->source;
    serve(&tags->blocks[*place], packet, false);
    if (gives_up(level, &tags->blocks[*place], packet)) {
        level_invalidate(level, *place);
        *place = NOWHERE; /* so, as in gem5, an exclusive level's prefetcher never hears of a use */
    }
    return true;
}

void level_note_prefetches(CacheLevel *level) {
    level->prefetch_ready = TICK_NEVER;
    for (int i = 0; i < level->prefetcher_count; i++)
        level->prefetch_ready =
            earlier(level->prefetch_ready, prefetch_unit_ready(&level->prefetchers[i]));
}

void level_notify(CacheLevel *level, const Packet *packet, Place place, bool miss) {
    int fetched_by = place == NOWHERE ? 0 : level->tags.blocks[place].prefetcher;
    if (fetched_by && !miss)
        level->tags.blocks[place].prefetcher = 0;
    bool silent = packet->kind == PACKET_SOFTWARE_PREFETCH || kind_maintains(packet->kind) ||
                  packet->kind >= PACKET_WRITEBACK_CLEAN;
    if (silent || !(miss || fetched_by || level->hears_hits))
        return;
    Tick now = level->events->now;
    uint64_t offset = packet->address & ((1U << level->line_shift) - 1);
    CacheEvent event = {.access = {.address = (uint64_t)packet->line << level->line_shift | offset,
                                   .pc = packet->pc,
                                   .cycle = now / level->clock.period + *level->warm_cycles,
                                   .requestor = packet->requestor,
                                   .miss = miss},
                        .virtual_address = packet->address,
                        .now = now,
                        .fetch = packet->fetch,
                        .reads = kind_reads(packet->kind),
                        .invalidates =
                            packet->kind == PACKET_UPGRADE || packet->kind == PACKET_CLAIM};
    for (int i = 0; i < level->prefetcher_count; i++) {
        event.first_use = fetched_by == i + 1;
        prefetch_unit_hear(&level->prefetchers[i], &event);
    }
    level_note_prefetches(level);
}

bool level_next_prefetch(CacheLevel *level, Tick by, Packet *packet) {
    /* Several take turns. One alone sends its oldest whenever it is asked, ready or not. */
    int count = level->prefetcher_count;
    int turn = level->prefetcher_turn =
        level->prefetcher_turn + 1 < count ? level->prefetcher_turn + 1 : 0;
    if (level->prefetch_ready > (count > 1 ? by : TICK_NEVER - 1))
        return false;
    while (count > 1 && prefetch_unit_ready(&level->prefetchers[turn]) > by)
        turn = turn + 1 < count ? turn + 1 : 0;
    PrefetchUnit *unit = &level->prefetchers[turn];
    Prefetch prefetch = prefetch_unit_take(unit, level->events->now);
    level_note_prefetches(level);
    if (tags_find(&level->tags, prefetch.line) != NOWHERE ||
        level_find_mshr(level, prefetch.line) || level_find_eviction(level, prefetch.line) ||
        level_held_above(level, prefetch.line))
        return false;
    bool fetch = unit->functions->follow;
    uint64_t address = fetch ? prefetch.named << level->line_shift : 0;
    *packet = (Packet){.pc = fetch ? address : prefetch.cause,
                       .address = address,
                       .line = prefetch.line,
                       .kind = PACKET_HARDWARE_PREFETCH,
                       .requestor = (uint8_t)(level->first_requestor + turn),
                       .fetch = fetch};
    return true;
}

/* A bit for each 64th of the line that the store covers. */
static uint64_t parts_written(const CacheLevel *level, const Packet *store) {
    unsigned offset = store->address & ((1U << level->line_shift) - 1);
    unsigned first = offset * 64 >> level->line_shift;
    unsigned end = (offset + store->size) * 64 >> level->line_shift;
    return end - first >= 64 ? UINT64_MAX : (((uint64_t)1 << (end - first)) - 1) << first;
}

void mshr_add_target(const CacheLevel *level, Mshr *mshr, const Packet *packet) {
    if (!mshr->target_count) {
        mshr->written = 0;
        mshr->merges = true;
    }
    mshr->merges &= packet->kind == PACKET_WRITE;
    if (mshr->merges)
        mshr->written |= parts_written(level, packet);
    mshr->targets[mshr->target_count++] = *packet;
}

void level_miss_packet(CacheLevel *level, Mshr *mshr, Packet *packet) {
    const Packet *first = mshr->targets;
    *packet = (Packet){.pc = first->pc,
                       .address = first->address,
                       .line = first->line,
                       .size = level->absent ? first->size : (uint16_t)(1 << level->line_shift),
                       .kind = first->kind,
                       .port = level->port,
                       .requestor = first->requestor,
                       .fetch = first->fetch,
                       .wrong_path = true, /* only the L1s mark lines as unused */
                       .dirty = first->dirty};
    bool needs_writable = false;
    for (int i = 0; i < mshr->target_count && !kind_maintains(mshr->targets[i].kind); i++)
        needs_writable |= kind_needs_writable(mshr->targets[i].kind);
    Place place = needs_writable || kind_maintains(first->kind)
                      ? tags_find(&level->tags, first->line)
                      : NOWHERE;
    mshr->passes_on = level->absent || kind_maintains(first->kind) || first->kind == PACKET_CLAIM ||
                      (first->kind == PACKET_UPGRADE && place == NOWHERE);
    if (mshr->passes_on) {
        packet->dirty |= place != NOWHERE && (level->tags.blocks[place].state & BLOCK_DIRTY);
    } else if (mshr->written == UINT64_MAX) {
        packet->kind = PACKET_CLAIM;
    } else if (needs_writable) {
        packet->kind = place == NOWHERE ? PACKET_READ_EXCLUSIVE : PACKET_UPGRADE;
    } else {
        bool clean = level->spec->read_only || level->spec->clusivity == MOSTLY_EXCLUSIVE;
        packet->kind = clean ? PACKET_READ_CLEAN : PACKET_READ_SHARED;
        packet->shared = first->shared;
    }
}

/* Only the request that began a miss learns how far it went. */
static void pass_up(const Packet *response, Packet *target, bool first) {
    target->misses = 1 + (first ? response->misses : 0);
    target->source = response->source;
    target->margins[1] = response->margins[0];
}

static void finish_passing_on(CacheLevel *level, Packet *target, const Packet *response) {
    pass_up(response, target, true);
    target->shared = response->shared;
    target->dirty = response->dirty;
    target->origin = level->absent && !target->wrong_path ? response->source : 0;
    Place place = tags_find(&level->tags, target->line);
    if (place != NOWHERE && target->kind == PACKET_CLEAN)
        level->tags.blocks[place].state =
            (level->tags.blocks[place].state & ~BLOCK_DIRTY) | BLOCK_READABLE;
    else if (place != NOWHERE)
        level_invalidate(level, place);
}

static bool allocates(const CacheLevel *level, const Mshr *mshr) {
    for (int i = 0; i < mshr->target_count; i++)
        if (level->spec->clusivity == MOSTLY_INCLUSIVE || !from_cache(&mshr->targets[i]))
            return true;
    return false;
}

int level_fill(CacheLevel *level, Mshr *mshr, const Packet *response, Tick evicted) {
    Packet *targets = mshr->targets;
    if (mshr->passes_on) {
        finish_passing_on(level, targets, response);
        return 1;
    }
    Place place = tags_find(&level->tags, response->line);
    if (place == NOWHERE && allocates(level, mshr))
        place = allocate_line(level, response->line, evicted);
    Block in_transit = {0};
    Block *block = place == NOWHERE ? &in_transit : &level->tags.blocks[place];
    block->state |= BLOCK_READABLE;
    if (!response->shared)
        block->state |= BLOCK_WRITABLE | (response->dirty ? BLOCK_DIRTY : 0);
    if (evicted != UNTIMED_TICK)
        block->ready = clock_edge(&level->clock, level->events->now) + level->fill_time +
                       response->payload_delay;
    if (kind_reads(response->kind) || response->kind == PACKET_CLAIM)
        block->origin = response->source;

    int served = 0;
    for (; served < mshr->target_count; served++) {
        Packet *target = &targets[served];
        if (kind_maintains(target->kind) || !can_serve(block, target))
            break;
        pass_up(response, target, !served);
        serve(block, target, true);
    }
    if (mshr->target_count == 1 && targets->kind == PACKET_HARDWARE_PREFETCH)
        block->prefetcher = (uint8_t)(targets->requestor - level->first_requestor + 1);
    bool given_up = gives_up(level, block, &targets[served - 1]);
    if (place != NOWHERE && given_up)
        level_invalidate(level, place);
    else if (place == NOWHERE && !given_up)
        send_eviction(level, response->line, block->state, evicted);
    return served;
}

static void warm_miss(CacheLevel *level, Packet *packet) {
    Mshr mshr = {.targets = packet};
    mshr_add_target(level, &mshr, packet);
    Packet miss;
    level_miss_packet(level, &mshr, &miss);
    miss.source = SOURCE_MEMORY;
    if (level->below)
        level_warm(level->below, &miss);
    level_fill(level, &mshr, &miss, UNTIMED_TICK);
}

void level_warm(CacheLevel *level, Packet *packet) {
    Place place;
    bool hit = level_access(level, packet, &place, UNTIMED_TICK);
    if (level->prefetcher_count)
        level_notify(level, packet, place, !hit);
    if (!hit && !kind_evicts(packet->kind))
        warm_miss(level, packet);
    else if (!hit && level->below)
        level_warm(level->below, packet);
    for (Packet prefetch; level->prefetch_ready != TICK_NEVER;)
        if (level_next_prefetch(level, TICK_NEVER - 1, &prefetch))
            warm_miss(level, &prefetch);
}
