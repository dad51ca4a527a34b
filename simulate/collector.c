#include "simulate/collector.h"

#include "base/util.h"

#include <math.h>

static Statistics take_labels(Collector *collector, const Job *job, size_t row, size_t count) {
    if (!job->labelled)
        return (Statistics){0};
    Statistics labelled = statistics_of_labels(job->labels + row, count, collector->retired);
    collector->retired = job->labels[row + count - 1].retire;
    return labelled;
}

static Statistics statistics_at(const Collector *collector, Job *job, size_t row, size_t count) {
    Stretch stretch = job_stretch(job, row, count);
    return heads_statistics(&collector->heads, &stretch);
}

static bool show(const Collector *collector, Job *job, size_t row, size_t count, double weight,
                 Error *error) {
    const Listener *listener = collector->intervals.listener;
    if (!listener->observe)
        return true;
    Observed observed = {.first = job->first + row,
                         .count = count,
                         .rows = job->rows + row,
                         .labels = job->labelled ? job->labels + row : NULL,
                         .outcomes = collector->heads.has_core ? job_outcomes(job, row) : NULL,
                         .predictions = job_stretch(job, row, count).predictions,
                         .weight = weight};
    return listener->observe(listener->context, &observed, error);
}

static bool add_whole(Collector *collector, Job *job, Error *error) {
    for (size_t row = 0; row < job->count;) {
        size_t count = MIN(job->count - row, intervals_room(&collector->intervals));
        Statistics predicted = statistics_at(collector, job, row, count);
        Statistics labelled = take_labels(collector, job, row, count);
        if (!intervals_add(&collector->intervals, &predicted, &labelled, job->phase, error))
            return false;
        row += count;
    }
    return show(collector, job, 0, job->count, 1, error);
}

/* A network that changes little gets few slices, so then the core's are shown too. */
static bool show_sample(const Collector *collector, Job *job, size_t index, Error *error) {
    const Sample *sample = &job->slices[index];
    Detail shown = collector->heads.correction > 0.5 ? DETAIL_NETWORK : DETAIL_CORE;
    if (sample->detail < shown || !collector->intervals.listener->observe)
        return true;
    size_t row = index * SLICE_ROWS;
    if (sample->detail == DETAIL_CORE) {
        Stretch stretch = job_stretch(job, row, sample->rows);
        heads_predict(&(Heads){.has_core = true, .every_column = true}, NULL, &stretch);
    }
    return show(collector, job, row, sample->rows, job->weight / sample->chance[shown], error);
}

static bool add_sampled(Collector *collector, Job *job, Error *error) {
    if (!collector->estimator)
        collector->estimator = estimator_create(&collector->intervals, error);
    if (!collector->estimator)
        return false;
    for (size_t i = 0; i < job_slice_count(job); i++) {
        Sample *sample = &job->slices[i];
        size_t row = i * SLICE_ROWS;
        double rows = job->weight * sample->rows;
        collector->coverage.hazardous_rows += sample->hazardous ? rows : 0;
        collector->coverage.warmed_rows += sample->detail == DETAIL_COUNTERS ? rows : 0;
        sample->labelled = take_labels(collector, job, row, sample->rows);
        if (sample->detail == DETAIL_NETWORK)
            sample->answer[DETAIL_NETWORK] = statistics_at(collector, job, row, sample->rows);
        if (!show_sample(collector, job, i, error) ||
            !estimator_add(collector->estimator, sample, error))
            return false;
    }
    return true;
}

bool collector_add(Collector *collector, Job *job, Error *error) {
    collector->jobs++;
    if (!job->counted) {
        take_labels(collector, job, job->count - 1, 1);
        return true;
    }
    for (size_t i = 0; i < job_slice_count(job); i++)
        collector->coverage.rows[job->slices[i].detail] += job->slices[i].rows;
    return job->sampled ? add_sampled(collector, job, error) : add_whole(collector, job, error);
}

void coverage_add(Coverage *sum, const Coverage *part) {
    for (Detail detail = 0; detail < DETAIL_COUNT; detail++)
        sum->rows[detail] += part->rows[detail];
    sum->warmed_rows += part->warmed_rows;
    sum->hazardous_rows += part->hazardous_rows;
    sum->variance += part->variance;
}

/* Warming leaves the caches and the predictor not quite as the core would, which no sample can
 * reveal. The allowance is what that came to on long traces of training programs. It cannot
 * make a hazard's violations fall just where they would, and each moves many cycles. */
void coverage_report(const Coverage *coverage, double stale_error, EngineResult *result) {
    const double warming_error = 0.004, hazard_error = 0.08;
    result->network_instructions = coverage->rows[DETAIL_NETWORK];
    result->core_instructions = coverage->rows[DETAIL_CORE] + coverage->rows[DETAIL_NETWORK];
    double rows = (double)MAX(result->predicted.instructions, 1);
    bool all_timed = (double)result->core_instructions == rows;
    double allowance =
        all_timed
            ? 0
            : (warming_error * coverage->warmed_rows + hazard_error * coverage->hazardous_rows) /
                  rows;
    double deviation = sqrt(coverage->variance) / fmax(result->predicted.cycles, 1);
    result->sampling_error = hypot(DEVIATIONS_FOR_90 * deviation, hypot(allowance, stale_error));
}

bool collector_flush(Collector *collector, Error *error) {
    if (collector->estimator) {
        if (!estimator_flush(collector->estimator, error))
            return false;
        collector->coverage.variance = estimator_variance(collector->estimator);
    }
    return intervals_close(&collector->intervals, error);
}

bool collector_finish(Collector *collector, EngineResult *result, Error *error) {
    if (!collector_flush(collector, error))
        return false;
    result->predicted = collector->intervals.predicted;
    result->labelled = collector->intervals.labelled;
    coverage_report(&collector->coverage, 0, result);
    if (!collector->heads.has_core)
        result->core_instructions = 0;
    return true;
}
