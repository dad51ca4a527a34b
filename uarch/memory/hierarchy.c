#include "uarch/memory/hierarchy.h"

#include "uarch/memory/memory_system.h"

/* About as many cycles pass between accesses, which is all that a prefetcher's timers need. */
enum { CYCLES_PER_WARM_ACCESS = 2 };

static void show_next_cycle(MemorySystem *system) {
    Tick first = system->events.first->when;
    if (first == system->first_event)
        return;
    system->first_event = first;
    system->shown.next_cycle =
        first == TICK_NEVER ? CYCLE_NEVER : (first + system->period - 1) / system->period;
}

static void show_state(MemorySystem *system) {
    for (int port = 0; port < PORT_COUNT; port++)
        system->shown.blocked[port] =
            system->levels[port].blocked || system->levels[port].owes_retry;
    show_next_cycle(system);
}

/* The first response that is due on an edge has it, and the others slip past. */
static void claim_edge(CpuPort *port, Answer *answer, Cycle cycle) {
    Cycle *taken = &port->edges_taken[(uint64_t)cycle % EDGES_REMEMBERED];
    answer->early = *taken == cycle;
    answer->cycle = cycle + answer->early;
    *taken = cycle;
}

static uint8_t misses_in_flight(const CacheLevel *l1) {
    return l1->awaited_count ? (uint8_t)(255 * l1->awaited_count / l1->spec->mshrs) : 0;
}

static void count_misses(Answer *answer, int misses) {
    answer->level = (uint8_t)MIN(LEVEL_L1 + misses, LEVEL_MEMORY);
    answer->l3_miss = misses > 2;
}

static void answer_cpu(void *owner, const Packet *packet, Tick when) {
    CpuPort *port = owner;
    MemorySystem *system = port->system;
    Answer *answer =
        port->at_once ? port->at_once : &system->shown.answers[system->shown.answers_given++];
    port->at_once = NULL;

    *answer = (Answer){.token = packet->token,
                       .port = port->l1->port,

                       .source = packet->source,
                       .demand = MAX(packet->origin, SOURCE_L1),
                       .l1_margin = packet->margins[0],
                       .l2_margin = packet->margins[1],
                       .misses_in_flight = misses_in_flight(port->l1)};
    count_misses(answer, packet->misses - port->l1->absent);
    if (!packet->misses && packet->origin)
        answer->guessed_line = packet->origin == SOURCE_L2 ? 128 : 255;
    when = later(when, system->events.now + 1);
    answer->cycle = when / system->period + 1;
    answer->early = true;
    if (when % system->period == 0)
        claim_edge(port, answer, answer->cycle - 1);
}

static void retry_cpu(void *owner) {
    (void)owner; /* it watches `blocked` */
}

Hierarchy *hierarchy_create(const Design *design, Error *error) {
    MemorySystem *system = memory_system_create(design, error);
    if (!system)
        return NULL;
    for (CpuPort *port = system->ports; port < system->ports + PORT_COUNT; port++)
        port->l1->upstream = (Upstream){port, answer_cpu, retry_cpu};
    return &system->shown;
}

void hierarchy_free(Hierarchy *hierarchy) {
    memory_system_free(system_of(hierarchy));
}

void hierarchy_run_events(Hierarchy *hierarchy, Cycle cycle) {
    MemorySystem *system = system_of(hierarchy);
    if (hierarchy->answers_taken == hierarchy->answers_given)
        hierarchy->answers_taken = hierarchy->answers_given = 0;
    events_run_until(&system->events, cycle * system->period);
    show_state(system);
}

static Packet packet_for(const MemoryRequest *request, Port port, LineNumber line) {
    static const uint8_t kinds[] = {[REQUEST_FETCH] = PACKET_READ,
                                    [REQUEST_LOAD] = PACKET_READ,
                                    [REQUEST_STORE] = PACKET_WRITE,
                                    [REQUEST_PREFETCH] = PACKET_SOFTWARE_PREFETCH,
                                    [REQUEST_CLEAN] = PACKET_CLEAN,
                                    [REQUEST_INVALIDATE] = PACKET_FLUSH,
                                    [REQUEST_CLEAN_INVALIDATE] = PACKET_FLUSH};
    return (Packet){.pc = request->pc,
                    .address = request->address,
                    .line = line,
                    .token = request->token,
                    .size = request->size,
                    .kind = kinds[request->kind],
                    .requestor = (uint8_t)port,
                    .fetch = request->kind == REQUEST_FETCH,
                    .wrong_path = request->wrong_path};
}

/* The common case: a hit that changes nothing but the line's age and whether it is dirty. */
ALWAYS_INLINE Place plain_hit(const CacheLevel *l1, LineNumber line, unsigned kind) {
    Place place = tags_find(&l1->tags, line);
    if (RARELY(place == NOWHERE))
        return NOWHERE;
    const Block *block = &l1->tags.blocks[place];
    unsigned needed = kind == REQUEST_STORE ? BLOCK_WRITABLE : BLOCK_READABLE;
    bool plain = (block->state & needed) && !(block->prefetcher | block->origin | l1->hears_hits) &&
                 kind <= REQUEST_STORE;
    return plain ? place : NOWHERE;
}

static void foresee_level(const CacheLevel *l1, LineNumber line, Answer *answer) {
    int misses = !l1->absent;
    bool began_miss = l1->absent || level_find_mshr(l1, line)->target_count == 1;
    for (const CacheLevel *level = l1->below; level && began_miss; level = level->below) {
        if (tags_find(&level->tags, line) != NOWHERE)
            break;
        misses++;
        began_miss = !level_find_mshr(level, line);
    }
    count_misses(answer, misses);
}

NEVER_INLINE Sent send_slowly(MemorySystem *system, Port side, const MemoryRequest *request,
                              LineNumber line, Answer *answer) {
    CpuPort *port = &system->ports[side];
    Packet packet = packet_for(request, side, line);
    port->at_once = answer;
    bool taken = level_receive_request(port->l1, &packet);
    Sent sent = !taken ? SENT_REFUSED : port->at_once ? SENT_PENDING : SENT_ANSWERED;
    port->at_once = NULL;
    if (sent == SENT_PENDING && request->kind >= REQUEST_STORE)
        foresee_level(port->l1, line, answer);
    if (port->l1->absent)
        events_run_until(&system->events, system->events.now);
    show_state(system);
    return sent;
}

Sent hierarchy_send(Hierarchy *hierarchy, Port side, const MemoryRequest *request, Cycle cycle,
                    Answer *answer) {
    MemorySystem *system = system_of(hierarchy);
    CpuPort *port = &system->ports[side];
    CacheLevel *l1 = port->l1;
    LineNumber line = level_translate(l1, request->address);
    Tick now = system->events.now = cycle * system->period;
    Place place = plain_hit(l1, line, request->kind);
    if (RARELY(place == NOWHERE || hierarchy->blocked[side] || l1->tags.blocks[place].ready > now ||
               !port->read_cycles))
        return send_slowly(system, side, request, line, answer);

    bool writes = request->kind == REQUEST_STORE;
    l1->tags.blocks[place].state |= writes ? BLOCK_DIRTY : 0;
    *answer = (Answer){.token = request->token,
                       .port = (uint8_t)side,
                       .level = LEVEL_L1,
                       .source = SOURCE_L1,
                       .demand = SOURCE_L1,
                       .l1_margin = tags_touch(&l1->tags, line, place),
                       .misses_in_flight = misses_in_flight(l1)};
    claim_edge(port, answer, cycle + (writes ? port->write_cycles : port->read_cycles));
    if (RARELY(l1->prefetch_ready != TICK_NEVER)) {
        level_wake_prefetches(l1);
        show_next_cycle(system);
    }
    return SENT_ANSWERED;
}

bool hierarchy_warm_hit(Hierarchy *hierarchy, Port side, uint64_t address, RequestKind kind) {
    MemorySystem *system = system_of(hierarchy);
    CacheLevel *l1 = system->ports[side].l1;
    LineNumber line = level_translate(l1, address);
    Place place = plain_hit(l1, line, kind);
    if (RARELY(place == NOWHERE))
        return false;
    system->warm_cycles += CYCLES_PER_WARM_ACCESS;
    l1->tags.blocks[place].state |= kind == REQUEST_STORE ? BLOCK_DIRTY : 0;
    tags_touch(&l1->tags, line, place);
    return true;
}

LineSource hierarchy_warm(Hierarchy *hierarchy, Port side, const MemoryRequest *request) {
    if (hierarchy_warm_hit(hierarchy, side, request->address, request->kind))
        return SOURCE_L1;
    MemorySystem *system = system_of(hierarchy);
    CacheLevel *l1 = system->ports[side].l1;
    Packet packet = packet_for(request, side, level_translate(l1, request->address));
    /* Each level's tags may miss in the host's caches, and those waits can overlap. */
    for (const CacheLevel *level = l1->below; level; level = level->below)
        tags_expect(&level->tags, packet.line);
    system->warm_cycles += CYCLES_PER_WARM_ACCESS;
    level_warm(l1, &packet);
    return MAX(packet.origin, SOURCE_L1);
}

bool hierarchy_look_up_tlb(Hierarchy *hierarchy, Port side, uint64_t address) {
    return !cache_access(&system_of(hierarchy)->ports[side].tlb, address >> PAGE_SHIFT);
}

void hierarchy_add_fetch_target(Hierarchy *hierarchy, uint64_t id, uint64_t first, uint64_t last,
                                Cycle cycle) {
    MemorySystem *system = system_of(hierarchy);
    for (CacheLevel *level = &system->levels[CACHE_L1I]; level; level = level->below) {
        for (int i = 0; i < level->prefetcher_count; i++)
            prefetch_unit_add_target(&level->prefetchers[i], id, first, last,
                                     cycle * system->period);
        level_note_prefetches(level);
    }
}

void hierarchy_remove_fetch_target(Hierarchy *hierarchy, uint64_t id) {
    for (CacheLevel *level = &system_of(hierarchy)->levels[CACHE_L1I]; level;
         level = level->below) {
        if (level->prefetch_ready == TICK_NEVER)
            continue;
        for (int i = 0; i < level->prefetcher_count; i++)
            prefetch_unit_remove_target(&level->prefetchers[i], id);
        level_note_prefetches(level);
    }
}
