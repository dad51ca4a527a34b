#include "uarch/memory/level.h"

#include <stdlib.h>
#include <string.h>

/* With no MSHR, no target or no write buffer left, a level refuses everything, even hits. */
static void update_blocked(CacheLevel *level) {
    bool was_blocked = level->blocked;
    level->blocked = !level->free || level->out_of_targets ||
                     level->eviction_count >= level->spec->write_buffers;
    if (level->blocked && event_pending(&level->retry))
        event_cancel(level->events, &level->retry);
    else if (was_blocked && !level->blocked && level->owes_retry)
        event_schedule(level->events, &level->retry, level->events->now + 1);
}

static void send_retry(void *owner) {
    CacheLevel *level = owner;
    level->owes_retry = false;
    level->upstream.retry(level->upstream.owner);
}

static void remove_eviction(CacheLevel *level, Eviction *eviction) {
    const Eviction *end = level->evictions + --level->eviction_count;
    for (; eviction < end; eviction++)
        eviction[0] = eviction[1];
}

static void queue_unsent(CacheLevel *level, Mshr *mshr, Tick ready) {
    Mshr **link = &level->unsent;
    while (*link && (*link)->ready <= ready)
        link = &(*link)->next;
    mshr->ready = ready;
    mshr->sent = false;
    mshr->next = *link;
    *link = mshr;
}

static Mshr *allocate_mshr(CacheLevel *level, const Packet *packet, Tick ready) {
    Mshr *mshr = level->free;
    level->free = mshr->next;
    level->awaited_count++;
    mshr->line = packet->line;
    mshr->chain = level->awaited[packet->line % MSHR_CHAINS];
    level->awaited[packet->line % MSHR_CHAINS] = mshr;
    mshr->order = level->order++;
    mshr->target_count = 0;
    mshr_add_target(level, mshr, packet);
    queue_unsent(level, mshr, ready);
    if (level->below)
        tags_expect(&level->below->tags, packet->line);
    return mshr;
}

static void free_mshr(CacheLevel *level, Mshr *mshr) {
    Mshr **link = &level->awaited[mshr->line % MSHR_CHAINS];
    while (*link != mshr)
        link = &(*link)->chain;
    *link = mshr->chain;
    level->awaited_count--;
    mshr->next = level->free;
    level->free = mshr;
}

static void take_miss(CacheLevel *level, Packet *packet, Place place, Tick answered,
                      Tick forwarded) {
    Mshr *mshr = level->absent ? NULL : level_find_mshr(level, packet->line);
    if (kind_evicts(packet->kind)) {
        if (!mshr)
            level_buffer_eviction(level, packet, forwarded);
        return;
    }
    if (packet->kind == PACKET_SOFTWARE_PREFETCH) {
        /* It is answered now, and goes on as a request by no instruction. */
        packet->misses = 1;
        packet->source = level->source;
        level->upstream.respond(level->upstream.owner, packet, answered);
        packet->pc = packet->address = 0;
        if (mshr || level->absent)
            return;
    }
    if (mshr) {
        mshr_add_target(level, mshr, packet);
        if (mshr->target_count >= level->spec->targets)
            level->out_of_targets = mshr;
        return;
    }
    if (place != NOWHERE) /* loads must not pass the store that waits for it */
        level->tags.blocks[place].state &= ~BLOCK_READABLE;
    allocate_mshr(level, packet, forwarded);
    if (!level->absent)
        sender_schedule(level->events, &level->sender, forwarded);
    else if (!level->sender.refused) /* within this tick, as the CPU's own port would */
        event_schedule(level->events, &level->sender.event, level->events->now);
}

/* gem5 adds the whole wait for a line that is still arriving, if that is the longer of the two. */
static Tick read_latency(const CacheLevel *level, const Block *block, Tick header_delay,
                         Tick paid) {
    Tick latency = paid + level->read_time;
    Tick wait = block->ready - level->events->now - header_delay;
    return wait > latency ? latency + clock_round_up(&level->clock, wait) : latency;
}

/* A clean eviction adds nothing to one that waits, and a dirty one replaces it. */
static bool merge_eviction(CacheLevel *level, const Packet *packet) {
    Eviction *waiting = level_find_eviction(level, packet->line);
    if (waiting && packet->kind == PACKET_WRITEBACK_DIRTY)
        remove_eviction(level, waiting);
    return waiting && packet->kind != PACKET_WRITEBACK_DIRTY;
}

bool level_receive_request(void *owner, Packet *packet) {
    CacheLevel *level = owner;
    if (level->blocked || level->owes_retry) {
        level->owes_retry = true;
        return false;
    }
    if (kind_evicts(packet->kind) && merge_eviction(level, packet))
        return true;
    Tick edge = clock_edge(&level->clock, level->events->now);
    Tick header_delay = packet->header_delay;
    Tick paid = clock_round_up(&level->clock, header_delay);
    Tick latency = paid + level->tag_time;
    Place place;
    packet->header_delay = 0;
    bool hit = level_access(level, packet, &place, edge + latency + level->tag_time);
    if (level->prefetcher_count)
        level_notify(level, packet, place, !hit);
    Block *block = place == NOWHERE ? NULL : &level->tags.blocks[place];
    if (!hit) {
        take_miss(level, packet, place, edge + latency, edge + level->tag_time + header_delay);
    } else if (!kind_evicts(packet->kind)) {
        if (kind_reads(packet->kind))
            latency =
                block ? read_latency(level, block, header_delay, paid) : paid + level->read_time;
        level->upstream.respond(level->upstream.owner, packet, edge + latency);
    } else if (block && kind_carries_data(packet->kind)) {
        block->ready =
            edge + level->fill_time + header_delay + later(level->tag_time, packet->payload_delay);
    }
    update_blocked(level);
    level_wake_prefetches(level);
    return true;
}

static bool may_prefetch(const CacheLevel *level) {
    return level->awaited_count < level->spec->mshrs - 1 - level->spec->demand_reserve &&
           !level->blocked;
}

static unsigned offset_in_line(const CacheLevel *level, const Packet *packet) {
    return packet->address & ((1U << level->line_shift) - 1);
}

/* The first target's bytes come first; a target of the CPU that starts elsewhere waits for all. */
static void respond_to_targets(CacheLevel *level, const Mshr *mshr, int count, Tick edge,
                               Tick payload_delay) {
    for (int i = 0; i < count; i++) {
        const Packet *target = &mshr->targets[i];
        if (target->kind <= PACKET_HARDWARE_PREFETCH)
            continue;
        bool waits = !level->above[0] &&
                     offset_in_line(level, target) != offset_in_line(level, mshr->targets);
        level->upstream.respond(level->upstream.owner, target,
                                edge + level->response_time + (waits ? payload_delay : 0));
    }
}

/* Targets that the response could not serve ask again. */
static void ask_again(CacheLevel *level, Mshr *mshr, int served, Tick when) {
    int count = mshr->target_count;
    mshr->target_count = 0;
    for (int i = served; i < count; i++)
        mshr_add_target(level, mshr, &mshr->targets[i]);
    Place place = tags_find(&level->tags, mshr->line);
    if (place != NOWHERE)
        level->tags.blocks[place].state &= ~BLOCK_READABLE;
    queue_unsent(level, mshr, level->events->now);
    sender_schedule(level->events, &level->sender, when);
}

bool level_receive_response(void *owner, Packet *packet) {
    CacheLevel *level = owner;
    Mshr *mshr = &level->mshrs[packet->token];
    Tick edge = clock_edge(&level->clock, level->events->now);
    if (level->out_of_targets == mshr)
        level->out_of_targets = NULL;
    int served = level_fill(level, mshr, packet, edge + level->tag_time);
    respond_to_targets(level, mshr, served, edge, packet->payload_delay);
    if (served < mshr->target_count)
        ask_again(level, mshr, served, edge + packet->payload_delay);
    else
        free_mshr(level, mshr);
    update_blocked(level);
    if (may_prefetch(level))
        level_wake_prefetches(level);
    return true;
}

static bool send(CacheLevel *level, Packet *packet) {
    uint32_t port = level->route ? level->route(level->router, packet->line) : 0;
    return crossbar_send(level->crossbar, (int)port, &level->sender, packet);
}

static void send_eviction(CacheLevel *level, Eviction *eviction) {
    Packet packet = {.line = eviction->line,
                     .size = (uint16_t)(1 << level->line_shift),
                     .kind = eviction->kind,
                     .port = level->port,
                     .shared = eviction->shared};
    packet.dropped = packet.kind != PACKET_WRITEBACK_DIRTY && level->beside &&
                     level_holds(level->beside, packet.line);
    if (send(level, &packet))
        remove_eviction(level, eviction);
}

/* A line that both L1s want is shared, and a write takes it from the other. */
static void send_miss(CacheLevel *level, Mshr *mshr) {
    Packet packet;
    level_miss_packet(level, mshr, &packet);
    packet.token = (uint32_t)(mshr - level->mshrs);
    CacheLevel *other = level->beside;
    Place copy = other ? tags_find(&other->tags, packet.line) : NOWHERE;
    bool takes = kind_needs_writable(packet.kind) || packet.kind == PACKET_FLUSH;
    if (copy != NOWHERE) {
        packet.header_delay = (int32_t)other->tag_time;
        packet.shared |= !takes;
    }
    if (!send(level, &packet))
        return;
    Mshr **link = &level->unsent;
    while (*link != mshr)
        link = &(*link)->next;
    *link = mshr->next;
    mshr->sent = true;
    if (copy != NOWHERE && takes)
        level_invalidate(other, copy);
    else if (copy != NOWHERE)
        other->tags.blocks[copy].state &= ~BLOCK_WRITABLE;
}

/* Misses go before evictions unless the write buffer is full, and prefetches when neither is ready.
 * A miss and an eviction of one line keep their order. */
static void send_next(void *owner) {
    CacheLevel *level = owner;
    Tick now = level->events->now;
    Mshr *miss = level->unsent && level->unsent->ready <= now ? level->unsent : NULL;
    Eviction *eviction =
        level->eviction_count && level->evictions->ready <= now ? level->evictions : NULL;
    Packet prefetch;
    if (eviction && (!miss || level->eviction_count >= level->spec->write_buffers)) {
        miss = level->unsent ? level_find_mshr(level, eviction->line) : NULL;
        if (miss && !miss->sent && miss->order < eviction->order)
            eviction = NULL;
    } else if (miss) {
        eviction = level_find_eviction(level, miss->line);
    } else if (level->prefetcher_count && may_prefetch(level) &&
               level_next_prefetch(level, now, &prefetch)) {
        miss = allocate_mshr(level, &prefetch, now);
    }
    if (eviction)
        send_eviction(level, eviction);
    else if (miss)
        send_miss(level, miss);
    update_blocked(level);

    Tick next = may_prefetch(level) ? level->prefetch_ready : TICK_NEVER;
    if (level->unsent)
        next = earlier(next, level->unsent->ready);
    if (level->eviction_count)
        next = earlier(next, level->evictions->ready);
    sender_schedule(level->events, &level->sender, next);
}

static bool has_line(void *owner, uint32_t line) {
    const CacheLevel *level = owner;
    return tags_find(&level->tags, line) != NOWHERE || level_find_mshr(level, line);
}

static uint32_t translate_line(void *owner, uint64_t line) {
    const CacheLevel *level = owner;
    return level_translate(level, line << level->line_shift);
}

static bool init_prefetchers(CacheLevel *level, Error *error) {
    PrefetchHost host = {level, has_line, translate_line, level->line_shift, level->clock.period};
    level->prefetch_ready = TICK_NEVER;
    level->prefetchers = allocate(MAX_PREFETCHERS, sizeof *level->prefetchers, error);
    if (!level->prefetchers)
        return false;
    for (int i = 0; i < level->spec->prefetcher_count; i++) {
        level->prefetcher_count++;
        if (!prefetch_unit_init(&level->prefetchers[i], &level->spec->prefetchers[i], host, error))
            return false;
        level->hears_hits |= prefetch_unit_hears_hits(&level->prefetchers[i]);
    }
    return true;
}

static bool init_queues(CacheLevel *level, Error *error) {
    size_t count = (size_t)level->spec->mshrs;
    size_t room = (size_t)level->spec->targets + 1; /* gem5 checks the limit from the second on */
    level->eviction_room = level->spec->write_buffers + level->spec->mshrs;
    if (!(level->mshrs = allocate(count, sizeof *level->mshrs, error)) ||
        !(level->mshrs->targets = allocate(count * room, sizeof(Packet), error)) ||

        !(level->evictions = allocate((size_t)level->eviction_room, sizeof(Eviction), error)))
        return false;
    for (size_t i = 1; i < count; i++) {
        level->mshrs[i].targets = level->mshrs[i - 1].targets + room;
        level->mshrs[i - 1].next = &level->mshrs[i];
    }
    level->free = level->mshrs;
    return true;
}

bool level_init(CacheLevel *level, Error *error) {
    const CacheSpec *spec = level->spec;
    Tick period = level->clock.period = spec->clock;
    level->tag_time = spec->tag_latency * period;
    level->fill_time = spec->data_latency * period;
    level->read_time = spec->sequential ? level->tag_time + level->fill_time
                                        : later(level->tag_time, level->fill_time);
    level->response_time = spec->response_latency * period;
    level->retry = event_for(send_retry, level);
    level->sender.event = event_for(send_next, level);
    return tags_init(&level->tags, spec->size >> level->line_shift, spec->assoc, &spec->policy,
                     error) &&
           init_queues(level, error) && init_prefetchers(level, error);
}

void level_release(CacheLevel *level) {
    for (int i = 0; i < level->prefetcher_count; i++)
        prefetch_unit_release(&level->prefetchers[i]);
    free(level->prefetchers);
    if (level->mshrs)
        free(level->mshrs->targets);
    free(level->mshrs);

    free(level->evictions);
    tags_release(&level->tags);
}
