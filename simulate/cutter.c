#include "simulate/cutter.h"

#include "base/util.h"

#include <string.h>

void cutter_open(Cutter *cutter, Job *job) {
    job->first = cutter->position;
    job->counted = job->first >= cutter->first_counted;
    job->sampled = job->first >= cutter->first_sampled;
    uint64_t limit = job->counted ? cutter->end : cutter->first_counted;
    cutter->wanted = MIN(limit - job->first, (uint64_t)JOB_ROWS);
    cutter->filled = 0;
    cutter_append(cutter, job, cutter->rows, cutter->labelled ? cutter->labels : NULL,
                  cutter->carried);
}

size_t cutter_room(const Cutter *cutter) {
    return cutter->wanted ? cutter->wanted + SLICE_LOOKAHEAD - cutter->filled : 0;
}

void cutter_append(Cutter *cutter, Job *job, const Row *rows, const Label *labels, size_t count) {
    memcpy(job->rows + cutter->filled, rows, count * sizeof *rows);
    job->labelled = cutter->labelled = labels != NULL;
    if (labels)
        memcpy(job->labels + cutter->filled, labels, count * sizeof *labels);
    cutter->filled += count;
}

void cutter_close(Cutter *cutter, Job *job) {
    job->count = MIN(cutter->filled, cutter->wanted);
    job->ahead = cutter->carried = cutter->filled - job->count;
    memcpy(cutter->rows, job->rows + job->count, job->ahead * sizeof(Row));
    if (job->labelled)
        memcpy(cutter->labels, job->labels + job->count, job->ahead * sizeof(Label));
    cutter->position += job->count;

    for (size_t i = 0; i < job_slice_count(job); i++)
        job->slices[i] = (Sample){.rows = MIN(job->count - i * SLICE_ROWS, (size_t)SLICE_ROWS)};
}
