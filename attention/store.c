#include "attention/store.h"

#include "attention/coverage.h"
#include "base/util.h"
#include "features/groups.h"
#include "uarch/core/core.h"
#include "uarch/design/design_file.h"
#include "uarch/design/release_1/config.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

bool teacher_is_reference(const char *teacher) {
    return strstr(teacher, CORE_TEACHER);
}

Model *refuse_simnet(Model *model, const char *path, const char *use, Error *error) {
    if (!model || !model->is_simnet)
        return model;
    error_set(error, "%s: this is a SimNet model, and %s needs the attention backbone", path, use);
    model_free(model);
    return NULL;
}

static bool has_features(const Model *model, unsigned features) {
    return features == (model->is_simnet ? STORE_SIMNET : model->info.features);
}

/* The keys in which a model's design differs, or SIZE_MAX if it does not answer for this one. A
 * model that was taught the same unknown parts knows more of its neighbours than any other does. */
static size_t distance_to(const Model *model, const Design *design) {
    if (!model || model->info.any_design || strcmp(model->info.design.extra, design->extra) != 0)
        return SIZE_MAX;
    size_t strays = coverage_strays(&model->info, design).count;
    return !strays || (*design->extra && model->info.features & FEATURE_DESIGN_CONTEXT) ? strays
                                                                                        : SIZE_MAX;
}

/* A model, and where it came from. */
typedef struct Found {
    Model *model;
    Path path;
    struct timespec written;
} Found;

static Model *take(Found *found, Path *path) {
    Model *model = found->model;
    found->model = NULL;
    *path = found->path;
    return model;
}

static bool is_newer(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

/* The user's nearest models, and of those the newest: [0] by a real simulator, [1] by the reference
 * core. */
static void search_user_store(const Design *design, unsigned features, Found found[2],
                              const Notes *notes) {
    Error error;
    Path folder;
    DIR *listing = path_user_store(false, &folder, &error) ? opendir(folder.text) : NULL;
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        const char *ending = strrchr(entry->d_name, '.');
        Found next = {0};
        struct stat status;
        if (!ending || strcmp(ending, ".h5") != 0 ||
            !path_format(&next.path, &error, "%s/%s", folder.text, entry->d_name) ||
            stat(next.path.text, &status))
            continue;
        next.written = status.st_mtim;
        next.model = model_load(next.path.text, &error);
        if (!next.model) {
            note(notes, "passing over %s", error.message);
            continue;
        }
        Found *best = &found[teacher_is_reference(next.model->info.teacher)];
        size_t distance = distance_to(next.model, design), least = distance_to(best->model, design);
        if (has_features(next.model, features) && distance != SIZE_MAX &&
            (distance < least || (distance == least && is_newer(next.written, best->written)))) {
            Found older = *best;
            *best = next;
            next = older;
        }
        model_free(next.model);
    }
    if (listing)
        closedir(listing);
}

static bool find_shipped(const char *name, unsigned features, Path *path, Error *error) {
    Path relative;
    const char *ending = features == FEATURES_PAPER      ? "-paper"
                         : features == FEATURES_AGNOSTIC ? "-agnostic"
                         : features == STORE_SIMNET      ? "-simnet"
                                                         : "";
    return (features == FEATURES_ALL || *ending) &&
           path_format(&relative, error, "models/%s%s.h5", name, ending) &&
           path_shipped(relative.text, path, error);
}

/* models/NAME.h5 is for configs/NAME.yaml, which is quicker to read. */
static bool find_shipped_for(const Design *design, unsigned features, Path *path) {
    static const char *const names[] = {"A", "B", "C"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        Error error;
        Path relative;
        Design shipped;
        if (path_format(&relative, &error, "configs/%s.yaml", names[i]) &&
            path_shipped(relative.text, path, &error) &&
            design_load(path->text, &shipped, NULL, &error) && design_equal(&shipped, design))
            return find_shipped(names[i], features, path, &error);
    }
    return false;
}

static Model *refuse_features(unsigned features, Error *error) {
    if (features == STORE_SIMNET) {
        error_set(error, "there is no SimNet model for this design; train one with `tao finetune "
                         "--backbone simnet`, or name one with --model");
        return NULL;
    }
    error_set(error,
              "no model for this design has the features %s; train one with `tao finetune "
              "--features`, or name one with --model",
              features == FEATURES_PAPER      ? "of the paper"
              : features == FEATURES_AGNOSTIC ? "`agnostic`"
                                              : feature_groups_format(features).text);
    return NULL;
}

/* `own` is the user's model that the reference core taught, if there is one. */
static Model *choose_last_resort(Found *own, const Design *design, unsigned features, Path *path,
                                 Error *error) {
    if (!find_shipped("any", features, path, error))
        return own->model ? take(own, path) : refuse_features(features, error);
    Model *general = model_load(path->text, error);
    if (!general || !own->model || !coverage_strays(&general->info, design).count)
        return general;
    model_free(general);
    return take(own, path);
}

static Model *load_requested(const char *requested, Path *path, Error *error) {
    return path_format(path, error, "%s", requested) ? model_load(requested, error) : NULL;
}

Model *store_choose(const char *requested, const Design *design, unsigned features, Path *path,
                    const Notes *notes, Error *error) {
    Found own[2] = {0};
    Model *model;
    if (!requested)
        search_user_store(design, features, own, notes);
    if (requested)
        model = load_requested(requested, path, error);
    else if (own[0].model)
        model = take(&own[0], path);
    else if (find_shipped_for(design, features, path))
        model = model_load(path->text, error);
    else
        model = choose_last_resort(&own[1], design, features, path, error);
    model_free(own[1].model);
    if (model)
        coverage_warn(&model->info, design, notes);
    return model;
}

/* Sweeps share samples between designs, and observations need every row. */
static Model *refuse_observing(Model *model, const char *path, Error *error) {
    if (!model || !(model->info.features & FEATURES_OBSERVED))
        return model;
    error_set(error, "%s: an agnostic model answers for one design, so it cannot explore others",
              path);
    model_free(model);
    return NULL;
}

/* The version of the core of the user's model for the design, or 0 if there is none. */
static int own_core_version(const char *requested, const Design *design, unsigned features) {
    Found own[2] = {0};
    Error error;
    if (requested)
        own[0].model = model_load(requested, &error);
    else
        search_user_store(design, features, own, NULL);
    const Model *best = own[0].model ? own[0].model : own[1].model;
    int version = !distance_to(best, design) ? best->info.core_version : 0;
    model_free(own[0].model);
    model_free(own[1].model);
    return version;
}

void store_keep_first_reading(const char *design_path, const char *requested, unsigned features,
                              Design *design, const Notes *notes) {
    Design first;
    if (!release_1_config_load(design_path, &first) || design_equal(&first, design) ||
        own_core_version(requested, &first, features) != 1 ||
        own_core_version(requested, design, features))
        return;
    note(notes,
         "%s: read as the first release did, for the model that was fine-tuned on it then; "
         "fine-tune again to use all that tao now models",
         design_path);
    memcpy(first.name, design->name, sizeof first.name);
    *design = first;
}

Model *store_choose_general(const char *requested, const Design *base, Path *path, Error *error) {
    if (requested || *base->extra || !find_shipped("any", FEATURES_ALL, path, error))
        return refuse_observing(
            refuse_simnet(store_choose(requested, base, FEATURES_ALL, path, NULL, error),
                          path->text, "exploring designs", error),
            path->text, error);
    return model_load(path->text, error);
}

Model *store_choose_start(const Design *design, unsigned features, Path *path, Error *error) {
    Found own[2] = {0};
    search_user_store(design, features, own, NULL);
    model_free(own[1].model);
    if (own[0].model)
        return take(&own[0], path);
    if (find_shipped_for(design, features, path) || find_shipped("any", features, path, error) ||
        find_shipped("embedding", features, path, error) ||
        find_shipped("B", features, path, error))
        return model_load(path->text, error);
    error_set(error, "no model with the features %s is at hand to start from; use --from nothing",
              feature_groups_format(features).text);
    return NULL;
}

bool store_user_path(const Design *design, unsigned features, bool reference_taught, bool create,
                     Path *path, Error *error) {
    uint64_t hash = features;
    for (size_t key = 0; key < HASHED_KEYS; key++)
        hash = hash_mix(hash + (uint32_t)design_get(design, key));
    hash = design_hash_further(design, hash);
    for (const char *c = design->extra; *c; c++)
        hash = hash_mix(hash + (unsigned char)*c);
    Path folder;
    return path_user_store(create, &folder, error) &&
           path_format(path, error, "%s/%012llx%s.h5", folder.text, (unsigned long long)hash >> 16,
                       reference_taught ? "-reference" : "");
}
