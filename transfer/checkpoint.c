#include "transfer/checkpoint.h"

enum { CHECKPOINT_VERSION = 1 };

static void describe_state(H5File *file, TrainingState *state) {
    int64_t version = CHECKPOINT_VERSION, fingerprint = state->fingerprint;
    h5_integer(file, "checkpoint_version", &version);
    if (version != CHECKPOINT_VERSION)
        h5_refuse(file, "attribute checkpoint_version: %lld, but this tao reads up to %d",
                  (long long)version, CHECKPOINT_VERSION);
    h5_integer(file, "fingerprint", &fingerprint);
    if (fingerprint != state->fingerprint)
        h5_refuse(file, "it is from a run with other data or options");
    h5_integer(file, "step", &state->step);
    h5_integer(file, "best_step", &state->best_step);
    h5_integer(file, "stale_checks", &state->stale_checks);
    h5_real(file, "best_loss", &state->best_loss);
    h5_real(file, "cpu_seconds", &state->cpu_seconds);
    if (state->step < 0)
        h5_refuse(file, "attribute step: negative");
    h5_floats(file, "training/log_weight", 1, MAX_TASKS, state->memory.balance.log_weight);
    h5_floats(file, "training/first_loss", 1, MAX_TASKS, state->memory.balance.first_loss);
    h5_floats(file, "training/recent_loss", 1, MAX_TASKS, state->memory.balance.recent_loss);
    h5_floats(file, "training/corrections", 1, state->memory.source_count,
              state->memory.corrections);
    h5_floats(file, "training/arrays", TRAINING_ARRAYS, state->size, state->arrays);
}

bool checkpoint_save(const char *path, const Model *best, TrainingState *state, Error *error) {
    H5File *file = h5_create(error);
    if (!file)
        return false;
    model_write(best, file);
    describe_state(file, state);
    return h5_save(file, path, error);
}

bool checkpoint_load(const char *path, TrainingState *state, Error *error) {
    H5File *file = h5_open(path, error);
    if (!file)
        return false;
    h5_format(file, "tao model", MODEL_FORMAT_VERSION);
    describe_state(file, state);
    return h5_close(file, error);
}
