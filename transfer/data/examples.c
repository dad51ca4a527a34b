#include "transfer/data/examples.h"

#include "base/threads.h"
#include "base/util.h"
#include "transfer/data/holdout.h"
#include "transfer/data/windower.h"

#include <stdatomic.h>
#include <stdlib.h>

/* With few programs, every fifth stretch of up to this many windows is held out. */
enum { STRETCH_WINDOWS = 32, ONE_STRETCH_IN = 5 };

/* What to take from one trace: `kept` windows, spread evenly over its first `span`. */
typedef struct Plan {
    size_t first, kept, span;
} Plan;

typedef struct Loader {
    const ExampleRequest *request;
    Examples *examples;
    Plan *plans;
    bool *held_out;
    atomic_size_t next;
    atomic_bool failed;
    Error error;
} Loader;

TraceReader *labelled_trace_open(const char *path, Error *error) {
    TraceReader *reader = trace_open(path, false, error);
    if (!reader)
        return NULL;
    if (trace_info(reader)->rows == UINT64_MAX)
        error_set(error, "%s: training reads a trace more than once, so it needs a file", path);
    else if (!(trace_info(reader)->labels & LABEL_TIMING))
        error_set(error, "%s: header: no timing labels; make them with `tao align` or `tao label`",
                  path);
    else
        return reader;
    trace_close(reader);
    return NULL;
}

static bool describe_source(const ExampleRequest *request, size_t index, Source *source,
                            Error *error) {
    const LabelledTrace *trace = &request->traces[index];
    TraceReader *reader = request->core_teaches ? trace_open(trace->path, false, error)
                                                : labelled_trace_open(trace->path, error);
    if (!reader)
        return false;
    *source = (Source){.path = trace->path,
                       .design = trace->design,
                       .labels = trace_info(reader)->labels,
                       .rows = trace_info(reader)->rows,
                       .isa = trace_info(reader)->isa};
    if (request->core_teaches)
        source->labels = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL | LABEL_ILEVEL | LABEL_TLB;
    trace_close(reader);
    return true;
}

static bool has_own_limit(const Loader *loader, size_t source) {
    return loader->held_out[source] && loader->request->most_held_out;
}

/* A limit on labels takes the start of each trace, as a shorter run of the teacher would. */
static void make_plans(Loader *loader) {
    Examples *examples = loader->examples;
    double training_rows = 0, held_out_rows = 0, windows = 0, room = MAX_WINDOWS;
    for (size_t i = 0; i < examples->source_count; i++) {
        examples->whole_programs_held_out |= loader->held_out[i];
        *(loader->held_out[i] ? &held_out_rows : &training_rows) +=
            (double)examples->sources[i].rows;
    }
    double limit = (double)loader->request->most_labels;
    double used = limit > 0 && limit < training_rows ? limit / training_rows : 1;
    limit = (double)loader->request->most_held_out;
    double scored = limit > 0 && limit < held_out_rows ? limit / held_out_rows : 1;
    for (size_t i = 0; i < examples->source_count; i++) {
        double rows = (double)examples->sources[i].rows * (loader->held_out[i] ? 1 : used);
        loader->plans[i].span = (size_t)ceil(rows / WINDOW_ROWS);
        loader->plans[i].kept =
            (size_t)ceil((double)loader->plans[i].span * (loader->held_out[i] ? scored : 1));
        if (has_own_limit(loader, i))
            room -= (double)loader->plans[i].kept;
        else
            windows += (double)loader->plans[i].kept;
    }
    for (size_t i = 0; i < examples->source_count; i++) {
        Plan *plan = &loader->plans[i];
        plan->first = examples->window_count;
        if (!has_own_limit(loader, i) && windows > room)
            plan->kept = (size_t)ceil((double)plan->kept * (room / windows));
        examples->window_count += plan->kept;
    }
}

static bool stretch_is_held_out(size_t index, size_t count) {
    if (count < ONE_STRETCH_IN)
        return index && index == count - 1;
    return index / MIN(count / ONE_STRETCH_IN, STRETCH_WINDOWS) % ONE_STRETCH_IN ==
           ONE_STRETCH_IN - 1;
}

/* One window at random from each of `kept` equal parts, so that no period of a loop is missed. */
static size_t choose_window(const Plan *plan, size_t part, Random *random) {
    size_t low = part * plan->span / plan->kept, high = (part + 1) * plan->span / plan->kept;
    return low + random_below(random, high - low);
}

/* Outcomes that are all zero are left untouched, and so take no memory. */
static void window_copy(Window *to, const Window *from, bool with_outcomes) {
    memcpy(to, from, with_outcomes ? sizeof *to : offsetof(Window, outcomes));
}

static bool load_source(Loader *loader, size_t index, bool reports, Error *error) {
    const ExampleRequest *request = loader->request;
    const Plan *plan = &loader->plans[index];
    Source *source = &loader->examples->sources[index];
    bool needs_core = request->with_context || request->core_teaches;
    Windower *windower =
        windower_open(source->path, needs_core ? &request->designs[source->design] : NULL,
                      request->core_teaches, request->with_observations, error);
    source->cycle_core = needs_core && design_needs_cycle_core(&request->designs[source->design]);
    Random random = {index};
    bool ok = windower;
    for (size_t part = 0, passed = 0; ok && part < plan->kept && !loader->failed; part++) {
        const Window *next = NULL;
        for (size_t chosen = choose_window(plan, part, &random); ok && passed <= chosen; passed++)
            ok = (next = windower_next(windower, error)) != NULL;
        if (!next)
            break;
        Window *window = &loader->examples->windows[plan->first + part];
        window_copy(window, next, needs_core);
        if (next->observations)
            window->observations = memcpy(
                loader->examples->observations + (plan->first + part) * (WINDOW_LEAD + WINDOW_ROWS),
                next->observations, (WINDOW_LEAD + WINDOW_ROWS) * sizeof(Observation));
        window->source = source;
        window->weight = 1;
        window->hash = window_hash(next);
        window->held_out = loader->examples->whole_programs_held_out
                               ? loader->held_out[index]
                               : stretch_is_held_out(part, plan->kept);
        double done = (double)(plan->first + part) / (double)loader->examples->window_count;
        if (reports && !watcher_tell(&request->watcher, "reading", done, NULL))
            ok = FAIL(error, "interrupted");
    }
    if (ok)
        windower_describe(windower, source);
    windower_close(windower);
    return ok;
}

static void load_sources(void *context, int thread) {
    Loader *loader = context;
    Error error;
    for (size_t i; !loader->failed && (i = loader->next++) < loader->examples->source_count;)
        if (!load_source(loader, i, thread == 0, &error) && !atomic_exchange(&loader->failed, true))
            loader->error = error;
}

static int compare_windows(const void *left, const void *right) {
    const Window *a = *(Window *const *)left, *b = *(Window *const *)right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return (a > b) - (a < b);
}

static bool merge_duplicates(Examples *examples, Error *error) {
    Window **order = allocate(examples->window_count, sizeof(Window *), error);
    if (!order)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < examples->window_count; i++)
        if (!examples->windows[i].held_out)
            order[count++] = &examples->windows[i];
    qsort(order, count, sizeof(Window *), compare_windows);
    for (size_t i = 1, first = 0; i < count; i++) {
        if (order[i]->hash != order[first]->hash || order[i]->source != order[first]->source) {
            first = i;
            continue;
        }
        order[first]->weight++;
        order[i]->weight = 0;
    }
    free(order);
    return true;
}

static bool load(Loader *loader, Error *error) {
    Examples *examples = loader->examples;
    for (size_t i = 0; i < examples->source_count; i++)
        if (!describe_source(loader->request, i, &examples->sources[i], error))
            return false;
    if (!holdout_choose(loader->request, loader->held_out, error))
        return false;
    make_plans(loader);
    examples->windows = allocate(examples->window_count, sizeof(Window), error);
    if (!examples->windows)
        return false;
    if (loader->request->with_observations &&
        !(examples->observations = allocate(examples->window_count * (WINDOW_LEAD + WINDOW_ROWS),
                                            sizeof(Observation), error)))
        return false;
    threads_run(loader->request->threads, load_sources, loader);
    if (loader->failed)
        return FAIL(error, "%s", loader->error.message);
    return merge_duplicates(examples, error);
}

bool examples_load(const ExampleRequest *request, Examples *examples, Error *error) {
    size_t count = request->trace_count;
    *examples = (Examples){.source_count = count};
    if (count > MAX_LABELLED_TRACES)
        return FAIL(error, "%zu traces, but the limit is %d", count, MAX_LABELLED_TRACES);
    Loader loader = {.request = request, .examples = examples};
    examples->sources = allocate(count, sizeof(Source), error);
    loader.plans = allocate(count, sizeof(Plan), error);
    loader.held_out = allocate(count, sizeof(bool), error);
    bool ok = examples->sources && loader.plans && loader.held_out && load(&loader, error);
    free(loader.plans);
    free(loader.held_out);
    if (!ok)
        examples_free(examples);
    return ok;
}

void examples_free(Examples *examples) {
    free(examples->sources);
    free(examples->windows);
    free(examples->observations);
    *examples = (Examples){0};
}

ExampleCounts examples_count(const Examples *examples) {
    ExampleCounts counts = {0};
    for (const Window *w = examples->windows; w < examples->windows + examples->window_count; w++) {
        *(w->held_out ? &counts.held_out_rows : &counts.training_rows) += w->count;
        counts.duplicate_rows += w->weight ? 0 : w->count;
    }
    return counts;
}
