/* A crossbar between levels, and the queues of packets that feed it. A packet passes at once and is
 * charged the delay; the layer that it used stays busy for its header and its data. */
#pragma once
#include "base/error.h"
#include "uarch/design/machine.h"
#include "uarch/memory/events.h"
#include "uarch/memory/packet.h"

enum { UPPER_PORTS = 2, LOWER_PORTS = 64 };

/* Whatever sends through a layer. Once refused it is silent until the layer runs its event. */
typedef struct Sender {
    Event event;
    bool refused;
    struct Sender *next; /* of those that wait for one layer */
} Sender;

/* A port sends at most one packet a tick. */
static inline void sender_schedule(EventQueue *events, Sender *sender, Tick when) {
    if (!sender->refused)
        event_schedule(events, &sender->event, later(when, events->now + 1));
}

/* Returns false to refuse the packet, and must then call layer_retry when it has room. */
typedef bool Receiver(void *owner, Packet *packet);

typedef struct Layer {
    struct Crossbar *crossbar;
    Tick free_at;
    Event release; /* scheduled only while a sender waits */
    Sender *waiting, *awaits_receiver;
    Receiver *receive;
    void *receiver;
} Layer;

typedef struct TimedPacket {
    Tick when;
    Packet packet;
} TimedPacket;

/* Responses in order of time: on their way into a crossbar, or out of it to a layer's receiver. */
typedef struct ResponseQueue {
    Sender sender;
    struct Crossbar *crossbar;
    TimedPacket *ring;
    uint32_t first, end, mask;
} ResponseQueue;

typedef struct Crossbar {
    EventQueue *events;
    Clock clock;
    Tick request_delay, response_delay, header_time, line_time;
    int width, line_size;
    bool before_memory; /* the point of coherency, which answers what needs no data */
    uint32_t most_in_flight;
    ResponseQueue deliveries[UPPER_PORTS];
    Layer responses[UPPER_PORTS], requests[LOWER_PORTS];
} Crossbar;

/* The caller then names each layer's receiver. */
bool crossbar_init(Crossbar *crossbar, const BusSpec *spec, int line_size, uint32_t most_in_flight,
                   EventQueue *events, Error *error);
void crossbar_release(Crossbar *crossbar);

/* Sends a request to a lower port. If it is refused, so is the sender. */
bool crossbar_send(Crossbar *crossbar, int lower_port, Sender *sender, Packet *packet);

void layer_retry(Layer *layer);

/* For what lies below the crossbar. */
bool response_queue_init(ResponseQueue *queue, Crossbar *crossbar, Error *error);
void response_queue_release(ResponseQueue *queue);
void response_queue_add(ResponseQueue *queue, const Packet *packet, Tick when);
