#include "dse/study/weights.h"

#include "base/number.h"
#include "base/text.h"
#include "base/util.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_BYTES = 1 << 20, NO_CLUSTER = -1 };

typedef struct Entry {
    double value;
    int cluster;
} Entry;

/* The lines of either of SimPoint's files. */
typedef struct Entries {
    size_t count;
    Entry entries[MAX_WORKLOADS];
} Entries;

static const Entry *find_cluster(const Entries *list, int cluster) {
    for (size_t i = 0; i < list->count; i++)
        if (list->entries[i].cluster == cluster)
            return &list->entries[i];
    return NULL;
}

static bool add_entry(Entries *list, const char *value, const char *cluster, Error *error) {
    Entry entry = {.cluster = NO_CLUSTER};
    uint64_t number = 0;
    if (!parse_real(value, &entry.value, error) ||
        (cluster && !parse_count(cluster, &number, error)))
        return false;
    if (entry.value < 0 || entry.value > 1e15)
        return FAIL(error, "%.40s is not between 0 and 1e15", value);
    if (cluster && (number > INT_MAX || find_cluster(list, (int)number)))
        return FAIL(error, "cluster %.40s is too large, or is there twice", cluster);
    if (list->count == MAX_WORKLOADS)
        return FAIL(error, "more than %d entries", MAX_WORKLOADS);
    if (cluster)
        entry.cluster = (int)number;
    list->entries[list->count++] = entry;
    return true;
}

static bool parse_line(char *line, bool needs_cluster, Entries *list, Error *error) {
    line[strcspn(line, "#")] = '\0';
    char *rest = NULL;
    const char *value = strtok_r(line, " \t", &rest);
    const char *cluster = strtok_r(NULL, " \t", &rest);
    if (!value)
        return true;
    if (strtok_r(NULL, " \t", &rest) || (needs_cluster && !cluster))
        return FAIL(error, "expected a number, a space and a cluster's number");
    return add_entry(list, value, cluster, error);
}

static bool read_entries(const char *path, bool needs_cluster, Entries *list, Error *error) {
    char *text = text_read_file(path, MOST_BYTES, error);
    bool ok = text != NULL;
    char *rest = text;
    for (int number = 1; ok && rest; number++) {
        ok = parse_line(strsep(&rest, "\n"), needs_cluster, list, error);
        if (!ok)
            error_prefix(error, "%s: line %d", path, number);
    }
    free(text);
    return ok && (list->count || FAIL(error, "%s: has no entries", path));
}

static bool parse_list(const char *source, Entries *list, Error *error) {
    char *text = strdup(source);
    bool ok = text || FAIL(error, "out of memory");
    for (char *rest = text; ok && rest;)
        ok = add_entry(list, strsep(&rest, ","), NULL, error);
    if (!ok)
        error_prefix(error, "%s: no such file, and not a list of weights", source);
    free(text);
    return ok;
}

static bool normalise(const char *source, Workload *workloads, size_t count, Error *error) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += workloads[i].weight;
    if (sum <= 0)
        return FAIL(error, "%s: every weight is 0", source);
    for (size_t i = 0; i < count; i++)
        workloads[i].weight /= sum;
    return true;
}

bool weights_apply(const char *source, Workload *workloads, size_t count, Error *error) {
    Entries list = {0};
    if (!(access(source, F_OK) == 0 ? read_entries(source, false, &list, error)
                                    : parse_list(source, &list, error)))
        return false;
    if (list.count != count)
        return FAIL(error, "%s: expected one weight for each trace, %zu in all, not %zu", source,
                    count, list.count);
    for (size_t i = 0; i < count; i++)
        workloads[i].weight = list.entries[i].value;
    return normalise(source, workloads, count, error);
}

static bool place_simpoint(const Entry *point, uint64_t interval, Workload *workload,
                           Error *error) {
    if (point->value != floor(point->value) || point->value * (double)interval > 1e18)
        return FAIL(error, "%g is not the number of an interval", point->value);
    uint64_t first = (uint64_t)point->value * interval;
    workload->warmup = MIN(workload->warmup, first);
    workload->skip = first - workload->warmup;
    workload->count = interval;
    workload->simpoint = point->cluster;
    return true;
}

Workload *simpoints_load(const char *simpoints, const char *weights, const Workload *whole,
                         uint64_t interval, size_t *count, Error *error) {
    Entries points = {0};
    Entries shares = {0};
    if (!read_entries(simpoints, true, &points, error) ||
        !read_entries(weights, true, &shares, error))
        return NULL;
    Workload *workloads = allocate(points.count, sizeof *workloads, error);
    bool ok = workloads != NULL;
    for (size_t i = 0; ok && i < points.count; i++) {
        const Entry *share = find_cluster(&shares, points.entries[i].cluster);
        workloads[i] = *whole;
        workloads[i].weight = share ? share->value : 0;
        ok = (share || FAIL(error, "has no weight in %s", weights)) &&
             place_simpoint(&points.entries[i], interval, &workloads[i], error);
        if (!ok)
            error_prefix(error, "%s: cluster %d", simpoints, points.entries[i].cluster);
    }
    if (ok && shares.count != points.count)
        ok = FAIL(error, "%s: has %zu clusters, but %s has %zu", weights, shares.count, simpoints,
                  points.count);
    *count = points.count;
    if (ok && normalise(weights, workloads, points.count, error))
        return workloads;
    free(workloads);
    return NULL;
}
