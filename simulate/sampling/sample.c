#include "simulate/sampling/sample.h"

/* Rough costs in cycles. They only start the regression off; no result depends on their being
 * right. */
static const double MICROOP_COST = 0.4, TAKEN_COST = 0.5, MISPREDICT_COST = 12;
static const double L1_MISS_COST = 8, L2_MISS_COST = 60, L3_MISS_COST = 60, WRITE_COST = 20;
static const double CODE_SHARE = 0.5;

/* These inputs let each part of the program scale the guess in its own way. */
static void share_among_code(const Sample *sample, Evidence *evidence) {
    enum { PLACES = CODE_PLACES / CODE_INPUTS };
    double per_row = CODE_SHARE * statistics_cpi(&evidence->guess);
    for (int input = 0; input < CODE_INPUTS; input++) {
        int rows = 0;
        for (int place = 0; place < PLACES; place++)
            rows += sample->code[input * PLACES + place];
        evidence->inputs[input] = rows * per_row;
    }
}

static Statistics sample_events(const Sample *sample) {
    const WarmCounters *counters = &sample->counters;
    return (Statistics){
        .instructions = sample->rows,
        .counts = {[METRIC_BRANCH] = (double)counters->mispredicts,
                   [METRIC_L1D] = (double)(counters->load_misses + counters->store_misses),
                   [METRIC_L2] = (double)counters->l2_misses,
                   [METRIC_L1I] = (double)counters->l1i_misses,
                   [METRIC_L3] = (double)counters->l3_misses}};
}

static Evidence evidence_for_core(const Sample *sample) {
    const WarmCounters *counters = &sample->counters;
    double work = MICROOP_COST * (double)counters->microops;
    double taken = TAKEN_COST * (double)counters->taken_branches;
    double mispredicts = MISPREDICT_COST * (double)counters->mispredicts;
    double loads = L1_MISS_COST * (double)counters->load_misses;
    double stores = L1_MISS_COST * (double)counters->store_misses;
    double memory = L2_MISS_COST * (double)counters->l2_misses;
    double fetches = L1_MISS_COST * (double)counters->l1i_misses;
    double far_fetches = L2_MISS_COST * (double)counters->l1i_l2_misses;
    double past_l3 = L3_MISS_COST * (double)counters->l3_misses;
    double writes = WRITE_COST * (double)counters->memory_writes;

    Evidence evidence = {.guess = sample_events(sample),
                         .inputs = {[CODE_INPUTS] = sample->rows,
                                    work,
                                    taken,
                                    mispredicts,
                                    loads,
                                    stores,
                                    memory,
                                    fetches,
                                    far_fetches,
                                    past_l3,
                                    writes}};
    Statistics *guess = &evidence.guess;
    guess->cycles = work + taken + mispredicts + loads + stores + memory + fetches + far_fetches +
                    past_l3 + writes;
    guess->stack[CAUSE_BASE] = work + taken;
    guess->stack[CAUSE_BRANCH] = mispredicts;
    guess->stack[CAUSE_ICACHE] = fetches + far_fetches;
    guess->stack[CAUSE_L2] = loads + stores;
    guess->stack[CAUSE_MEMORY] = memory + past_l3 + writes;
    share_among_code(sample, &evidence);
    return evidence;
}

static Evidence evidence_for_network(const Sample *sample) {
    const double scale = 0.3; /* the network only corrects the core */
    const Statistics *core = &sample->answer[DETAIL_CORE];
    Evidence evidence = {.guess = *core};
    share_among_code(sample, &evidence);
    double *input = evidence.inputs + CODE_INPUTS;
    *input++ = core->cycles;
    for (int cause = 0; cause < CAUSE_COUNT; cause++)
        *input++ = core->stack[cause];
    *input++ = MISPREDICT_COST * core->counts[METRIC_BRANCH];
    *input++ = L1_MISS_COST * core->counts[METRIC_L1D];
    *input++ = L2_MISS_COST * core->counts[METRIC_L2];
    *input++ = L1_MISS_COST * core->counts[METRIC_L1I];
    *input = sample->rows;
    for (int i = 0; i < EVIDENCE_INPUTS; i++)
        evidence.inputs[i] *= scale;
    return evidence;
}

Evidence sample_evidence(const Sample *sample, Detail detail) {
    return detail == DETAIL_CORE ? evidence_for_core(sample) : evidence_for_network(sample);
}

_Static_assert(CAUSE_COUNT + 6 <= EVIDENCE_INPUTS - CODE_INPUTS, "room for the network's inputs");
_Static_assert((int)SPAN_CODE_PLACES == (int)CODE_INPUTS, "each place is an input");
_Static_assert(SPAN_COUNTS + 2 <= EVIDENCE_INPUTS - CODE_INPUTS, "room for a span's inputs");

Evidence span_evidence(const IndexSpan *span, uint64_t rows) {
    /* Of each count: its cost in the guess, and the most that it is likely to be off by. */
    static const struct {
        double guessed, doubted;
    } costs[SPAN_COUNTS] = {[SPAN_RUNS] = {0.5, 1},         [SPAN_BRANCHES] = {0, 1},
                            [SPAN_ACCESSES] = {0, 0.5},     [SPAN_SHORT_SURPRISES] = {2, 6},
                            [SPAN_LONG_SURPRISES] = {4, 8}, [SPAN_CODE_MISSES] = {8, 12},
                            [SPAN_CODE_LINES] = {8, 30},    [SPAN_DATA_LINES] = {4, 20},
                            [SPAN_NEW_LINES] = {20, 60},    [SPAN_NEAR_MISSES] = {0, 10},
                            [SPAN_MISSES] = {3, 8},         [SPAN_MISSES + 1] = {10, 40},
                            [SPAN_MISSES + 2] = {30, 60},   [SPAN_MISSES + 3] = {0, 60}};
    const double looseness = 3; /* the guess knows no design, and a span has little noise */
    double scale = (double)rows / span->rows;
    Evidence evidence = {.guess = {.instructions = rows, .cycles = MICROOP_COST * (double)rows}};
    double *input = evidence.inputs + CODE_INPUTS;
    for (int i = 0; i < SPAN_COUNTS; i++) {
        evidence.guess.cycles += scale * span->counts[i] * costs[i].guessed;
        *input++ = looseness * scale * span->counts[i] * costs[i].doubted;
    }
    *input++ = looseness * (double)rows;
    *input = looseness * evidence.guess.cycles;
    double per_row = looseness * CODE_SHARE * evidence.guess.cycles / span->rows;
    for (int place = 0; place < CODE_INPUTS; place++)
        evidence.inputs[place] = per_row * span->code[place];
    return evidence;
}
