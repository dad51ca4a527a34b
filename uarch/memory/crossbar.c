#include "uarch/memory/crossbar.h"

#include "uarch/memory/requests.h"

#include <stdlib.h>

static void schedule_release(Layer *layer, Tick when) {
    if (layer->waiting && !layer->awaits_receiver)
        event_schedule(layer->crossbar->events, &layer->release, later(when, layer->free_at));
}

static bool layer_take(Layer *layer, Sender *sender, Tick now) {
    if (now >= layer->free_at && !layer->awaits_receiver && !event_pending(&layer->release))
        return true;
    sender->refused = true;
    sender->next = NULL;
    Sender **last = &layer->waiting;
    while (*last)
        last = &(*last)->next;
    *last = sender;
    schedule_release(layer, now);
    return false;
}

static void release_layer(void *owner) {
    Layer *layer = owner;
    Sender *sender = layer->waiting;
    layer->waiting = sender->next;
    sender->refused = false;
    sender->event.run(sender->event.owner);
    schedule_release(layer, clock_edge(&layer->crossbar->clock, layer->crossbar->events->now));
}

void layer_retry(Layer *layer) {
    layer->awaits_receiver->next = layer->waiting;
    layer->waiting = layer->awaits_receiver;
    layer->awaits_receiver = NULL;
    schedule_release(layer, layer->crossbar->events->now);
}

static int32_t payload_time(const Crossbar *crossbar, int bytes) {
    if (bytes == crossbar->line_size)
        return (int32_t)crossbar->line_time;
    return (bytes + crossbar->width - 1) / crossbar->width * (int32_t)crossbar->clock.period;
}

/* Memory hears only of data. The dirty line that maintenance has found above is written now. */
static bool end_at_crossbar(Crossbar *crossbar, Layer *layer, Packet *packet, Tick edge) {
    if (kind_evicts(packet->kind))
        return true;
    Packet write = {.line = packet->line, .kind = PACKET_WRITEBACK_DIRTY, .size = packet->size};
    if (packet->dirty && !layer->receive(layer->receiver, &write))
        return false;
    packet->dirty = false;
    packet->source = SOURCE_MEMORY;
    response_queue_add(&crossbar->deliveries[packet->port], packet, edge + packet->header_delay);
    return true;
}

bool crossbar_send(Crossbar *crossbar, int lower_port, Sender *sender, Packet *packet) {
    Layer *layer = &crossbar->requests[lower_port];
    Tick now = crossbar->events->now;
    if (!layer_take(layer, sender, now))
        return false;
    Tick edge = clock_edge(&crossbar->clock, now);
    bool has_data = kind_carries_data(packet->kind);
    packet->header_delay += (int32_t)(edge - now + crossbar->request_delay);
    packet->payload_delay = has_data ? payload_time(crossbar, packet->size) : 0;
    layer->free_at = edge + crossbar->header_time + packet->payload_delay;
    bool ends_here =
        packet->dropped || (crossbar->before_memory && !has_data && !kind_reads(packet->kind));
    if (ends_here ? end_at_crossbar(crossbar, layer, packet, edge)
                  : layer->receive(layer->receiver, packet))
        return true;
    layer->free_at = edge + crossbar->clock.period;
    layer->awaits_receiver = sender;
    sender->refused = true;
    return false;
}

static TimedPacket *queue_at(const ResponseQueue *queue, uint32_t position) {
    return &queue->ring[position & queue->mask];
}

void response_queue_add(ResponseQueue *queue, const Packet *packet, Tick when) {
    uint32_t position = queue->end++;
    for (; position != queue->first && queue_at(queue, position - 1)->when > when; position--)
        *queue_at(queue, position) = *queue_at(queue, position - 1);
    *queue_at(queue, position) = (TimedPacket){when, *packet};
    if (position == queue->first)
        sender_schedule(queue->crossbar->events, &queue->sender, when);
}

static void queue_pop(ResponseQueue *queue) {
    if (++queue->first != queue->end)
        sender_schedule(queue->crossbar->events, &queue->sender,
                        queue_at(queue, queue->first)->when);
}

static void enter_crossbar(void *owner) {
    ResponseQueue *queue = owner;
    Crossbar *crossbar = queue->crossbar;
    Packet *packet = &queue_at(queue, queue->first)->packet;
    Layer *layer = &crossbar->responses[packet->port];
    if (!layer_take(layer, &queue->sender, crossbar->events->now))
        return;
    Tick edge = clock_edge(&crossbar->clock, crossbar->events->now);
    packet->payload_delay = kind_reads(packet->kind) ? payload_time(crossbar, packet->size) : 0;
    layer->free_at = edge + crossbar->header_time + packet->payload_delay;
    response_queue_add(&crossbar->deliveries[packet->port], packet,
                       edge + crossbar->response_delay);
    queue_pop(queue);
}

static void leave_crossbar(void *owner) {
    ResponseQueue *queue = owner;
    Packet *packet = &queue_at(queue, queue->first)->packet;
    Layer *layer = &queue->crossbar->responses[packet->port];
    layer->receive(layer->receiver, packet);
    queue_pop(queue);
}

bool response_queue_init(ResponseQueue *queue, Crossbar *crossbar, Error *error) {
    uint32_t capacity = 1;
    while (capacity < crossbar->most_in_flight)
        capacity *= 2;
    *queue = (ResponseQueue){.sender.event = event_for(enter_crossbar, queue),
                             .crossbar = crossbar,
                             .ring = allocate(capacity, sizeof *queue->ring, error),
                             .mask = capacity - 1};
    return queue->ring != NULL;
}

void response_queue_release(ResponseQueue *queue) {
    free(queue->ring);
}

static void layer_init(Layer *layer, Crossbar *crossbar) {
    *layer = (Layer){.crossbar = crossbar, .release = event_for(release_layer, layer)};
}

bool crossbar_init(Crossbar *crossbar, const BusSpec *spec, int line_size, uint32_t most_in_flight,
                   EventQueue *events, Error *error) {
    Tick period = spec->clock;
    *crossbar = (Crossbar){
        .events = events,
        .clock.period = period,
        .request_delay =
            (spec->frontend_latency + spec->forward_latency + spec->snoop_filter_latency) * period,
        .response_delay = spec->response_latency * period,
        .header_time = spec->header_latency * period,
        .line_time = (line_size + spec->width - 1) / spec->width * period,
        .width = spec->width,
        .line_size = line_size,
        .most_in_flight = most_in_flight};
    for (int port = 0; port < LOWER_PORTS; port++)
        layer_init(&crossbar->requests[port], crossbar);
    for (int port = 0; port < UPPER_PORTS; port++) {
        layer_init(&crossbar->responses[port], crossbar);
        if (!response_queue_init(&crossbar->deliveries[port], crossbar, error))
            return false;
        crossbar->deliveries[port].sender.event.run = leave_crossbar;
    }
    return true;
}

void crossbar_release(Crossbar *crossbar) {
    for (int port = 0; port < UPPER_PORTS; port++)
        response_queue_release(&crossbar->deliveries[port]);
}
