#include "transfer/parts/specimens.h"

#include "base/threads.h"
#include "base/util.h"
#include "transfer/data/holdout.h"
#include "uarch/memory/hierarchy.h"
#include "uarch/position.h"

#include <stdatomic.h>
#include <stdlib.h>

/* Over all specimens. They bound the time of one trial of each kind. */
enum { MOST_ROWS = 30000000, MOST_VISITS = 500000, MOST_BRANCHES = 800000 };

/* Lines touched this recently are taken to hit, and left out. */
enum { RECENT_LINES = 64, VISIT_ROWS = 1024 };

typedef struct Recent {
    uint64_t line, row;
    size_t visit;
} Recent;

typedef struct Lister {
    Specimen *specimen;
    size_t most_visits, most_branches;
    uint64_t row;
    Recent recent[PORT_COUNT][RECENT_LINES];
} Lister;

static bool list_visit(Lister *lister, Visit visit, Error *error) {
    Buffer *visits = &lister->specimen->visits;
    uint64_t line = visit.address / LINE_BYTES + 1;
    Recent *recent = &lister->recent[visit.kind != REQUEST_FETCH][line % RECENT_LINES];
    if (recent->line != line) {
        *recent = (Recent){line, lister->row, visits->size / sizeof visit};
        return buffer_append(visits, &visit, sizeof visit, error);
    }
    Visit *begun = (Visit *)visits->data + recent->visit;
    if (lister->row - recent->row < VISIT_ROWS)
        begun->level = MAX(begun->level, visit.level);
    return true;
}

static bool list_visits(Lister *lister, const Row *row, const Label *label, Error *error) {
    uint64_t pc = row->site->pc;
    Visit access = {row->addr, pc, row_first_access_writes(row) ? REQUEST_STORE : REQUEST_LOAD,
                    (uint8_t)(label->dlevel + label->l3_miss)};
    if (row->site->decoded.insn_class == CLASS_PREFETCH)
        access.kind = REQUEST_PREFETCH;
    lister->specimen->visit_cycles = (double)label->retire;
    return list_visit(lister, (Visit){pc, pc, REQUEST_FETCH, label->ilevel}, error) &&
           (!row->size || list_visit(lister, access, error));
}

static bool list_branch(Lister *lister, Position at, const Label *label, Error *error) {
    Specimen *specimen = lister->specimen;
    WarmBranch branch = {at.row->site, position_next_pc(at), (uint32_t)lister->row, at.row->taken};
    specimen->branch_cycles = (double)label->retire;
    return buffer_append(&specimen->branches, &branch, sizeof branch, error) &&
           buffer_append(&specimen->mispredicted, &label->mispredict, 1, error);
}

static bool list_slice(Lister *lister, const Slice *slice, Error *error) {
    const Specimen *specimen = lister->specimen;
    for (size_t i = 0; i < slice->count; i++, lister->row++) {
        Position at = {slice->rows + i, slice->rows + slice->count + slice->ahead - 1};
        if (specimen->visits.size < lister->most_visits * sizeof(Visit) &&
            !list_visits(lister, at.row, &slice->labels[i], error))
            return false;
        if (class_is_branch(at.row->site->decoded.insn_class) &&
            specimen->mispredicted.size < lister->most_branches &&
            !list_branch(lister, at, &slice->labels[i], error))
            return false;
    }
    return true;
}

static bool load(Specimen *specimen, size_t count, uint64_t most_rows, Error *error) {
    if (!(specimen->reader = trace_open(specimen->path, true, error)))
        return false;
    specimen->labels = trace_info(specimen->reader)->labels;
    specimen->rows = MIN(trace_info(specimen->reader)->rows, most_rows);
    Lister lister = {specimen, MOST_VISITS / count, MOST_BRANCHES / count, .row = 0};
    while (specimen->set & AMONG_TRAINING && lister.row < specimen->rows) {
        Slice slice;
        if (!trace_next(specimen->reader, specimen->rows - lister.row, &slice, error) ||
            !list_slice(&lister, &slice, error))
            return false;
        if (!slice.count)
            break;
    }
    return true;
}

/* Each kind gets its share of the places. */
static void choose(const ExampleRequest *request, const bool *held_out, Specimens *specimens) {
    size_t total = request->trace_count, places = total > MAX_SPECIMENS ? MAX_SPECIMENS - 2 : total;
    size_t seen[2] = {0}, taken[2] = {0};
    for (size_t i = 0; i < total; i++) {
        if (seen[held_out[i]]++ * places / total < taken[held_out[i]])
            continue;
        bool second = taken[held_out[i]]++ % 2;
        Among set = held_out[i] ? AMONG_HELD_OUT : second ? AMONG_SECOND_HALF : AMONG_FIRST_HALF;
        specimens->all[specimens->count++] =
            (Specimen){.path = request->traces[i].path, .set = set};
    }
    specimens->held_out_count = taken[true];
}

bool specimens_load(const ExampleRequest *request, Specimens *specimens, Error *error) {
    *specimens = (Specimens){.threads = request->threads, .watcher = &request->watcher};
    bool *held_out = allocate(request->trace_count, sizeof(bool), error);
    bool ok = held_out && holdout_choose(request, held_out, error);
    if (ok)
        choose(request, held_out, specimens);
    free(held_out);
    size_t training = MAX(specimens->count - specimens->held_out_count, 1);
    uint64_t most_rows = request->most_labels ? MIN(request->most_labels, MOST_ROWS) : MOST_ROWS;
    for (size_t i = 0; ok && i < specimens->count; i++)
        ok = load(&specimens->all[i], training, most_rows / training, error);
    return ok;
}

void specimens_release(Specimens *specimens) {
    for (Specimen *one = specimens->all; one < specimens->all + specimens->count; one++) {
        trace_close(one->reader);
        free(one->visits.data);
        free(one->branches.data);
        free(one->mispredicted.data);
    }
}

typedef struct Round {
    const Specimens *specimens;
    Among among;
    SpecimenWork *work;
    void *context;
    atomic_size_t next;
    atomic_bool failed;
    Error *error;
} Round;

static void take_turns(void *context, int thread) {
    (void)thread;
    Round *round = context;
    for (size_t i; !round->failed && (i = round->next++) < round->specimens->count;) {
        const Specimen *specimen = &round->specimens->all[i];
        Error error;
        if (specimen->set & round->among && !round->work(round->context, specimen, i, &error) &&
            !atomic_exchange(&round->failed, true))
            *round->error = error;
    }
}

bool specimens_visit(const Specimens *specimens, Among among, SpecimenWork *work, void *context,
                     Error *error) {
    if (!watcher_tell(specimens->watcher, "learning the parts", specimens->share_done, NULL))
        return FAIL(error, "interrupted");
    Round round = {specimens, among, work, context, .error = error};
    threads_run((int)CLAMP(specimens->count, 1, (size_t)MAX(specimens->threads, 1)), take_turns,
                &round);
    return !round.failed;
}
