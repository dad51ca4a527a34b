/* The controller of one channel of memory: its queues of reads and writes, and when it turns from
 * one to the other. Simple memory has a latency and a bandwidth instead. */
#pragma once
#include "uarch/memory/crossbar.h"
#include "uarch/memory/dram_banks.h"

typedef struct PendingRead {
    Packet packet;
    int bursts; /* not yet issued; 0 if the entry is free */
} PendingRead;

typedef struct Controller {
    const DramSpec *spec;
    EventQueue *events;
    Layer *layer; /* that feeds it */
    int line_shift;
    ResponseQueue responses;
    Banks banks;
    Burst *queues[DRAM_DIRECTIONS]; /* the oldest first */
    int counts[DRAM_DIRECTIONS], limits[DRAM_DIRECTIONS];
    PendingRead *reads;
    /* A ring of when each issued read ends, until which it keeps its room in the queue. */
    Tick *read_ends;
    int first_read_end, reads_issued;
    int direction, next_direction, issued_this_turn;
    Event decide, retry;
    bool awaits_refresh;
    bool refused[DRAM_DIRECTIONS];
    Tick busy_until; /* of simple memory */
} Controller;

/* Becomes the receiver of the crossbar's lower port `channel`. It must start zeroed. */
bool controller_init(Controller *controller, const DramSpec *spec, Crossbar *crossbar, int channel,
                     Error *error);
void controller_release(Controller *controller);

/* The channel of a line. `owner` is any of the controllers. */
uint32_t controller_route(const void *owner, LineNumber line);
