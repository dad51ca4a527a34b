/* Time in the memory system: ticks of a picosecond, clocks, and a queue of events. */
#pragma once
#include "uarch/cycle.h"

#include <stdbool.h>

typedef int64_t Tick;

#define TICK_NEVER INT64_MAX

typedef struct Clock {
    Tick period, edge;
} Clock;

/* The first edge from `now` on. `now` never falls, so the last answer mostly stands. */
static inline Tick clock_edge(Clock *clock, Tick now) {
    if (clock->edge < now)
        clock->edge = (now + clock->period - 1) / clock->period * clock->period;
    return clock->edge;
}

/* A span of time, rounded up to whole cycles. */
static inline Tick clock_round_up(const Clock *clock, Tick span) {
    return span ? (span + clock->period - 1) / clock->period * clock->period : 0;
}

/* Each part owns its few events, so that nothing is allocated. */
typedef struct Event {
    Tick when; /* TICK_NEVER unless it is scheduled */
    struct Event *next;
    void (*run)(void *owner);
    void *owner;
} Event;

/* A sorted list, since only a handful of events are ever pending. */
typedef struct EventQueue {
    Tick now;
    Event *first;
    Event end;
} EventQueue;

static inline Event event_for(void (*run)(void *owner), void *owner) {
    return (Event){.when = TICK_NEVER, .run = run, .owner = owner};
}

static inline void events_init(EventQueue *events) {
    *events = (EventQueue){.first = &events->end, .end.when = TICK_NEVER};
}

static inline bool event_pending(const Event *event) {
    return event->when != TICK_NEVER;
}

static inline void event_cancel(EventQueue *events, Event *event) {
    Event **link = &events->first;
    while (*link != event)
        link = &(*link)->next;
    *link = event->next;
    event->when = TICK_NEVER;
}

/* Makes the event run by `when`. Of those in one tick the last scheduled runs first, as in gem5. */
static inline void event_schedule(EventQueue *events, Event *event, Tick when) {
    if (when >= event->when)
        return;
    if (event_pending(event))
        event_cancel(events, event);
    Event **link = &events->first;
    while ((*link)->when < when)
        link = &(*link)->next;
    event->when = when;
    event->next = *link;
    *link = event;
}

static inline void events_run_until(EventQueue *events, Tick until) {
    while (events->first->when <= until) {
        Event *event = events->first;
        events->first = event->next;
        events->now = event->when;
        event->when = TICK_NEVER;
        event->run(event->owner);
    }
    events->now = until;
}
