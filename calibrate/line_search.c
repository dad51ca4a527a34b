/* One knob at a time, each by a line search on the real core. Many short measurements say plainly
 * which entry is wrong, and then this finds its very value and leaves the others alone. */
#include "base/threads.h"
#include "base/util.h"
#include "calibrate/calibrate.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CHANGES = 8 };

/* Only for the progress line. */
static const double USUAL_PASSES = 300;

/* A change must remove this share of the error, or it is taken for chance. */
static const double LEAST_GAIN = 0.05;

typedef struct Search {
    const Calibration *calibration;
    double *cycles;
    double began;
    uint64_t passes;
    bool failed;
    Error *error;
} Search;

typedef struct Candidate {
    Setting setting;
    double loss, error;
} Candidate;

/* Each error is relative to both sides, so that a few runs in which one side alone waits for memory
 * do not outweigh the rest. */
static double symmetric_error(const Measurements *set, const double *cycles) {
    double sum = 0;
    for (size_t i = 0; i < set->count; i++)
        sum += fabs(cycles[i] - set->cycles[i]) / (cycles[i] + set->cycles[i] + 1);
    return sum;
}

static bool may_go_on(Search *search) {
    const Calibration *calibration = search->calibration;
    double done = 1 - exp(-(double)search->passes / USUAL_PASSES);
    if (!search->failed && !watcher_tell(calibration->watcher, "fitting the core", done, NULL))
        search->failed = !FAIL(search->error, "interrupted");
    bool spent = (calibration->passes && search->passes >= calibration->passes) ||
                 (calibration->seconds > 0 && seconds_now() - search->began > calibration->seconds);
    return !search->failed && !(search->passes && spent);
}

/* A design that cannot be built, or that there is no time for, is infinitely bad. */
static Candidate judge(Search *search, Setting setting) {
    const Calibration *calibration = search->calibration;
    Candidate candidate = {setting, INFINITY, INFINITY};
    Design design = *calibration->start;
    knobs_put(calibration->knobs, &setting, &design);
    Error unbuildable;
    if (!may_go_on(search) || !design_check(&design, &unbuildable))
        return candidate;
    search->passes++;
    search->failed = !calibration_pass(&design, calibration->measurements, calibration->threads,
                                       search->cycles, NULL, search->error);
    if (search->failed)
        return candidate;
    candidate.loss = symmetric_error(calibration->measurements, search->cycles);
    candidate.error = measurements_error(calibration->measurements, search->cycles);
    return candidate;
}

/* Keeps the knob times `factor`, moved by at least one, if that is better. */
static bool try_scaling(Search *search, Candidate *best, size_t knob, double factor) {
    KeyRange range = search->calibration->knobs->knobs[knob].range;
    Setting setting = best->setting;
    int32_t old = setting.values[knob];
    double scaled =
        factor > 1 ? MAX(round(old * factor), old + 1) : MIN(round(old * factor), old - 1);
    setting.values[knob] = (int32_t)CLAMP(scaled, range.least, range.most);
    if (setting.values[knob] == old)
        return false;
    Candidate next = judge(search, setting);
    if (next.loss >= best->loss)
        return false;
    *best = next;
    return true;
}

/* Steps that halve, on a log scale. It gives up on a knob that does little. */
static Candidate search_knob(Search *search, Candidate start, size_t knob, int halvings) {
    Candidate best = start;
    /* A size can often be halved before it binds at all. */
    try_scaling(search, &best, knob, 0.25);
    for (int i = 0; i <= halvings; i++) {
        double factor = pow(2, 1.0 / (1 << i));
        if (!try_scaling(search, &best, knob, factor))
            factor = 1 / factor;
        while (try_scaling(search, &best, knob, factor))
            continue;
        if (i >= 1 && best.loss > start.loss * (1 - LEAST_GAIN / 5))
            break;
    }
    return best;
}

/* Greedy: the knob that explains most goes first, before others can take its blame. */
static bool change_best_knob(Search *search, Candidate *current, bool promising[MAX_KNOBS]) {
    double least = current->loss;
    size_t best = MAX_KNOBS;
    for (size_t knob = 0; knob < search->calibration->knobs->count; knob++) {
        if (!promising[knob])
            continue;
        double loss = search_knob(search, *current, knob, 1).loss;
        promising[knob] = loss < current->loss * (1 - LEAST_GAIN / 25);
        if (loss < least) {
            least = loss;
            best = knob;
        }
    }
    Candidate next = best < MAX_KNOBS ? search_knob(search, *current, best, 6) : *current;
    if (next.loss >= current->loss * (1 - LEAST_GAIN))
        return false;
    *current = next;
    return true;
}

static Candidate improve(Search *search, Candidate current) {
    const Knobs *knobs = search->calibration->knobs;
    bool promising[MAX_KNOBS];
    memset(promising, true, sizeof promising);
    for (int changes = 0; changes < MOST_CHANGES; changes++)
        if (!change_best_knob(search, &current, promising))
            break;
    /* Each change was fitted while the later ones were still wrong. */
    for (size_t knob = 0; knob < knobs->count; knob++)
        for (int i = 3; i <= 6 && current.setting.values[knob] != knobs->knobs[knob].start; i++)
            while (try_scaling(search, &current, knob, 1 + 1.0 / (1 << i)) ||
                   try_scaling(search, &current, knob, 1 - 1.0 / (1 << i)))
                continue;
    return current;
}

bool calibrate_by_line_search(const Calibration *calibration, Fit *fit, Error *error) {
    Search search = {.calibration = calibration, .began = seconds_now(), .error = error};
    search.cycles = allocate(calibration->measurements->count, sizeof *search.cycles, error);
    if (!search.cycles)
        return false;
    Candidate start = judge(&search, knobs_get(calibration->knobs, calibration->start));
    Candidate best = improve(&search, start);
    *fit = (Fit){*calibration->start, start.error, best.error, search.passes,
                 seconds_now() - search.began};
    knobs_put(calibration->knobs, &best.setting, &fit->design);
    free(search.cycles);
    return !search.failed;
}
