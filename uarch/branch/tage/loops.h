/* The loop predictor counts the trips of a few regular loops. */
#pragma once
#include "base/random.h"
#include "uarch/branch/tage/room.h"
#include "uarch/branch/tage/settings.h"

typedef struct Loops {
    LoopSettings settings;
    bool eager; /* TAGE-SC-L's trusts a long loop sooner, and ages entries at random too */
    int8_t trust;
    unsigned shift, sets_log;
    uint32_t set_mask, tag_mask;
    size_t entries_at;
} Loops;

typedef struct LoopLookup {
    int32_t entry; /* -1 on a miss */
    bool valid, taken;
} LoopLookup;

void loops_lay_out(Loops *loops, const TageSpec *spec, unsigned shift, Room *room);
LoopLookup loops_predict(const Loops *loops, uint64_t pc);
void loops_learn(Loops *loops, const Branch *branch, LoopLookup lookup, bool tage_taken,
                 bool final_taken, Random *random);
