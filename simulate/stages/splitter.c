#include "simulate/stages/splitter.h"

#include "base/util.h"

#include <string.h>

void splitter_open(Splitter *splitter, Job *job) {
    job->first = splitter->position;
    job->counted = job->first >= splitter->first_counted;
    job->sampled = job->first >= splitter->first_sampled;
    uint64_t limit = job->counted ? splitter->end : splitter->first_counted;
    splitter->wanted = MIN(limit - job->first, (uint64_t)JOB_ROWS);
    /* The odd rows come first, so that a whole slice leads up to the counted ones. */
    if (job->sampled && !job->counted && (limit - job->first) % JOB_ROWS)
        splitter->wanted = (limit - job->first) % JOB_ROWS;
    job->ends_warmup = !job->counted && job->first + splitter->wanted == limit;
    splitter->filled = 0;
    splitter_append(splitter, job, splitter->rows, splitter->labelled ? splitter->labels : NULL,
                    splitter->carried);
}

size_t splitter_room(const Splitter *splitter) {
    return splitter->wanted ? splitter->wanted + splitter->lookahead - splitter->filled : 0;
}

void splitter_append(Splitter *splitter, Job *job, const Row *rows, const Label *labels,
                     size_t count) {
    memcpy(job->rows + splitter->filled, rows, count * sizeof *rows);
    job->labelled = splitter->labelled = labels != NULL;
    if (labels)
        memcpy(job->labels + splitter->filled, labels, count * sizeof *labels);
    splitter->filled += count;
}

void splitter_close(Splitter *splitter, Job *job) {
    job->count = MIN(splitter->filled, splitter->wanted);
    job->ahead = splitter->carried = splitter->filled - job->count;
    memcpy(splitter->rows, job->rows + job->count, job->ahead * sizeof(Row));
    if (job->labelled)
        memcpy(splitter->labels, job->labels + job->count, job->ahead * sizeof(Label));
    splitter->position += job->count;

    for (size_t i = 0; i < job_slice_count(job); i++)
        job->slices[i] = (Sample){.rows = MIN(job->count - i * SLICE_ROWS, (size_t)SLICE_ROWS)};
}
