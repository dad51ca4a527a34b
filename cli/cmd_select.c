#include "base/json.h"
#include "base/output.h"
#include "base/paths.h"
#include "base/util.h"
#include "cli/command.h"
#include "cli/progress.h"
#include "transfer/select.h"
#include "uarch/design_file.h"
#include "uarch/space.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { MAX_SAMPLES = 1000, MAX_TRACES = 1000 };

static const char *const ways[SELECT_WAYS] = {"mahalanobis", "euclidean", "random"};

typedef struct Request {
    SelectBy by;
    uint64_t seed, samples;
    const char *space, *base, *folder;
    bool json;
    Workload workload;
} Request;

typedef struct Candidates {
    size_t count;
    Metrics *metrics;
    Design *designs; /* NULL if the metrics came from a file */
} Candidates;

static void show_progress(void *context, double share_done) {
    (void)context;
    progress_show("measuring designs", share_done, NULL);
}

static bool sample_space(const Request *request, Candidates *candidates, Error *error) {
    Space space = {0};
    if (!design_load(request->base, &space.base, &command_notes, error) ||
        !space_load(request->space, &space, error))
        return false;
    uint64_t indices[MAX_SAMPLES];
    candidates->count = space_sample(&space, &(Random){request->seed}, indices, request->samples);
    if (candidates->count < 2)
        return FAIL(error, "%s: holds fewer than two designs that can be built", request->space);
    candidates->designs = allocate(candidates->count, sizeof(Design), error);
    if (!candidates->designs)
        return false;
    for (size_t i = 0; i < candidates->count; i++) {
        Design *design = &candidates->designs[i];
        *design = space_design(&space, indices[i]);
        snprintf(design->name, sizeof design->name, "D%" PRIu64, indices[i]);
    }
    candidates->metrics =
        metrics_measure(candidates->designs, candidates->count, &request->workload, error);
    progress_clear();
    return candidates->metrics != NULL;
}

static bool write_design(const char *folder, const Design *design, Error *error) {
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return FAIL(error, "%s: %s", folder, strerror(errno));
    Path path;
    char *yaml = design_format(design, false, error);
    bool ok = yaml && path_format(&path, error, "%s/%s.yaml", folder, design->name) &&
              output_write_all(path.text, yaml, strlen(yaml), error);
    free(yaml);
    return ok;
}

static void warn_of_covariance(const Selection *selection, SelectBy by) {
    char names[64] = "";
    for (int i = 0, length = 0; i < METRIC_COUNT; i++)
        if (selection->dropped[i])
            length += snprintf(names + length, sizeof names - (size_t)length, "%s%s",
                               length ? ", " : "", metric_names[i]);
    if (*names)
        note(&command_notes,
             "the covariance is singular (rank %d of %d), so its pseudo-inverse is used; constant, "
             "or fixed by the other metrics: %s",
             selection->rank, METRIC_COUNT, names);
    if (selection->equidistant && by == SELECT_MAHALANOBIS)
        note(&command_notes, "with so few designs every pair is equally far apart; this one is "
                             "farthest in standard deviations. Six or more tell pairs apart");
}

static double distance_of(const Selection *selection, SelectBy by) {
    return by == SELECT_EUCLIDEAN ? selection->euclidean : selection->mahalanobis;
}

static void print_json(const Candidates *candidates, const Selection *selection, SelectBy by) {
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    json_begin_array(&json, "designs");
    json_string(&json, NULL, candidates->metrics[selection->first].name);
    json_string(&json, NULL, candidates->metrics[selection->second].name);
    json_end_array(&json);
    json_real(&json, "distance", distance_of(selection, by));
    json_string(&json, "by", ways[by]);
    json_real(&json, "mahalanobis", selection->mahalanobis);
    json_real(&json, "euclidean", selection->euclidean);
    json_integer(&json, "rank", selection->rank);
    json_bool(&json, "singular", selection->rank < METRIC_COUNT);
    json_string(&json, "teacher", candidates->designs ? CORE_TEACHER : NULL);
    json_begin_array(&json, "candidates");
    for (size_t i = 0; i < candidates->count; i++) {
        json_begin_object(&json, NULL);
        json_string(&json, "name", candidates->metrics[i].name);
        for (int metric = 0; metric < METRIC_COUNT; metric++)
            json_real(&json, metric_names[metric], candidates->metrics[i].values[metric]);
        if (candidates->designs)
            design_json(&json, "design", &candidates->designs[i]);
        json_end_object(&json);
    }
    json_end_array(&json);
    json_end_object(&json);
}

/* Error's lines are safe to print, whatever a name holds. */
static void print_metrics(const Metrics *metrics, int width) {
    Error line;
    error_set(&line, "%-*s %11.4g %11.4g %11.4g %11.4g", width, metrics->name, metrics->values[0],
              metrics->values[1], metrics->values[2], metrics->values[3]);
    puts(line.message);
}

static void print_parameters(const Design *first, const Design *second) {
    printf("\n%-28s %11s %11s\n", "", first->name, second->name);
    for (size_t key = 0; key < DESIGN_KEYS; key++)
        if (design_get(first, key) != design_get(second, key))
            printf("%-28s %11s %11s\n", design_key(key),
                   design_format_value(key, design_get(first, key)).text,
                   design_format_value(key, design_get(second, key)).text);
}

static void print_text(const Candidates *candidates, const Selection *selection, SelectBy by) {
    const Metrics *first = &candidates->metrics[selection->first];
    const Metrics *second = &candidates->metrics[selection->second];
    int width = (int)MAX(strlen("design"), MAX(strlen(first->name), strlen(second->name)));
    printf("%s pair of %s designs%s: %s distance %.4g\n\n",
           by == SELECT_RANDOM ? "A random" : "The farthest", format_count(candidates->count).text,
           candidates->designs ? ", measured with the reference core" : "",
           by == SELECT_EUCLIDEAN ? "Euclidean" : "Mahalanobis", distance_of(selection, by));
    printf("%-*s %11s %11s %11s %11s\n", width, "design", metric_names[0], metric_names[1],
           metric_names[2], metric_names[3]);
    print_metrics(first, width);
    print_metrics(second, width);
    if (candidates->designs)
        print_parameters(&candidates->designs[selection->first],
                         &candidates->designs[selection->second]);
}

static bool choose(const Request *request, Candidates *candidates, Error *error) {
    if (request->space) {
        if (!sample_space(request, candidates, error))
            return false;
    } else {
        candidates->metrics = metrics_read(request->workload.traces[0], &candidates->count, error);
    }
    Selection selection;
    if (!candidates->metrics || !select_designs(candidates->metrics, candidates->count, request->by,
                                                request->seed, &selection, error))
        return false;
    if (request->folder && candidates->designs &&
        (!write_design(request->folder, &candidates->designs[selection.first], error) ||
         !write_design(request->folder, &candidates->designs[selection.second], error)))
        return false;
    warn_of_covariance(&selection, request->by);
    (request->json ? print_json : print_text)(candidates, &selection, request->by);
    return true;
}

static const char *given(const struct arg_str *option) {
    return option->count ? option->sval[0] : NULL;
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *inputs =
        arg_strn(NULL, NULL, "FILE", 1, MAX_TRACES,
                 "a CSV of design, cpi, l1_miss, l2_miss and mispredict; with --space, traces");
    struct arg_str *by =
        arg_str0(NULL, "by", "mahalanobis|euclidean|random", "how to choose (default mahalanobis)");
    struct arg_str *space = arg_str0(NULL, "space", "FILE", "measure a sample of this space");
    struct arg_str *base = arg_str0(NULL, "uarch", "DESIGN", "what the space leaves unsaid (C)");
    struct arg_str *samples = arg_str0(NULL, "samples", "N", "designs to sample (default 16)");
    struct arg_str *count = arg_str0(NULL, "count", "N", "rows of each trace (default 10M)");
    struct arg_str *folder = arg_str0("o", "output", "DIR", "write the two design files here");
    struct arg_str *seed = arg_str0(NULL, "seed", "N", "for sampling and --by random (default 1)");
    struct arg_str *threads = arg_str0(NULL, "threads", "N", "default: every core");
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    void *table[] = {inputs, by,   space,   base, samples,   count,
                     folder, seed, threads, json, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;

    Watcher watcher = {.show = show_progress};
    Request request = {.seed = 1,
                       .samples = 16,
                       .space = given(space),
                       .base = given(base),
                       .folder = given(folder),
                       .json = json->count,
                       .workload = {inputs->sval, (size_t)inputs->count, 10000000, 1, &watcher}};
    if (!command_count(command, seed, &request.seed) ||
        !command_count(command, samples, &request.samples) ||
        !command_count(command, count, &request.workload.most_rows) ||
        !command_threads(command, threads, &request.workload.threads))
        return EXIT_USAGE;
    while (by->count && request.by < SELECT_WAYS && strcasecmp(by->sval[0], ways[request.by]) != 0)
        request.by++;
    if (request.by == SELECT_WAYS)
        return command_misuse(command, "--by takes mahalanobis, euclidean or random");
    if (request.samples < 2 || request.samples > MAX_SAMPLES)
        return command_misuse(command, "--samples takes 2 to %d", MAX_SAMPLES);
    if (request.workload.most_rows == 0)
        return command_misuse(command, "--count takes 1 or more");
    if (!space->count && inputs->count > 1)
        return command_misuse(command, "give one CSV of metrics, or traces and --space");
    if (!space->count && base->count + samples->count + count->count + folder->count)
        return command_misuse(command, "--uarch, --samples, --count and -o need --space");

    Error error;
    Candidates candidates = {0};
    bool ok = choose(&request, &candidates, &error);
    free(candidates.metrics);
    free(candidates.designs);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_select = {
    .name = "select",
    .summary = "Choose the two designs to pretrain on",
    .usage = "METRICS.csv | --space S.yaml TRACE... [--by mahalanobis|euclidean|random]",
    .example = "tao select --space configs/space.yaml func.trace -o chosen",
    .rank = 58,
    .run = run,
};
