#include "transfer/parts/trial.h"

#include "transfer/parts/mismatch.h"

/* Several accesses join each miss of the L1D, and which do is a matter of timing. */
static const double JOINER_CYCLES = 2;

typedef struct Tally {
    TrialScore score;
    unsigned labels;
    Mismatch mismatches[JSON_METRICS];
} Tally;

typedef struct TrialRun {
    Trial *trial;
    const Design *design;
    uint64_t most_rows;
} TrialRun;

static double cycles_of(Metric event) {
    const double cycles[JSON_METRICS] = {[METRIC_BRANCH] = BRANCH_CYCLES,
                                         [METRIC_L1D] = JOINER_CYCLES,
                                         [METRIC_L1I] = MISS_CYCLES[0],
                                         [METRIC_L2] = MISS_CYCLES[1],
                                         [METRIC_L3] = MISS_CYCLES[2]};
    return cycles[event];
}

static void tally_events(Tally *tally, Outcome outcome, const Label *label) {
    Outcome truth = {.mispredict = label->mispredict,
                     .dlevel = label->dlevel,
                     .ilevel = label->ilevel,
                     .l3_miss = label->l3_miss != 0};
    outcome.more_lines = 0; /* a label counts a row once */
    for (Metric event = FIRST_EVENT; event < (Metric)JSON_METRICS; event++) {
        if (!(tally->labels & METRICS[event].label))
            continue;
        bool own = outcome_count(&outcome, event), labelled = outcome_count(&truth, event);
        tally->score.counts[event] += own;
        tally->score.true_counts[event] += labelled;
        mismatch_add(&tally->mismatches[event], own, labelled);
    }
}

/* A slice is an interval. */
static bool tally_slice(void *context, const Slice *slice, const Outcome *outcomes, Error *error) {
    (void)error;
    Tally *tally = context;
    uint64_t cycles = 0;
    for (size_t i = 0; i < slice->count; i++) {
        const Outcome *outcome = &outcomes[i];
        const Label *label = &slice->labels[i];
        cycles += outcome->retire_step;
        if (outcome->mispredict | label->mispredict ||
            (outcome->ilevel | outcome->dlevel | label->ilevel | label->dlevel) > LEVEL_L1)
            tally_events(tally, *outcome, label);
    }
    double true_end = (double)slice->labels[slice->count - 1].retire;
    tally->score.interval_error += fabs((double)cycles - (true_end - tally->score.true_cycles));
    tally->score.cycles += (double)cycles;
    tally->score.true_cycles = true_end;
    return true;
}

bool specimen_play(const Specimen *specimen, const Design *design, uint64_t most_rows,
                   PlaybackVisitor *visit, void *context, Error *error) {
    TraceReader *reader = trace_open(specimen->path, true, error);
    Playback *playback = reader ? playback_create(reader, design, error) : NULL;
    bool ok =
        playback && playback_run(playback, MIN(specimen->rows, most_rows), visit, context, error);
    playback_free(playback);
    trace_close(reader);
    return ok;
}

static bool score_specimen(void *context, const Specimen *specimen, size_t index, Error *error) {
    const TrialRun *run = context;
    Tally tally = {.labels = specimen->labels};
    if (!specimen_play(specimen, run->design, run->most_rows, tally_slice, &tally, error))
        return false;
    for (Metric event = FIRST_EVENT; event < (Metric)JSON_METRICS; event++)
        tally.score.mismatch += cycles_of(event) * mismatch_size(tally.mismatches[event]);
    run->trial->scores[index] = tally.score;
    return true;
}

bool trial_run(Trial *trial, const Design *design, Among among, uint64_t most_rows, Error *error) {
    TrialRun run = {trial, design, most_rows};
    return specimens_visit(trial->specimens, among, score_specimen, &run, error);
}

static double timing_error(const TrialScore *score) {
    return (score->interval_error + fabs(score->cycles - score->true_cycles)) / 2;
}

static double likeness_error(const TrialScore *score) {
    return timing_error(score) + score->mismatch;
}

static double totals_error(const TrialScore *score) {
    double cycles = fabs(score->cycles - score->true_cycles);
    for (Metric event = FIRST_EVENT; event < (Metric)JSON_METRICS; event++)
        cycles += cycles_of(event) * fabs(score->counts[event] - score->true_counts[event]) / 2;
    return cycles;
}

static double mean_loss(const Trial *trial, Among among, double (*error_of)(const TrialScore *)) {
    double sum = 0, count = 0;
    for (size_t i = 0; i < trial->specimens->count; i++) {
        if (!(trial->specimens->all[i].set & among))
            continue;
        sum += program_loss(error_of(&trial->scores[i]) / (trial->scores[i].true_cycles + 1));
        count++;
    }
    return sum / MAX(count, 1);
}

double trial_likeness_loss(const Trial *trial, Among among) {
    return mean_loss(trial, among, likeness_error);
}

double trial_totals_loss(const Trial *trial, Among among) {
    return mean_loss(trial, among, totals_error);
}

TrialErrors trial_errors(const Trial *trial, Among among) {
    TrialErrors errors = {0};
    double count = 0, totals[JSON_METRICS] = {0};
    for (size_t i = 0; i < trial->specimens->count; i++) {
        const TrialScore *score = &trial->scores[i];
        if (!(trial->specimens->all[i].set & among))
            continue;
        double percent = 100 * fabs(score->cycles / MAX(score->true_cycles, 1) - 1);
        errors.error[METRIC_CYCLES] += (percent - errors.error[METRIC_CYCLES]) / ++count;
        errors.worst = MAX(errors.worst, percent);
        for (Metric event = FIRST_EVENT; event < (Metric)JSON_METRICS; event++) {
            errors.error[event] += fabs(score->counts[event] - score->true_counts[event]);
            totals[event] += score->true_counts[event];
        }
    }
    for (Metric event = FIRST_EVENT; event < (Metric)JSON_METRICS; event++)
        errors.error[event] = totals[event] > 0 ? 100 * errors.error[event] / totals[event] : NAN;
    return errors;
}
