#include "base/output.h"
#include "base/paths.h"
#include "base/util.h"
#include "cli/command.h"
#include "cli/destination.h"
#include "cli/output/selection_report.h"
#include "cli/progress.h"
#include "uarch/design/design_file.h"
#include "uarch/design/space.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_SAMPLES = 1000, MAX_TRACES = 1000 };

typedef struct Request {
    SelectBy by;
    uint64_t seed, samples;
    const char *space, *base, *folder;
    bool json;
    Benchmarks benchmarks;
} Request;

static bool sample_space(const Request *request, Candidates *candidates, Error *error) {
    Space space = {0};
    if (!design_load(request->base, &space.base, &command_notes, error) ||
        !space_load(request->space, &space, error))
        return false;
    uint64_t indices[MAX_SAMPLES];
    candidates->count = space_sample(&space, &(Random){request->seed}, indices, request->samples);
    if (candidates->count < 2)
        return FAIL(error, "%s: holds fewer than two designs that can be built", request->space);
    if (request->folder && mkdir(request->folder, 0777) != 0 && errno != EEXIST)
        return FAIL(error, "%s: cannot create the folder: %s", request->folder, strerror(errno));
    candidates->designs = allocate(candidates->count, sizeof(Design), error);
    if (!candidates->designs)
        return false;
    for (size_t i = 0; i < candidates->count; i++) {
        Design *design = &candidates->designs[i];
        *design = space_design(&space, indices[i]);
        snprintf(design->name, sizeof design->name, "D%" PRIu64, indices[i]);
    }
    candidates->metrics =
        metrics_measure(candidates->designs, candidates->count, &request->benchmarks, error);
    progress_clear();
    return candidates->metrics != NULL;
}

static bool write_design(const Request *request, const Design *design, Error *error) {
    const char *const inputs[] = {request->base, request->space};
    Path path;
    char *yaml = design_format(design, false, error);
    bool ok = yaml && path_format(&path, error, "%s/%s.yaml", request->folder, design->name) &&
              destination_spares(path.text, inputs, COUNT_OF(inputs), error) &&
              output_write_all(path.text, yaml, strlen(yaml), error);
    free(yaml);
    return ok;
}

static bool choose(const Request *request, Candidates *candidates, Error *error) {
    if (request->space) {
        if (!sample_space(request, candidates, error))
            return false;
    } else {
        candidates->metrics =
            metrics_read(request->benchmarks.traces[0], &candidates->count, error);
    }
    Selection selection;
    if (!candidates->metrics || !select_designs(candidates->metrics, candidates->count, request->by,
                                                request->seed, &selection, error))
        return false;
    if (request->folder && candidates->designs &&
        (!write_design(request, &candidates->designs[selection.first], error) ||
         !write_design(request, &candidates->designs[selection.second], error)))
        return false;
    selection_report(candidates, &selection, request->by, request->json);
    return true;
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *inputs =
        arg_strn(NULL, NULL, "FILE", 1, MAX_TRACES,
                 "a CSV of design, cpi, l1_miss, l2_miss and mispredict; with --space, traces");
    struct arg_str *by = arg_str0(NULL, "by", "mahalanobis|euclidean|random",
                                  "how to choose (default: mahalanobis)");
    struct arg_str *space = arg_str0(NULL, "space", "FILE",
                                     "measure a sample of this space; `space` is the TAO paper's");
    struct arg_str *base =
        arg_str0(NULL, "uarch", "DESIGN", "what the space leaves unsaid (default: C)");
    struct arg_str *samples = arg_str0(NULL, "samples", "N", "designs to sample (default: 16)");
    struct arg_str *count =
        arg_str0(NULL, "count", "N", "instructions of each trace (default: 10M)");
    struct arg_str *folder = arg_str0("o", "output", "DIR", "write the two design files here");
    struct arg_str *seed = arg_str0(NULL, "seed", "N", "for sampling and --by random (default: 1)");
    struct arg_str *threads = threads_option();
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    void *table[] = {inputs, by,   space,   base, samples,   count,
                     folder, seed, threads, json, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;

    Request request = {
        .seed = 1,
        .samples = 16,
        .space = option_text(space),
        .base = option_text(base),
        .folder = option_text(folder),
        .json = json->count,
        .benchmarks = {inputs->sval, (size_t)inputs->count, 10000000, 1, &progress_watcher}};
    int way = SELECT_MAHALANOBIS; /* the words of --by are in the order of SelectBy */
    if (!command_choice(command, by, &way) || !command_count(command, seed, &request.seed) ||
        !command_count(command, samples, &request.samples) ||
        !command_positive_count(command, count, &request.benchmarks.most_rows) ||
        !command_threads(command, threads, &request.benchmarks.threads))
        return EXIT_USAGE;
    request.by = (SelectBy)way;
    if (request.samples < 2 || request.samples > MAX_SAMPLES)
        return command_misuse(command, "--samples must be from 2 to %d", MAX_SAMPLES);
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
    .example = "tao select --space space func.trace -o chosen",
    .rank = 57,
    .run = run,
};
