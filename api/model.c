#include "api/internal.h"
#include "attention/store.h"
#include "base/h5.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>
#include <string.h>

bool api_fail(TaoErrorCode code, const Error *error, TaoError *to) {
    if (to) {
        to->code = code;
        snprintf(to->message, sizeof to->message, "%s", error->message);
    }
    return false;
}

const char *tao_version(void) {
    return TAO_VERSION;
}

int tao_version_number(void) {
    return TAO_VERSION_NUMBER;
}

static void keep_warning(void *context, const char *line) {
    TaoModel *model = context;
    size_t used = strlen(model->warnings);
    snprintf(model->warnings + used, sizeof model->warnings - used, "%s\n", line);
}

static bool load(TaoModel *model, const char *design, const char *weights, Error *error) {
    const Notes notes = {.say = keep_warning, .context = model};
    if (!design_load(design, &model->design, &notes, error))
        return false;
    h5_share_with_host();
    store_keep_first_reading(design, weights, FEATURES_ALL, &model->design, &notes);
    model->weights =
        store_choose(weights, &model->design, FEATURES_ALL, &model->path, &notes, error);
    return model->weights != NULL;
}

TaoModel *tao_model_open(const char *design, const char *weights, TaoError *error) {
    Error cause;
    TaoModel *model = allocate(1, sizeof *model, &cause);
    if (model && load(model, design, weights, &cause))
        return model;
    free(model);
    api_fail(TAO_ERROR_FAILED, &cause, error);
    return NULL;
}

void tao_model_close(TaoModel *model) {
    if (!model)
        return;
    model_free(model->weights);
    free(model);
}

const char *tao_model_path(const TaoModel *model) {
    return model->path.text;
}

const char *tao_model_teacher(const TaoModel *model) {
    return model_info(model->weights)->teacher;
}

const char *tao_model_warnings(const TaoModel *model) {
    return model->warnings;
}
