#include "request/sweep_setup.h"

/* Tried on an empty space, since a slip in --vary is a wrong call and not a bad input. */
static bool check_axes(const SweepSetup *setup, Error *error) {
    Space trial = {0};
    for (size_t i = 0; i < setup->varied_count; i++) {
        if (!space_vary(&trial, setup->varied[i], error))
            return false;
        if (trial.axis_count <= i)
            return FAIL(error, "'%.80s' repeats a key; list all its values at once",
                        setup->varied[i]);
    }
    return true;
}

bool sweep_setup_configure(SweepSetup *setup, StudySetup *shared, ArgumentList *arguments,
                           Error *error) {
    *setup =
        (SweepSetup){.shared = shared,
                     .space_path = arguments_text(arguments, "space"),
                     .sweep = {.study = &shared->study, .most_simulated = DEFAULT_MOST_SIMULATED}};
    Sweep *sweep = &setup->sweep;
    if (!design_source_configure(&setup->base, arguments, error) ||
        !arguments_list(arguments, "vary", setup->varied, MOST_VARIED, &setup->varied_count,
                        error) ||
        !arguments_count(arguments, "simulate", &sweep->most_simulated, error))
        return false;
    if (sweep->most_simulated < LEAST_MOST_SIMULATED)
        return FAIL(error, "--simulate must be at least %d", LEAST_MOST_SIMULATED);
    Error cause = {"must be more than 0"};
    const char *budget = arguments_text(arguments, "budget");
    if (budget && (!parse_size(budget, &sweep->budget, &cause) || !sweep->budget))
        return FAIL(error, "--budget: %s", cause.message);
    return check_axes(setup, &cause) || FAIL(error, "--vary: %s", cause.message);
}

bool sweep_setup_load(SweepSetup *setup, Error *error) {
    Space *space = &setup->space;
    const Notes *notes = setup->shared->study.notes;
    if (!design_source_load(&setup->base, &space->base, notes, error) ||
        (setup->space_path && !space_load(setup->space_path, space, error)))
        return false;
    for (size_t i = 0; i < setup->varied_count; i++)
        if (!space_vary(space, setup->varied[i], error))
            return false;
    space_note_idle_axes(space, notes);
    return study_load(setup->shared, space, error);
}
