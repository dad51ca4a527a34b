#include "simulate/sampling/span_estimate.h"

#include <stdlib.h>
#include <string.h>

void span_estimator_init(SpanEstimator *estimator) {
    memset(estimator, 0, sizeof *estimator);
    regression_init(&estimator->level.regression);
}

static size_t slices_of(const PlannedSpan *span) {
    return span->chance ? (span->end - span->first + SLICE_ROWS - 1) / SLICE_ROWS : 0;
}

static Evidence evidence_at(const void *context, size_t index) {
    const PlannedSpan *span = (const PlannedSpan *)context + index;
    return span_evidence(&span->index, span->end - span->first);
}

static void learn_phase(SpanEstimator *estimator, const IndexSpan *span, int phase) {
    PhaseCentre *centre = &estimator->centres[phase + 1];
    centre->spans++;
    for (int place = 0; place < SPAN_CODE_PLACES; place++)
        centre->code[place] += ((float)span->code[place] - centre->code[place]) / centre->spans;
}

static int nearest_phase(const SpanEstimator *estimator, const IndexSpan *span) {
    enum { LANES = 8 };
    int nearest = PHASE_NONE;
    float least = INFINITY, code[SPAN_CODE_PLACES];
    for (int place = 0; place < SPAN_CODE_PLACES; place++)
        code[place] = (float)span->code[place];
    for (int phase = PHASE_NONE; phase < MAX_PHASES; phase++) {
        const PhaseCentre *centre = &estimator->centres[phase + 1];
        if (!centre->spans)
            continue;
        float sums[LANES] = {0}, distance = 0;
        for (int first = 0; first < SPAN_CODE_PLACES; first += LANES)
            for (int lane = 0; lane < LANES; lane++)
                sums[lane] += fabsf(code[first + lane] - centre->code[first + lane]);
        for (int lane = 0; lane < LANES; lane++)
            distance += sums[lane];
        if (distance < least) {
            least = distance;
            nearest = phase;
        }
    }
    return nearest;
}

/* Sums a chosen span's slices. Its phase is that of most of them. */
static Statistics sum_span(SpanEstimator *estimator, const PlannedSpan *span,
                           const Interval *slices) {
    Statistics sum = {0};
    int phase = PHASE_NONE, lead = 0;
    for (size_t i = 0; i < slices_of(span); i++) {
        statistics_add(&sum, &slices[i].predicted);
        phase = lead ? phase : slices[i].phase;
        lead += slices[i].phase == phase ? 1 : -1;
    }
    if (span->chance && !span->irregular)
        learn_phase(estimator, &span->index, phase);
    return sum;
}

static bool add_spans(const SpanEstimator *estimator, const PlannedSpan *spans, size_t count,
                      const Statistics *answers, const Interval *slice, Intervals *intervals,
                      Error *error) {
    const Statistics unlabelled = {0};
    for (size_t i = 0; i < count; i++) {
        if (!spans[i].chance && !intervals_add(intervals, &answers[i], &unlabelled,
                                               nearest_phase(estimator, &spans[i].index), error))
            return false;
        for (const Interval *end = slice + slices_of(&spans[i]); slice < end; slice++)
            if (!intervals_add(intervals, &slice->predicted, &unlabelled, slice->phase, error))
                return false;
    }
    return true;
}

bool span_estimator_run(SpanEstimator *estimator, const PlannedSpan *spans, size_t count,
                        const Interval *slices, Intervals *intervals, Error *error) {
    Statistics *answers = allocate(count, sizeof *answers, error);
    Unit *units = answers ? allocate(count, sizeof *units, error) : NULL;
    bool ok = units != NULL;
    if (ok) {
        for (size_t i = 0, first = 0; i < count; first += slices_of(&spans[i++])) {
            answers[i] = sum_span(estimator, &spans[i], slices + first);
            units[i] = (Unit){&answers[i], spans[i].chance, 1, spans[i].irregular};
        }
        ok = level_complete(&estimator->level, &(Units){units, count, evidence_at, spans},
                            &estimator->variance, error) &&
             add_spans(estimator, spans, count, answers, slices, intervals, error);
    }
    free(answers);
    free(units);
    return ok;
}
