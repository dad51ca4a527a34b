#include "uarch/memory/controller.h"

#include "base/util.h"
#include "uarch/memory/requests.h"

#include <stdlib.h>
#include <string.h>

static int interleave_shift(const Controller *controller) {
    return MAX(31 - __builtin_clz((unsigned)controller->spec->interleave), controller->line_shift);
}

uint32_t controller_route(const void *owner, LineNumber line) {
    const Controller *controller = owner;
    const DramSpec *spec = controller->spec;
    uint64_t address = (uint64_t)line << controller->line_shift;
    uint64_t bits =
        address >> interleave_shift(controller) ^ (spec->hash_bit ? address >> spec->hash_bit : 0);
    return (uint32_t)bits & (uint32_t)(spec->channels - 1);
}

/* The packet's address without the bits that chose the channel. */
static uint64_t address_in_channel(const Controller *controller, const Packet *packet) {
    uint64_t line_size = (uint64_t)1 << controller->line_shift;
    uint64_t address =
        packet->line * line_size + (packet->size < line_size ? packet->address % line_size : 0);
    int shift = interleave_shift(controller);
    return address >> shift >> __builtin_ctz((unsigned)controller->spec->channels) << shift |
           (address & (((uint64_t)1 << shift) - 1));
}

/* The crossbar's delays are paid here, on the way back. */
static void respond(Controller *controller, Packet *packet, Tick when) {
    when += packet->header_delay + packet->payload_delay;
    packet->header_delay = 0;
    packet->source = SOURCE_MEMORY;
    if (!kind_evicts(packet->kind))
        response_queue_add(&controller->responses, packet, when);
}

static void send_retry(void *owner) {
    Controller *controller = owner;
    controller->refused[DRAM_READ] = controller->refused[DRAM_WRITE] = false;
    layer_retry(controller->layer);
}

static bool receive_simply(void *owner, Packet *packet) {
    Controller *controller = owner;
    Tick now = controller->events->now;
    if (now < controller->busy_until) {
        event_schedule(controller->events, &controller->retry, controller->busy_until);
        return false;
    }
    controller->busy_until = now + (Tick)packet->size * controller->spec->simple_byte_time;
    respond(controller, packet, now + controller->spec->simple_latency);
    return true;
}

static bool write_waits(const Controller *controller, uint64_t burst_number) {
    for (int i = 0; i < controller->counts[DRAM_WRITE]; i++)
        if (controller->queues[DRAM_WRITE][i].number == burst_number)
            return true;
    return false;
}

static void retry_when_a_read_ends(Controller *controller) {
    if (controller->refused[DRAM_READ] && controller->reads_issued)
        event_schedule(controller->events, &controller->retry,
                       controller->read_ends[controller->first_read_end]);
}

static void forget_ended_reads(Controller *controller) {
    while (controller->reads_issued &&
           controller->read_ends[controller->first_read_end] <= controller->events->now) {
        controller->reads_issued--;
        if (++controller->first_read_end == controller->limits[DRAM_READ])
            controller->first_read_end = 0;
    }
}

/* A burst that the write queue holds is read from there, or merges with what is there. */
static bool receive(void *owner, Packet *packet) {
    Controller *controller = owner;
    int direction = kind_reads(packet->kind) ? DRAM_READ : DRAM_WRITE;
    uint64_t address = address_in_channel(controller, packet);
    uint64_t first = address / (uint64_t)controller->spec->burst_size;
    uint64_t last = (address + MAX(packet->size, 1) - 1) / (uint64_t)controller->spec->burst_size;
    forget_ended_reads(controller);
    int held =
        controller->counts[direction] + (direction == DRAM_READ ? controller->reads_issued : 0);
    if (held + (int)(last - first) >= controller->limits[direction]) {
        controller->refused[direction] = true;
        retry_when_a_read_ends(controller);
        return false;
    }
    uint32_t request = 0;
    while (direction == DRAM_READ && controller->reads[request].bursts)
        request++;
    int queued = 0;
    for (uint64_t number = first; number <= last; number++) {
        if (write_waits(controller, number))
            continue;
        Burst *burst = &controller->queues[direction][controller->counts[direction]++];
        *burst = banks_locate(&controller->banks, number);
        burst->request = request;
        queued++;
    }
    if (direction == DRAM_READ && queued)
        controller->reads[request] = (PendingRead){*packet, queued};
    else
        respond(controller, packet, controller->events->now + controller->spec->frontend_latency);
    if (queued && (!event_pending(&controller->decide) || controller->awaits_refresh))
        event_schedule(controller->events, &controller->decide, controller->events->now);
    return true;
}

static int write_mark(const Controller *controller, int percent) {
    int room = controller->limits[DRAM_WRITE];
    int line_bursts = (1 << controller->line_shift) / controller->spec->burst_size + 1;
    return MIN(room * percent / 100, room - line_bursts); /* a full queue must be above it */
}

static void finish_read(Controller *controller, const Burst *burst, Tick done) {
    const DramSpec *spec = controller->spec;
    PendingRead *read = &controller->reads[burst->request];
    int slot =
        (controller->first_read_end + controller->reads_issued++) % controller->limits[DRAM_READ];
    controller->read_ends[slot] = done;
    if (!--read->bursts)
        respond(controller, &read->packet, done + spec->frontend_latency + spec->backend_latency);
    retry_when_a_read_ends(controller);
    if (controller->counts[DRAM_WRITE] > write_mark(controller, spec->write_high_percent) &&
        (controller->issued_this_turn >= spec->min_reads || !controller->counts[DRAM_READ]))
        controller->next_direction = DRAM_WRITE;
}

static void finish_write(Controller *controller) {
    const DramSpec *spec = controller->spec;
    int left = controller->counts[DRAM_WRITE];
    if (!left || left + spec->min_writes < write_mark(controller, spec->write_low_percent) ||
        (controller->counts[DRAM_READ] && controller->issued_this_turn >= spec->min_writes))
        controller->next_direction = DRAM_READ;
    if (controller->refused[DRAM_WRITE])
        event_schedule(controller->events, &controller->retry, controller->events->now);
}

static void await_refresh(Controller *controller) {
    for (int i = 0; i < controller->spec->ranks; i++) {
        Tick end = controller->banks.ranks[i].refresh_end;
        if (end > controller->events->now)
            event_schedule(controller->events, &controller->decide, end);
    }
    controller->awaits_refresh = true;
}

static bool issue(Controller *controller, bool turned) {
    const DramSpec *spec = controller->spec;
    int direction = controller->direction;
    Burst *queue = controller->queues[direction];
    Tick now = controller->events->now;
    Tick gap = turned ? MIN(direction == DRAM_READ ? spec->twtr : spec->trtw, spec->tcs) : 0;
    banks_refresh(&controller->banks, now);
    int chosen =
        banks_choose(&controller->banks, queue, controller->counts[direction], direction, gap, now);
    if (chosen < 0)
        return false;
    Burst burst = queue[chosen];
    Tick done = banks_issue(&controller->banks, queue, controller->counts[direction]--, chosen,
                            direction, now);
    memmove(queue + chosen, queue + chosen + 1,
            (size_t)(controller->counts[direction] - chosen) * sizeof *queue);
    controller->issued_this_turn++;
    if (direction == DRAM_READ)
        finish_read(controller, &burst, done);
    else
        finish_write(controller);
    return true;
}

/* Each decision is made as late as still lets a precharge and an activation keep the bus busy. */
static void decide(void *owner) {
    Controller *controller = owner;
    const DramSpec *spec = controller->spec;
    bool turned = controller->direction != controller->next_direction;
    controller->direction = controller->next_direction;
    controller->awaits_refresh = false;
    if (turned)
        controller->issued_this_turn = 0;
    if (!controller->counts[controller->direction]) {
        if (controller->counts[DRAM_WRITE] <= write_mark(controller, spec->write_low_percent))
            return;
        controller->next_direction = DRAM_WRITE;
    } else if (!issue(controller, turned)) {
        await_refresh(controller);
        return;
    }
    Tick lead = (Tick)spec->trp + MAX(spec->trcd, spec->trcd_wr);
    event_schedule(controller->events, &controller->decide,
                   later(controller->banks.next_burst - lead, controller->events->now));
}

bool controller_init(Controller *controller, const DramSpec *spec, Crossbar *crossbar, int channel,
                     Error *error) {
    controller->spec = spec;
    controller->events = crossbar->events;
    controller->layer = &crossbar->requests[channel];
    controller->layer->receive = spec->simple ? receive_simply : receive;
    controller->layer->receiver = controller;
    controller->line_shift = __builtin_ctz((unsigned)crossbar->line_size);
    controller->decide = event_for(decide, controller);
    controller->retry = event_for(send_retry, controller);
    if (!response_queue_init(&controller->responses, crossbar, error))
        return false;
    if (spec->simple)
        return true;
    /* Each queue must hold a whole line, however it is aligned. */
    int least = crossbar->line_size / spec->burst_size + 2;
    size_t reads = (size_t)(controller->limits[DRAM_READ] = MAX(spec->read_queue, least));
    size_t writes = (size_t)(controller->limits[DRAM_WRITE] = MAX(spec->write_queue, least));
    return (controller->queues[DRAM_READ] = allocate(reads, sizeof(Burst), error)) &&
           (controller->queues[DRAM_WRITE] = allocate(writes, sizeof(Burst), error)) &&
           (controller->reads = allocate(reads, sizeof(PendingRead), error)) &&
           (controller->read_ends = allocate(reads, sizeof(Tick), error)) &&
           banks_init(&controller->banks, spec, error);
}

void controller_release(Controller *controller) {
    response_queue_release(&controller->responses);
    banks_release(&controller->banks);
    free(controller->queues[DRAM_READ]);
    free(controller->queues[DRAM_WRITE]);
    free(controller->reads);
    free(controller->read_ends);
}
