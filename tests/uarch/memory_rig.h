/* Drives a memory system by hand, with a cycle of 1 ns so that its times can be added up. */
#pragma once
#include "tests/support/support.h"
#include "uarch/memory/hierarchy.h"

#include <stdio.h>
#include <string.h>

/* With these settings an L2 hit is 2 + 1 + 10 to reach the line, and 1 + 2 to return. A miss adds
 * the memory bus's 3 + 4 + 1, the memory's 30, the bus's 2 and the L2's 10. */
#define PLAIN_SYSTEM                                                                               \
    "clock=1GHz l1i.latency=2 l1d.latency=2 l1d.size=4KiB l1d.assoc=2 l1d.mshrs=8 "                \
    "l1d.targets=8 l2.size=64KiB l2.assoc=4 l2.latency=10 l2.mshrs=16 dram.kind=simple "           \
    "dram.simple_latency=30ns dram.simple_byte_time=0ns "
enum { L1_HIT = 2, L2_HIT = 16, FROM_MEMORY = 66, L1_WAY = 2048, L2_WAY = 16384 };

/* Addresses within 2 MiB of this keep their distances in physical memory. */
#define BASE ((uint64_t)1 << 30)
enum { RIG_TOKENS = 4096, RIG_PC = 0x4000 };

typedef struct Rig {
    Hierarchy *hierarchy;
    Cycle cycle;
    uint32_t sent, answered;
    Answer answers[RIG_TOKENS]; /* by token */
} Rig;

/* `settings` are "KEY=VALUE ...". There is one rig, so each call frees the one before. */
static inline Rig *rig_start(const char *settings) {
    static Rig rig;
    Design design = design_default();
    Error error;
    char key[64];
    char value[64];
    for (int used; sscanf(settings, " %63[^=]=%63s%n", key, value, &used) == 2; settings += used)
        assert_ok(design_set(&design, key, value, &error), &error);
    assert_ok(design_check(&design, &error), &error);
    hierarchy_free(rig.hierarchy);
    memset(&rig, 0, sizeof rig);
    rig.hierarchy = hierarchy_create(&design, &error);
    assert_ok(rig.hierarchy, &error);
    return &rig;
}

static inline void rig_note(Rig *rig, const Answer *answer) {
    assert_int_equal(rig->answers[answer->token].cycle, 0);
    assert_true(answer->cycle >= rig->cycle);
    rig->answers[answer->token] = *answer;
    rig->answered++;
}

static inline void rig_go_to(Rig *rig, Cycle cycle) {
    while (rig->cycle < cycle) {
        rig->cycle = earlier(cycle, hierarchy_next_cycle(rig->hierarchy));
        hierarchy_advance(rig->hierarchy, rig->cycle);
        for (const Answer *answer; (answer = hierarchy_take_answer(rig->hierarchy));)
            rig_note(rig, answer);
    }
}

/* Runs until nothing is in flight, and a little longer. */
static inline void rig_settle(Rig *rig) {
    while (hierarchy_next_cycle(rig->hierarchy) != CYCLE_NEVER)
        rig_go_to(rig, hierarchy_next_cycle(rig->hierarchy));
    rig_go_to(rig, rig->cycle + 100);
    assert_int_equal(rig->answered, rig->sent);
}

/* Returns where the answer is or will be, or NULL if the request is refused. */
static inline const Answer *rig_request(Rig *rig, MemoryRequest request) {
    assert_true(rig->sent < RIG_TOKENS);
    request.token = rig->sent;
    Port port = request.kind == REQUEST_FETCH ? PORT_FETCH : PORT_DATA;
    bool blocked = hierarchy_blocked(rig->hierarchy, port);
    Answer answer;
    Sent sent = hierarchy_send(rig->hierarchy, port, &request, rig->cycle, &answer);
    assert_int_equal(sent == SENT_REFUSED, blocked);
    if (sent == SENT_ANSWERED)
        rig_note(rig, &answer);
    return sent == SENT_REFUSED ? NULL : &rig->answers[rig->sent++];
}

static inline MemoryRequest request_for(RequestKind kind, uint64_t offset) {
    return (MemoryRequest){
        .address = BASE + offset, .pc = RIG_PC, .size = 8, .kind = (uint8_t)kind};
}

static inline const Answer *rig_send(Rig *rig, RequestKind kind, uint64_t offset) {
    return rig_request(rig, request_for(kind, offset));
}

/* One request alone. The answer's cycle is counted from its sending. */
static inline Answer rig_alone(Rig *rig, MemoryRequest request) {
    Cycle start = rig->cycle;
    const Answer *place = rig_request(rig, request);
    assert_non_null(place);
    rig_settle(rig);
    Answer answer = *place;
    answer.cycle -= start;
    return answer;
}

static inline Cycle rig_time(Rig *rig, RequestKind kind, uint64_t offset) {
    return rig_alone(rig, request_for(kind, offset)).cycle;
}

static inline Cycle rig_load(Rig *rig, uint64_t offset) {
    return rig_time(rig, REQUEST_LOAD, offset);
}

static inline LineSource rig_warm(Rig *rig, RequestKind kind, uint64_t offset) {
    MemoryRequest request = request_for(kind, offset);
    return hierarchy_warm(rig->hierarchy, kind == REQUEST_FETCH ? PORT_FETCH : PORT_DATA, &request);
}
