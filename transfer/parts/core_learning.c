#include "transfer/parts/core_learning.h"

#include "base/util.h"
#include "calibrate/calibrate.h"
#include "transfer/data/excerpts.h"
#include "transfer/parts/event_training.h"
#include "transfer/parts/stand_ins.h"

#include <stdlib.h>

/* The cycle core is ten times slower, so its table is fitted to less. */
enum { CYCLE_FIT_ROWS = 250000, CYCLE_FIT_PASSES = 400, EVENT_TRIAL_ROWS = 12000000 };

/* It is not fitted at all to an error of CPI that may be the core's own. */
static const double CYCLE_FIT_PERCENT = 4;

/* Shares of the loss that a stage must remove: any stage, and one that leaves the fast core. */
static const double LEAST_GAIN = 0.01, LEAST_GAIN_FOR_SLOWNESS = 0.05;

typedef struct Learning {
    const ExampleRequest *request;
    const CoreLesson *lesson;
    Specimens specimens;
    Among judges;
    Error *error;
} Learning;

/* A design with its scores on the judges. */
typedef struct Judged {
    Design design;
    Trial trial;
} Judged;

static bool judge(Learning *learning, Judged *judged) {
    judged->trial.specimens = &learning->specimens;
    return trial_run(&judged->trial, &judged->design, learning->judges, UINT64_MAX,
                     learning->error);
}

/* The cycle core has stand-ins, which are better than the table's prefetchers. */
static void drop_prefetchers(Knobs *knobs) {
    size_t kept = 0;
    for (size_t i = 0; i < knobs->count; i++)
        if (!strstr(design_key(knobs->knobs[i].key), "prefetch"))
            knobs->knobs[kept++] = knobs->knobs[i];
    knobs->count = kept;
}

static bool fit_table(const ExampleRequest *request, Design *design, Error *error) {
    ExampleRequest excerpts = *request;
    Knobs knobs = knobs_of_table(design);
    Measurements runs;
    Calibration calibration = {design, &knobs, &runs, .threads = request->threads,
                               .watcher = &request->watcher};
    if (design_needs_cycle_core(design)) {
        excerpts.most_labels = MIN(request->most_labels - 1, CYCLE_FIT_ROWS) + 1;
        drop_prefetchers(&knobs);
        calibration.passes = CYCLE_FIT_PASSES;
    }
    Fit fit;
    bool ok = excerpts_measure(&excerpts, &runs, error) &&
              calibrate_by_line_search(&calibration, &fit, error);
    if (ok)
        *design = fit.design;
    measurements_free(&runs);
    return ok;
}

static bool learn_table(Learning *learning, Judged *best) {
    Judged fitted = *best;
    double percent = trial_errors(&best->trial, learning->judges).error[METRIC_CYCLES];
    if (!learning->lesson->fit_table ||
        (design_needs_cycle_core(&best->design) && percent < CYCLE_FIT_PERCENT))
        return true;
    if (!fit_table(learning->request, &fitted.design, learning->error))
        return false;
    if (design_equal(&fitted.design, &best->design))
        return true;
    if (!judge(learning, &fitted))
        return false;
    if (trial_totals_loss(&fitted.trial, learning->judges) <
        trial_totals_loss(&best->trial, learning->judges) * (1 - LEAST_GAIN))
        *best = fitted;
    return true;
}

/* A few programs may make no use of a part, so they can only object to it. */
static bool learn_stand_ins(Learning *learning, Judged *best) {
    Judged found = *best;
    size_t model_key;
    if (!design_find_key("core.model", &model_key, learning->error))
        return false;
    design_choose_cycle_core(&found.design);
    if (!stand_ins_search(&learning->specimens, &learning->lesson->catalogue, &found.design,
                          learning->error))
        return false;
    design_put(&found.design, model_key, design_get(&best->design, model_key));
    if (design_equal(&found.design, &best->design))
        return true;
    if (!judge(learning, &found))
        return false;
    if (trial_likeness_loss(&found.trial, learning->judges) <
        trial_likeness_loss(&best->trial, learning->judges) * (1 + LEAST_GAIN))
        *best = found;
    return true;
}

/* The fast core's table has simple prefetchers of its own, which may do as well. */
static bool prefer_fast_core(Learning *learning, Judged named, Judged *best) {
    if (design_needs_cycle_core(&named.design) || !design_needs_cycle_core(&best->design))
        return true;
    if (!learn_table(learning, &named))
        return false;
    if (trial_totals_loss(&best->trial, learning->judges) >
        trial_totals_loss(&named.trial, learning->judges) * (1 - LEAST_GAIN_FOR_SLOWNESS))
        *best = named;
    return true;
}

typedef struct EventLosses {
    double all, judges;
} EventLosses;

static bool try_events(Learning *learning, const EventHeads *events, Design design,
                       EventLosses *losses) {
    Trial trial = {.specimens = &learning->specimens};
    event_heads_attach(events, &design);
    if (!trial_run(&trial, &design, AMONG_ALL, EVENT_TRIAL_ROWS / learning->specimens.count,
                   learning->error))
        return false;
    *losses = (EventLosses){trial_totals_loss(&trial, AMONG_ALL),
                            trial_totals_loss(&trial, learning->judges)};
    return true;
}

/* A head must help over all programs, and not harm those left out. The clock runs on half of its
 * changes, then on none, and on all if half were better than none. */
static bool choose_head(Learning *learning, const Design *design, EventHeads *events,
                        EventKind kind, const EventHead *trained, EventLosses *best) {
    static const float SHARES[] = {0.5F, 0, 1};
    EventHead *head = &events->heads[kind], kept = *head;
    bool slows = !design_needs_cycle_core(design) && !event_heads_any(events);
    EventLosses bar = {best->all * (1 - (slows ? LEAST_GAIN_FOR_SLOWNESS : LEAST_GAIN / 2)),
                       best->judges};
    for (size_t i = 0; i < COUNT_OF(SHARES) && (SHARES[i] < 1 || kept.enacted > 0); i++) {
        EventLosses losses;
        *head = *trained;
        head->enacted = SHARES[i];
        if (!try_events(learning, events, *design, &losses))
            return false;
        if (losses.all < MIN(bar.all, best->all) && losses.judges <= bar.judges) {
            *best = losses;
            kept = *head;
        }
    }
    *head = kept;
    return true;
}

/* Whether the core's counts of these events are further off than it is for parts that it models. */
static bool is_needed(const Trial *trial, Among among, EventKind kind) {
    TrialErrors errors = trial_errors(trial, among);
    if (kind == EVENT_OF_DATA)
        return errors.error[METRIC_L1D] > 2 || errors.error[METRIC_L2] > 2 ||
               errors.error[METRIC_L3] > 2;
    return kind == EVENT_OF_BRANCH ? errors.error[METRIC_BRANCH] > 3
                                   : errors.error[METRIC_L1I] > 10;
}

static bool learn_events(Learning *learning, EventHeads *events, Judged *best) {
    EventHead trained[EVENT_KINDS];
    learning->specimens.share_done = 0.9;
    EventLosses losses;
    if (!event_heads_train(&learning->specimens, &best->design, learning->lesson->seed, trained,
                           learning->error) ||
        !try_events(learning, events, best->design, &losses))
        return false;
    for (int kind = EVENT_KINDS; kind--;)
        if (trained[kind].present && is_needed(&best->trial, learning->judges, (EventKind)kind) &&
            !choose_head(learning, &best->design, events, (EventKind)kind, &trained[kind], &losses))
            return false;
    event_heads_attach(events, &best->design);
    return !best->design.advisor || judge(learning, best);
}

static bool learn_stages(Learning *learning, Design *design, LearntParts *parts,
                         CoreProgress *progress) {
    const CoreLesson *lesson = learning->lesson;
    Judged named = {.design = *design};
    if (!judge(learning, &named))
        return false;
    Judged best = named;
    progress->after[STAGE_NAMED] = trial_errors(&best.trial, learning->judges);
    if (lesson->find_stand_ins && !learn_stand_ins(learning, &best))
        return false;
    progress->after[STAGE_STAND_INS] = trial_errors(&best.trial, learning->judges);
    if (lesson->train_events && !learn_events(learning, &parts->events, &best))
        return false;
    progress->after[STAGE_EVENTS] = trial_errors(&best.trial, learning->judges);
    if (!learn_table(learning, &best) || !prefer_fast_core(learning, named, &best) ||
        !learnt_parts_set_keys(parts, design, &best.design, learning->error))
        return false;
    progress->after[STAGE_TABLE] = trial_errors(&best.trial, learning->judges);
    if (!parts->key_count)
        progress->after[STAGE_STAND_INS] = progress->after[STAGE_NAMED];
    if (!best.design.advisor) {
        event_heads_init(&parts->events);
        progress->after[STAGE_EVENTS] = progress->after[STAGE_STAND_INS];
    }
    progress->measured = true;
    *design = best.design;
    return true;
}

bool core_learn(const ExampleRequest *request, const CoreLesson *lesson, Design *design,
                LearntParts *parts, CoreProgress *progress, Error *error) {
    *progress = (CoreProgress){0};
    learnt_parts_init(parts);
    if (!lesson->find_stand_ins && !lesson->train_events)
        return !lesson->fit_table || fit_table(request, design, error);
    Learning learning = {request, lesson, .error = error};
    bool ok = specimens_load(request, &learning.specimens, error);
    learning.judges = learning.specimens.held_out_count ? AMONG_HELD_OUT : AMONG_ALL;
    if (ok && learning.specimens.held_out_count < learning.specimens.count)
        ok = learn_stages(&learning, design, parts, progress);
    specimens_release(&learning.specimens);
    return ok;
}
