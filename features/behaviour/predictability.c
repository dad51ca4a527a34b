#include "features/behaviour/predictability.h"

#include "base/util.h"

#include <stdlib.h>

static const unsigned LENGTHS[BRANCH_HISTORIES] = {3, 7, 14, 28, 64, 200};
static const uint64_t MULTIPLIER = 0x9e3779b97f4a7c15U;

enum { LONGEST = 256, LOCAL_LENGTH = 11, BRANCH_BITS = 14, VOTE_BITS = 16, MOST_VOTES = 4 };

/* The outcome that has led in one context. */
typedef struct Vote {
    uint8_t tag, outcome : 5, lead : 3;
} Vote;

typedef struct Branch {
    uint32_t tag;
    uint16_t count, outcomes;
    int16_t bias;           /* a running mean of +-16384 */
    uint16_t run, last_run; /* outcomes in a row that were the usual one */
    uint8_t same_runs;
    Vote target;
} Branch;

struct Predictability {
    Reuse *taken;
    /* Polynomial hashes of the whole path, so that two give the hash of what lies between. */
    uint64_t paths[LONGEST], powers[BRANCH_HISTORIES];
    size_t now;
    Branch branches[1 << BRANCH_BITS];
    Vote votes[1 + BRANCH_HISTORIES][1 << VOTE_BITS];
};

Predictability *predictability_create(Error *error) {
    Predictability *self = allocate(1, sizeof *self, error);
    if (!self || !(self->taken = reuse_create(BRANCH_BITS + 1, error))) {
        free(self);
        return NULL;
    }
    for (int i = 0; i < BRANCH_HISTORIES; i++) {
        self->powers[i] = 1;
        for (unsigned age = 0; age < LENGTHS[i]; age++)
            self->powers[i] *= MULTIPLIER;
    }
    return self;
}

void predictability_free(Predictability *self) {
    if (self)
        reuse_free(self->taken);
    free(self);
}

static inline uint64_t scramble(uint64_t x) {
    return (x ^ x >> 29) * 0xbf58476d1ce4e5b9U;
}

/* 0 for a context that is new. */
static inline int8_t cast(Vote *vote, uint8_t tag, unsigned outcome) {
    unsigned lead = vote->tag == tag ? vote->lead : 0;
    bool agrees = vote->outcome == outcome, stays = !agrees && lead > 1;
    unsigned next = agrees ? MIN(lead + 1, MOST_VOTES) : stays ? lead - 1 : 1;
    *vote = (Vote){tag, stays ? vote->outcome : outcome, next};
    int strength = lead ? (int)lead * 12 + 16 : 0;
    return (int8_t)(agrees ? strength : -strength);
}

static inline int8_t cast_in(Vote *table, uint64_t context, unsigned outcome) {
    uint64_t hash = scramble(context);
    return cast(&table[hash >> (64 - VOTE_BITS)], (uint8_t)(hash >> 36), outcome);
}

static void pass_direction(Branch *branch, bool taken, int8_t *values) {
    values[BEHAVIOUR_BIAS] = (int8_t)((taken ? branch->bias : -branch->bias) / 256);
    bool ends = branch->count && taken != (branch->bias > 0);
    if (branch->same_runs && (ends || branch->run == branch->last_run)) {
        int strength = (uint8_t)octave_code(branch->same_runs, 16);
        values[BEHAVIOUR_LOOP] =
            (int8_t)(ends && branch->run == branch->last_run ? strength : -strength);
    }
    if (ends) {
        branch->same_runs = branch->run == branch->last_run ? MIN(branch->same_runs + 1, 15) : 0;
        branch->last_run = branch->run;
    }
    branch->run = ends ? 0 : (uint16_t)(branch->run + 1);
    int gap = (taken ? 16384 : -16384) - branch->bias;
    branch->bias =
        (int16_t)(branch->bias + (branch->count < 32 ? gap / (branch->count + 1) : gap / 32));
}

static void pass_histories(Predictability *self, Branch *branch, uint64_t name, unsigned outcome,
                           int8_t *values) {
    unsigned local = branch->outcomes & ((1U << LOCAL_LENGTH) - 1);
    values[BEHAVIOUR_LOCAL_HISTORY] = cast_in(self->votes[0], name + local, outcome);
    uint64_t path = self->paths[self->now % LONGEST];
    for (int i = 0; i < BRANCH_HISTORIES; i++) {
        uint64_t recent = path - self->paths[(self->now - LENGTHS[i]) % LONGEST] * self->powers[i];
        values[BEHAVIOUR_HISTORY + i] = cast_in(self->votes[1 + i], name + recent, outcome);
    }
    self->paths[++self->now % LONGEST] = path * MULTIPLIER + scramble(name + outcome);
}

void predictability_pass(Predictability *self, const Site *site, bool taken, uint64_t next_pc,
                         int8_t values[BEHAVIOURS]) {
    uint64_t name = scramble(site->pc * MULTIPLIER);
    Branch *branch = &self->branches[name >> (64 - BRANCH_BITS)];
    if (branch->tag != (uint32_t)(name >> 16))
        *branch = (Branch){.tag = (uint32_t)(name >> 16)};
    if (taken)
        values[BEHAVIOUR_BRANCH_REUSE] = reuse_code(reuse_touch(self->taken, site->pc));
    values[BEHAVIOUR_BRANCH_COUNT] = (int8_t)(1 + octave_code(branch->count, 8));
    unsigned insn_class = site->decoded.insn_class;
    if (insn_class == CLASS_BRANCH_CONDITIONAL) {
        pass_direction(branch, taken, values);
        pass_histories(self, branch, name, taken, values);
        branch->outcomes = (uint16_t)(branch->outcomes << 1 | taken);
    } else if (insn_class == CLASS_JUMP_INDIRECT || insn_class == CLASS_CALL_INDIRECT) {
        unsigned target = (unsigned)(scramble(next_pc * MULTIPLIER) >> 59);
        values[BEHAVIOUR_BIAS] = cast(&branch->target, 0, target);
        pass_histories(self, branch, name, target, values);
        branch->outcomes = (uint16_t)(branch->outcomes << 5 | target);
    }
    branch->count += branch->count < 1023;
}
