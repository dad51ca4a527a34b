#include "transfer/core_fit.h"

#include "base/threads.h"
#include "base/util.h"
#include "functrace/format/trace.h"
#include "transfer/data/holdout.h"
#include "uarch/core/core.h"

#include <stdatomic.h>
#include <stdlib.h>

/* An excerpt is the start of a trace, where the teacher was as cold as the core is. It ends before
 * the first stretch that may be held out. */
enum { MAX_EXCERPTS = 20, EXCERPT_ROWS = 49152, RUN_ROWS = 64, MAX_CHANGES = 8 };

/* Only for the progress line. */
static const double USUAL_TRIALS = 300;

/* A change must remove this share of the error, or it is taken for chance. */
static const double LEAST_GAIN = 0.05;

typedef struct Entry {
    size_t offset;
    int32_t least, most;
} Entry;

static const Entry ENTRIES[] = {
#define X(name, kind, standard, least, most, meaning) {offsetof(CoreTable, name), least, most},
    CORE_PARAMETERS(X)
#undef X
};

typedef struct Excerpt {
    TraceReader *reader; /* owns the sites */
    size_t count;
    Row rows[EXCERPT_ROWS];
    uint64_t retire[EXCERPT_ROWS];
    double error;
} Excerpt;

typedef struct Fit {
    const ExampleRequest *request;
    Excerpt *excerpts;
    size_t count, trials;
    Design trial;
    atomic_size_t next;
    bool stopped;
} Fit;

static bool read_excerpt(const char *path, uint64_t most, Excerpt *excerpt, Error *error) {
    excerpt->reader = trace_open(path, true, error);
    if (!excerpt->reader)
        return false;
    uint64_t before_held_out =
        trace_info(excerpt->reader)->rows / WINDOW_ROWS / 5 * 4 * WINDOW_ROWS;
    size_t wanted = MIN(MIN(before_held_out, most), EXCERPT_ROWS);
    while (excerpt->count < wanted) {
        Slice slice;
        if (!trace_next(excerpt->reader, wanted - excerpt->count, &slice, error))
            return false;
        if (!slice.count || !slice.labels)
            break;
        for (size_t i = 0; i < slice.count; i++) {
            excerpt->rows[excerpt->count] = slice.rows[i];
            excerpt->retire[excerpt->count++] = slice.labels[i].retire;
        }
    }
    return true;
}

static bool read_excerpts(Fit *fit, Error *error) {
    const ExampleRequest *request = fit->request;
    bool *held_out = allocate(request->trace_count, sizeof(bool), error);
    bool ok = held_out && holdout_choose(request, held_out, error);
    size_t usable = 0;
    for (size_t i = 0; ok && i < request->trace_count; i++)
        usable += !held_out[i];
    for (size_t i = 0, seen = 0; ok && i < request->trace_count; i++) {
        if (held_out[i] || seen++ * MAX_EXCERPTS / usable < fit->count)
            continue;
        ok = read_excerpt(request->traces[i].path,
                          request->most_labels ? request->most_labels / usable : EXCERPT_ROWS,
                          &fit->excerpts[fit->count++], error);
    }
    free(held_out);
    return ok;
}

/* The mean over short runs of the error relative to the run, so that memory stalls, of which a
 * cold start has many, do not outweigh the rest. A table that cannot be built is infinitely bad. */
static double excerpt_error(const Excerpt *excerpt, const Design *design) {
    Error ignored;
    Core *core = design_check(design, &ignored) ? core_create(design, &ignored) : NULL;
    double sum = core ? 0 : INFINITY;
    for (size_t at = 0; core && at + RUN_ROWS <= excerpt->count; at += RUN_ROWS) {
        Outcome outcomes[RUN_ROWS];
        Slice slice = {excerpt->rows + at, NULL, RUN_ROWS, excerpt->count - at - RUN_ROWS};
        if (!core_run(core, &slice, outcomes, &ignored)) {
            sum = INFINITY;
            break;
        }
        double cycles = 0;
        for (size_t i = 0; i < RUN_ROWS; i++)
            cycles += outcomes[i].retire_step;
        double truth =
            (double)(excerpt->retire[at + RUN_ROWS - 1] - (at ? excerpt->retire[at - 1] : 0));
        sum += fabs(cycles - truth) / (cycles + truth + 1);
    }
    core_free(core);
    return sum;
}

static void try_excerpts(void *context, int thread) {
    Fit *fit = context;
    (void)thread;
    for (size_t i; (i = fit->next++) < fit->count;)
        fit->excerpts[i].error = excerpt_error(&fit->excerpts[i], &fit->trial);
}

static double error_of(Fit *fit, const CoreTable *table) {
    double done = 1 - exp(-(double)fit->trials++ / USUAL_TRIALS);
    fit->stopped |= !watcher_tell(&fit->request->watcher, "fitting the core", done, NULL);
    if (fit->stopped)
        return INFINITY;
    fit->trial.core = *table;
    fit->next = 0;
    threads_run(MIN(fit->request->threads, MAX_EXCERPTS), try_excerpts, fit);
    double sum = 0;
    for (size_t i = 0; i < fit->count; i++)
        sum += fit->excerpts[i].error;
    return sum;
}

typedef struct Candidate {
    CoreTable table;
    double error;
} Candidate;

/* Keeps the entry times `factor`, moved by at least one, if that is better. */
static bool try_scaling(Fit *fit, Candidate *best, const Entry *entry, double factor) {
    Candidate next = *best;
    int32_t *value = (int32_t *)((char *)&next.table + entry->offset), old = *value;
    double scaled =
        factor > 1 ? MAX(round(old * factor), old + 1) : MIN(round(old * factor), old - 1);
    *value = (int32_t)CLAMP(scaled, entry->least, entry->most);
    if (*value == old)
        return false;
    next.error = error_of(fit, &next.table);
    if (next.error >= best->error)
        return false;
    *best = next;
    return true;
}

/* A line search with steps that halve, on a log scale. It gives up on an entry that does little. */
static Candidate search_entry(Fit *fit, Candidate start, const Entry *entry, int halvings) {
    Candidate best = start;
    /* A size can often be halved before it binds at all. */
    try_scaling(fit, &best, entry, 0.25);
    for (int i = 0; i <= halvings; i++) {
        double factor = pow(2, 1.0 / (1 << i));
        if (!try_scaling(fit, &best, entry, factor))
            factor = 1 / factor;
        while (try_scaling(fit, &best, entry, factor))
            continue;
        if (i >= 1 && best.error > start.error * (1 - LEAST_GAIN / 5))
            break;
    }
    return best;
}

/* Greedy: the entry that explains most goes first, before others can take its blame. */
static bool change_best_entry(Fit *fit, Candidate *current, bool promising[COUNT_OF(ENTRIES)]) {
    double best_error = current->error;
    const Entry *best = NULL;
    for (size_t i = 0; i < COUNT_OF(ENTRIES); i++) {
        if (!promising[i])
            continue;
        double error = search_entry(fit, *current, &ENTRIES[i], 1).error;
        promising[i] = error < current->error * (1 - LEAST_GAIN / 25);
        if (error < best_error) {
            best_error = error;
            best = &ENTRIES[i];
        }
    }
    Candidate next = best ? search_entry(fit, *current, best, 6) : *current;
    if (next.error >= current->error * (1 - LEAST_GAIN))
        return false;
    *current = next;
    return true;
}

static void search(Fit *fit, CoreTable *table) {
    Candidate current = {*table, error_of(fit, table)};
    bool promising[COUNT_OF(ENTRIES)];
    memset(promising, true, sizeof promising);
    for (int changes = 0; changes < MAX_CHANGES; changes++)
        if (!change_best_entry(fit, &current, promising))
            break;
    /* Each change was fitted while the later ones were still wrong. */
    for (const Entry *entry = ENTRIES; entry < ENTRIES + COUNT_OF(ENTRIES); entry++)
        if (memcmp((char *)table + entry->offset, (char *)&current.table + entry->offset,
                   sizeof(int32_t)) != 0)
            for (int i = 3; i <= 6; i++)
                while (try_scaling(fit, &current, entry, 1 + 1.0 / (1 << i)) ||
                       try_scaling(fit, &current, entry, 1 - 1.0 / (1 << i)))
                    continue;
    *table = current.table;
}

bool core_fit(const ExampleRequest *request, Design *design, Error *error) {
    Fit fit = {.request = request, .trial = *design};
    fit.excerpts = allocate(MIN(request->trace_count, MAX_EXCERPTS), sizeof(Excerpt), error);
    bool ok = fit.excerpts && read_excerpts(&fit, error);
    if (ok)
        search(&fit, &design->core);
    for (size_t i = 0; i < fit.count; i++)
        trace_close(fit.excerpts[i].reader);
    free(fit.excerpts);
    return ok && (!fit.stopped || FAIL(error, "interrupted"));
}
