#include "simulate/stages/swap.h"

#include "base/util.h"
#include "features/phases.h"
#include "uarch/core/core.h"
#include "uarch/memory/timestamp/l1d_swap.h"

#include <stdlib.h>
#include <string.h>

enum {
    INTERVAL_ACCESSES = 10000,
    SWAPPED_INTERVALS = 50, /* then the cache is put back, to see what has changed */
    MOST_TRIALS = 3,
    LISTED_ROWS = 1024
};

static const double LEAST_ACCURACY = 0.7;
static const double KEPT_SHARE = 0.75; /* of the older counts, when an interval's are added */

typedef enum PhaseState { TRAINING, SCORING, SWAPPED, GIVEN_UP } PhaseState;

typedef struct Phase {
    PhaseState state;
    int intervals; /* since it was swapped */
    int failed_trials;
    HitModelKind chosen;
    Transitions seen;
    HitModel models[HIT_MODEL_KINDS];
} Phase;

struct Swap {
    Core *core;
    int lines, ways;
    L1dSwap l1d;
    SwapSummary summary; /* of the intervals that have ended */
    Signature signature;
    int accesses; /* rows with one, in this interval */
    int phase;    /* of the interval before, which this one is taken to continue */
    bool stale;   /* a model answered in the interval before, so the tags are out of date */
    PhaseDetector detector;
    Phase phases[MAX_PHASES];
};

Swap *swap_create(Core *core, const Design *design, uint64_t seed, Error *error) {
    Swap *swap = allocate(1, sizeof *swap, error);
    if (!swap)
        return NULL;
    swap->core = core;
    swap->lines = design->l1d.size / LINE_BYTES;
    swap->ways = design->l1d.assoc;
    swap->l1d.random.state = seed;
    swap->phase = PHASE_NONE;
    core_attach_swap(core, &swap->l1d);
    return swap;
}

void swap_free(Swap *swap) {
    if (swap)
        core_attach_swap(swap->core, NULL);
    free(swap);
}

static void enter(Phase *phase, PhaseState state) {
    phase->state = state;
    phase->intervals = 0;
}

static void learn(Phase *phase, const Transitions *seen) {
    transitions_blend(&phase->seen, KEPT_SHARE, seen);
    for (int kind = 0; kind < HIT_MODEL_KINDS; kind++)
        hit_model_fit(&phase->models[kind], kind, &phase->seen);
}

static void choose_model(Swap *swap, Phase *phase) {
    double least = INFINITY;
    for (int kind = 0; kind < HIT_MODEL_KINDS; kind++) {
        const HitRecord *record = &swap->l1d.records[kind];
        double score = hit_model_score(kind, record, swap->lines, swap->ways);
        if (hit_record_accuracy(record) >= LEAST_ACCURACY && score < least) {
            least = score;
            phase->chosen = kind;
        }
    }
    phase->failed_trials = least < INFINITY ? 0 : phase->failed_trials + 1;
    if (!phase->failed_trials) {
        enter(phase, SWAPPED);
    } else if (phase->failed_trials == MOST_TRIALS) {
        enter(phase, GIVEN_UP);
        swap->summary.phases_given_up++;
    }
}

static void advance_phase(Swap *swap, Phase *phase) {
    if (phase->state == GIVEN_UP)
        return;
    if (phase->state == SWAPPED) {
        if (++phase->intervals >= SWAPPED_INTERVALS)
            enter(phase, SCORING);
        return;
    }
    if (swap->stale)
        return;
    learn(phase, &swap->l1d.seen);
    if (phase->state == SCORING)
        choose_model(swap, phase);
    else
        enter(phase, SCORING);
}

static void end_interval(Swap *swap) {
    swap->summary = swap_summary(swap);
    int found = phases_classify(&swap->detector, &swap->signature);
    if (found != PHASE_NONE && found == swap->phase)
        advance_phase(swap, &swap->phases[found]);
    swap->stale = swap->l1d.model != NULL;
    swap->phase = found;
    swap->signature = (Signature){0};
    swap->accesses = 0;

    Phase *phase = found == PHASE_NONE ? NULL : &swap->phases[found];
    L1dSwap *l1d = &swap->l1d;
    l1d->model = phase && phase->state == SWAPPED ? &phase->models[phase->chosen] : NULL;
    l1d->candidates = phase && phase->state == SCORING ? phase->models : NULL;
    l1d->accesses = 0;
    l1d->seen = (Transitions){0};
    memset(l1d->records, 0, sizeof l1d->records);
}

/* Adds some rows to the interval's signature, but none past its end, and returns how many. */
static size_t sign_rows(Swap *swap, const Row *rows, size_t count) {
    /* Listing the pcs first needs no branch on each row's kind. */
    uint64_t pcs[LISTED_ROWS];
    size_t taken = 0, listed = 0, room = (size_t)(INTERVAL_ACCESSES - swap->accesses);
    for (; taken < MIN(count, (size_t)LISTED_ROWS) && listed < room; taken++) {
        pcs[listed] = rows[taken].site->pc;
        listed += rows[taken].size != 0;
    }
    for (size_t i = 0; i < listed; i++)
        signature_add(&swap->signature, pcs[i]);
    swap->accesses += (int)listed;
    return taken;
}

bool swap_run(Swap *swap, const Slice *slice, Outcome *outcomes, Error *error) {
    for (size_t done = 0; done < slice->count;) {
        Slice part = {.rows = slice->rows + done};
        part.count = sign_rows(swap, part.rows, slice->count - done);
        part.ahead = slice->count + slice->ahead - done - part.count;
        if (!core_run(swap->core, &part, outcomes + done, error))
            return false;
        done += part.count;
        if (swap->accesses == INTERVAL_ACCESSES)
            end_interval(swap);
    }
    return true;
}

SwapSummary swap_summary(const Swap *swap) {
    SwapSummary summary = swap->summary;
    summary.accesses += swap->l1d.accesses;
    if (swap->l1d.model)
        summary.answered[swap->phases[swap->phase].chosen] += swap->l1d.accesses;
    summary.phases = swap->detector.count;
    return summary;
}

double swap_share(const SwapSummary *summary) {
    uint64_t answered = 0;
    for (int kind = 0; kind < HIT_MODEL_KINDS; kind++)
        answered += summary->answered[kind];
    return summary->accesses ? (double)answered / (double)summary->accesses : 0;
}
