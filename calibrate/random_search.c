/* The baseline that calibration by surrogate is compared with. It keeps the best table and samples
 * round it at several scales, which does far better than sampling blindly. */
#include "base/threads.h"
#include "base/util.h"
#include "calibrate/calibrate.h"

#include <stdlib.h>

static Design propose(const Knobs *knobs, const Design *best, Random *random) {
    Setting centre = knobs_get(knobs, best);
    Setting sample = knobs_sample(knobs, &centre, 0.1 + 0.6 * random_uniform(random), random);
    double share_moved = 0.1 + 0.5 * random_uniform(random);
    size_t surely_moved = random_below(random, knobs->count);
    for (size_t i = 0; i < knobs->count; i++)
        if (i != surely_moved && random_uniform(random) > share_moved)
            sample.values[i] = centre.values[i];
    knobs_make_buildable(knobs, best, &centre, &sample);
    Design design = *best;
    knobs_put(knobs, &sample, &design);
    return design;
}

static bool search(const Calibration *calibration, double *cycles, Fit *fit, Error *error) {
    double began = seconds_now();
    Random random = {calibration->seed};
    for (Design design = *calibration->start;;
         design = propose(calibration->knobs, &fit->design, &random)) {
        if (!calibration_pass(&design, calibration->measurements, calibration->threads, cycles,
                              NULL, error))
            return false;
        double mean_error = measurements_error(calibration->measurements, cycles);
        if (fit->passes++ == 0)
            fit->start_error = mean_error;
        if (mean_error < fit->error) {
            fit->error = mean_error;
            fit->design = design;
        }
        fit->seconds = seconds_now() - began;
        double share_done = fit->seconds / calibration->seconds;
        if (calibration->passes)
            share_done = MAX(share_done, (double)fit->passes / (double)calibration->passes);
        if (share_done >= 1)
            return true;
        if (!watcher_tell(calibration->watcher, "searching at random", share_done, NULL))
            return FAIL(error, "interrupted");
    }
}

bool calibrate_by_random_search(const Calibration *calibration, Fit *fit, Error *error) {
    *fit = (Fit){.design = *calibration->start, .error = INFINITY};
    double *cycles = allocate(calibration->measurements->count, sizeof *cycles, error);
    bool ok = cycles && search(calibration, cycles, fit, error);
    free(cycles);
    return ok;
}
