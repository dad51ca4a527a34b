#include "uarch/memory/memory_system.h"

#include <stdlib.h>

enum { UNCACHED_IN_FLIGHT = 64 };

_Static_assert(REQUESTORS >= PORT_COUNT + CACHE_IDS * MAX_PREFETCHERS, "each needs a number");

static void queue_response(void *owner, const Packet *packet, Tick when) {
    response_queue_add(owner, packet, when);
}

static void retry_crossbar(void *owner) {
    ResponseQueue *responses = owner;
    layer_retry(&responses->crossbar->requests[0]);
}

static bool add_level(MemorySystem *system, CacheId id, Error *error) {
    static const uint8_t sources[] = {SOURCE_L1, SOURCE_L1, SOURCE_L2, SOURCE_L3};
    Machine *machine = &system->machine;
    CacheLevel *level = &system->levels[id];
    *level = (CacheLevel){.events = &system->events,
                          .line_shift = __builtin_ctz((unsigned)machine->line_size),
                          .spec = &machine->caches[id],
                          .source = sources[id],
                          .port = id == CACHE_L1D,
                          .absent = !machine->caches[id].size,
                          .first_requestor = (uint8_t)(PORT_COUNT + id * MAX_PREFETCHERS),
                          .frames = &system->frames,
                          .warm_cycles = &system->warm_cycles};
    if (level->absent) /* one line that is never filled */
        *level->spec = (CacheSpec){.size = machine->line_size,
                                   .assoc = 1,
                                   .mshrs = UNCACHED_IN_FLIGHT,
                                   .targets = 1,
                                   .write_buffers = 1,
                                   .clock = machine->clock,
                                   .policy = plugin_defaults(plugin_at(PLUGIN_POLICY, 0))};
    if (!level_init(level, error))
        return false;
    for (int i = 0; id != CACHE_L1D && i < level->prefetcher_count; i++)
        system->shown.follows_fetch_targets |= level->prefetchers[i].functions->follow != NULL;
    return true;
}

/* Puts the levels of `upper`, of which the second may be NULL, above a crossbar. */
static bool add_crossbar(MemorySystem *system, BusId id, CacheLevel *const *upper, Error *error) {
    Crossbar *crossbar = &system->crossbars[id];
    uint32_t in_flight = (uint32_t)(upper[0]->spec->mshrs + (upper[1] ? upper[1]->spec->mshrs : 0));
    if (!crossbar_init(crossbar, &system->machine.buses[id], system->machine.line_size, in_flight,
                       &system->events, error))
        return false;
    for (int port = 0; port < UPPER_PORTS && upper[port]; port++) {
        upper[port]->crossbar = crossbar;
        upper[port]->beside = upper[1 - port];
        crossbar->responses[port].receive = level_receive_response;
        crossbar->responses[port].receiver = upper[port];
    }
    return true;
}

static bool add_outer_level(MemorySystem *system, CacheId id, CacheLevel **upper, Error *error) {
    BusId bus = id == CACHE_L2 ? BUS_L2 : BUS_L3;
    Crossbar *crossbar = &system->crossbars[bus];
    CacheLevel *level = &system->levels[id];
    if (!add_level(system, id, error) || !add_crossbar(system, bus, upper, error) ||
        !response_queue_init(&system->responses[id], crossbar, error))
        return false;
    level->upstream = (Upstream){&system->responses[id], queue_response, retry_crossbar};
    crossbar->requests[0].receive = level_receive_request;
    crossbar->requests[0].receiver = level;
    for (int port = 0; port < UPPER_PORTS && upper[port]; port++) {
        level->above[port] = upper[port];
        upper[port]->below = level;
    }
    upper[0] = level;
    upper[1] = NULL;
    return true;
}

static bool add_memory(MemorySystem *system, CacheLevel *const *upper, Error *error) {
    const DramSpec *spec = &system->machine.dram;
    system->controllers = allocate((size_t)spec->channels, sizeof *system->controllers, error);
    if (!system->controllers || !add_crossbar(system, BUS_MEMORY, upper, error))
        return false;
    system->crossbars[BUS_MEMORY].before_memory = true;
    for (int port = 0; port < UPPER_PORTS && upper[port] && spec->channels > 1; port++) {
        upper[port]->route = controller_route;
        upper[port]->router = system->controllers;
    }
    for (int channel = 0; channel < spec->channels; channel++)
        if (!controller_init(&system->controllers[channel], spec, &system->crossbars[BUS_MEMORY],
                             channel, error))
            return false;
    return true;
}

static bool add_port(MemorySystem *system, Port side, TlbShape tlb, Error *error) {
    CpuPort *port = &system->ports[side];
    CacheLevel *l1 = port->l1 = &system->levels[side];
    port->system = system;
    if (!add_level(system, side == PORT_FETCH ? CACHE_L1I : CACHE_L1D, error))
        return false;
    if (l1->clock.period == system->period && l1->tag_time) {
        port->read_cycles = l1->read_time / system->period;
        port->write_cycles = l1->tag_time / system->period;
    }
    system->shown.has_tlb[side] = tlb.entries;
    return !tlb.entries || cache_init(&port->tlb, tlb.entries, tlb.assoc, error);
}

static bool build(MemorySystem *system, Error *error) {
    const Machine *machine = &system->machine;
    events_init(&system->events);
    system->period = machine->clock;
    system->frames.run_pages = (uint64_t)machine->frame_run;
    if (!add_port(system, PORT_FETCH, machine->itlb, error) ||
        !add_port(system, PORT_DATA, machine->dtlb, error))
        return false;
    CacheLevel *upper[UPPER_PORTS] = {&system->levels[CACHE_L1I], &system->levels[CACHE_L1D]};
    size_t most_answers = 0;
    for (int port = 0; port < PORT_COUNT; port++)
        most_answers += (size_t)upper[port]->spec->mshrs * (size_t)(upper[port]->spec->targets + 1);
    for (CacheId id = CACHE_L2; id < CACHE_IDS; id++)
        if (machine->caches[id].size && !add_outer_level(system, id, upper, error))
            return false;
    system->first_event = TICK_NEVER;
    system->shown.next_cycle = CYCLE_NEVER;
    system->shown.answers = allocate(most_answers, sizeof(Answer), error);
    return system->shown.answers && add_memory(system, upper, error);
}

MemorySystem *memory_system_create(const Design *design, Error *error) {
    MemorySystem *system = allocate(1, sizeof *system, error);
    if (!system)
        return NULL;
    design_resolve(design, &system->machine);
    if (build(system, error))
        return system;
    memory_system_free(system);
    return NULL;
}

void memory_system_free(MemorySystem *system) {
    if (!system)
        return;
    for (int channel = 0; system->controllers && channel < system->machine.dram.channels; channel++)
        controller_release(&system->controllers[channel]);
    for (int id = 0; id < CACHE_IDS; id++) {
        level_release(&system->levels[id]);
        response_queue_release(&system->responses[id]);
    }
    for (int id = 0; id < BUS_IDS; id++)
        crossbar_release(&system->crossbars[id]);
    for (int port = 0; port < PORT_COUNT; port++)
        cache_release(&system->ports[port].tlb);
    free(system->controllers);
    free(system->shown.answers);
    free(system);
}
