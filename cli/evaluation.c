#include "cli/evaluation.h"

#include <math.h>

double cpi_error_percent(const Statistics *predicted, const Statistics *labelled) {
    return 100 * (predicted->cycles - labelled->cycles) / fmax(labelled->cycles, 1);
}

bool evaluation_score_intervals(Spool *intervals, Evaluation *evaluation, Error *error) {
    double sum = 0;
    for (uint64_t i = evaluation->first_interval; i < evaluation->end_interval; i++) {
        Interval interval;
        if (!spool_get(intervals, i, &interval, error))
            return false;
        sum += fabs(cpi_error_percent(&interval.predicted, &interval.labelled)) *
               (double)interval.predicted.instructions;
    }
    evaluation->interval_error = sum / (double)evaluation->result.predicted.instructions;
    return true;
}

Total evaluation_total(const Evaluation *evaluations, int count) {
    Total total = {.labels = ~0U};
    for (const Evaluation *each = evaluations; each < evaluations + count; each++) {
        double error = fabs(cpi_error_percent(&each->result.predicted, &each->result.labelled));
        statistics_add(&total.predicted, &each->result.predicted);
        statistics_add(&total.labelled, &each->result.labelled);
        total.labels &= each->labels;
        total.mean_error += error / count;
        total.worst_error = fmax(total.worst_error, error);
        total.interval_error += each->interval_error / count;
    }
    return total;
}
