/* Results saved as they come, so that a sweep which was killed resumes. docs/exploring.md has the
 * format. */
#pragma once
#include "base/error.h"
#include "dse/study/metric.h"

/* One design on one workload. */
typedef struct Point {
    uint64_t design, workload;
} Point;

typedef struct Journal Journal;

/* Creates the file, or reads it. Refuses one of another sweep, or one that a sweep has open. */
Journal *journal_open(const char *path, uint64_t fingerprint, Error *error);
void journal_close(Journal *journal, bool remove);

/* Those results that the file held when it was opened. */
size_t journal_count(const Journal *journal);
bool journal_find(const Journal *journal, Point point, Metrics *metrics);

bool journal_add(Journal *journal, Point point, const Metrics *metrics, Error *error);
