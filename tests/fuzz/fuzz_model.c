/* Checksums would stop almost every mutation at the door, so each input is read twice: as a file,
 * and as NAME=VALUE edits, with form feeds between them, to the attributes of a sound checkpoint.
 */
#include "attention/network.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/examples.h"
#include "tests/support/hdf5_leaks.h"
#include "tests/support/support.h"
#include "transfer/checkpoint.h"

#include <hdf5.h>
#include <stdlib.h>
#include <string.h>

static TrainingState small_state(void) {
    static float arrays[TRAINING_ARRAYS + 1];
    return (TrainingState){.memory = {.source_count = 1, .corrections = arrays + TRAINING_ARRAYS},
                           .size = 1,
                           .arrays = arrays};
}

static const char *fresh_checkpoint(void) {
    static const char *path;
    static char *bytes;
    static size_t size;
    Error error;
    if (!bytes) {
        TrainingState state = small_state();
        Model *model =
            random_model((Shape){.layers = 1, .heads = 1, .hidden = 32}, FEATURES_ALL, 1);
        path = scratch_path("edited.h5");
        if (!checkpoint_save(path, model, &state, &error))
            abort();
        model_free(model);
        bytes = read_whole_file(path, &size);
    }
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        abort();
    return path;
}

/* The value picks the type. */
static void set_attribute(hid_t file, const char *name, const char *value) {
    char *integer_end, *real_end;
    long long integer = strtoll(value, &integer_end, 10);
    double real = strtod(value, &real_end);
    hid_t text = H5Tcopy(H5T_C_S1);
    H5Tset_size(text, strlen(value) + 1);
    H5Adelete(file, name);
    if (!*value || *real_end)
        h5_write_attribute(file, name, text, value);
    else if (*integer_end)
        h5_write_attribute(file, name, H5T_NATIVE_DOUBLE, &real);
    else
        h5_write_attribute(file, name, H5T_NATIVE_LLONG, &integer);
    H5Tclose(text);
}

static const char *edited_checkpoint(char *edits) {
    const char *path = fresh_checkpoint();
    h5_lock();
    hid_t file = H5Fopen(path, H5F_ACC_RDWR, H5P_DEFAULT);
    if (file < 0)
        abort();
    while (edits) {
        char *value = strsep(&edits, "\f");
        const char *name = strsep(&value, "=");
        if (value && H5Aexists(file, name) > 0)
            set_attribute(file, name, value);
    }
    H5Fclose(file);
    h5_unlock();
    return path;
}

/* A refusal names the file, and a model that is taken can be set to work. */
static void read_model(const char *path) {
    Error error;
    TrainingState state = small_state();
    if (checkpoint_load(path, &state, &error) ? state.step < 0 : !strstr(error.message, path))
        abort();
    Model *model = model_load(path, &error);
    if (!model) {
        if (!strstr(error.message, path))
            abort();
        return;
    }
    Design named = model_named_design(model), design = model_core_design(model, &named);
    if (!design_check(&design, &error))
        abort();
    if (!model->is_simnet)
        network_free(network_create(model, &named, &error));
    model_free(model);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_model(fuzz_file(data, size));
    char *edits = strndup((const char *)data, size);
    if (edits && strchr(edits, '='))
        read_model(edited_checkpoint(edits));
    free(edits);
    return 0;
}
