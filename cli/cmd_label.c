/* tao label: the reference core as a teacher. */
#include "base/json.h"
#include "base/paths.h"
#include "cli/command.h"
#include "cli/progress.h"
#include "functrace/trace.h"
#include "uarch/core.h"
#include "uarch/design_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH = 4096 };

typedef struct Labelling {
    TraceReader *reader;
    TraceWriter *writer;
    Core *core;
    uint64_t rows, fetch, retire;
    Outcome outcomes[BATCH];
    RawRow raw[BATCH];
    Label labels[BATCH];
} Labelling;

static bool label_slice(Labelling *job, const Slice *slice, Error *error) {
    if (!core_run(job->core, slice, job->outcomes, error))
        return false;
    for (size_t i = 0; i < slice->count; i++) {
        const Row *row = &slice->rows[i];
        const Outcome *outcome = &job->outcomes[i];
        job->fetch += outcome->fetch_step;
        job->retire += outcome->retire_step;
        job->raw[i] = (RawRow){row->site->pc, row->addr, row->site->insn, row->size};
        job->labels[i] = (Label){job->fetch,      job->retire,     outcome->mispredict,
                                 outcome->dlevel, outcome->ilevel, outcome->tlb_miss};
    }
    job->rows += slice->count;
    return trace_write(job->writer, job->raw, job->labels, slice->count, error);
}

static bool label_rows(Labelling *job, uint64_t most, Error *error) {
    uint64_t known = trace_info(job->reader)->rows;
    uint64_t total = known < most ? known : most;
    while (job->rows < most) {
        Slice slice;
        uint64_t left = most - job->rows;
        if (!trace_next(job->reader, left < BATCH ? left : BATCH, &slice, error))
            return false;
        if (!slice.count)
            break;
        if (!label_slice(job, &slice, error))
            return false;
        progress_show("labelling", total == UINT64_MAX ? -1 : (double)job->rows / (double)total,
                      NULL);
    }
    return true;
}

static TraceWriter *create_output(const char *path, const char *source, const Design *design,
                                  Error *error) {
    char *yaml = design_format(design, false, error);
    if (!yaml)
        return NULL;
    unsigned labels = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL | LABEL_ILEVEL;
    TraceInfo info = {.labels = labels | (design->dtlb.entries ? LABEL_TLB : 0),
                      .source = source,
                      .teacher = CORE_TEACHER,
                      .design = yaml};
    TraceWriter *writer = trace_create(path, &info, error);
    free(yaml);
    return writer;
}

static bool label_trace(Labelling *job, const char *input, const char *output, const Design *design,
                        uint64_t most, Error *error) {
    if (path_same_file(input, output))
        return FAIL(error, "%s: the output would replace the input", output);
    job->reader = trace_open(input, false, error);
    job->core = job->reader ? core_create(design, error) : NULL;
    if (!job->core)
        return false;
    job->writer = create_output(output, trace_info(job->reader)->source, design, error);
    if (!job->writer)
        return false;
    bool ok = label_rows(job, most, error);
    if (ok && !job->rows)
        ok = FAIL(error, "%s: no instructions to label", input);
    if (!ok) {
        trace_abandon(job->writer);
        return false;
    }
    const TraceInfo *info = trace_info(job->reader);
    return trace_finish(job->writer, info->symbols, info->symbol_count, error);
}

static void report(const Labelling *job, const Design *design, bool as_json, FILE *file) {
    double cpi = (double)job->retire / (double)job->rows;
    if (!as_json) {
        fprintf(file,
                "%" PRIu64 " instructions labelled by the %s on design %s: %" PRIu64
                " cycles, CPI %.3f\n",
                job->rows, CORE_TEACHER, design->name, job->retire, cpi);
        return;
    }
    Json json = {.file = file};
    json_begin_object(&json, NULL);
    json_integer(&json, "instructions", (int64_t)job->rows);
    json_integer(&json, "cycles", (int64_t)job->retire);
    json_real(&json, "cpi", cpi);
    json_string(&json, "design", design->name);
    json_string(&json, "teacher", CORE_TEACHER);
    json_end_object(&json);
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *input =
        arg_str1(NULL, NULL, "TRACE", "the trace; any labels in it are ignored");
    struct arg_str *uarch = arg_str0(NULL, "uarch", "DESIGN", "the design (default: C)");
    struct arg_str *output = arg_str1("o", "output", "FILE", "the labelled trace to write");
    struct arg_str *count = arg_str0(NULL, "count", "N", "label only the first N instructions");
    struct arg_lit *json = arg_lit0(NULL, "json", "report as JSON");
    void *table[] = {input, uarch, output, count, json, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    uint64_t most = UINT64_MAX;
    if (!command_count(command, count, &most))
        return EXIT_USAGE;
    if (!most)
        return command_misuse(command, "--count must be at least 1");

    Error error;
    Design design;
    if (!design_load(uarch->count ? uarch->sval[0] : NULL, &design, &command_notes, &error))
        return command_fail(&error);
    Labelling *job = allocate(1, sizeof *job, &error);
    if (!job)
        return command_fail(&error);
    bool ok = label_trace(job, input->sval[0], output->sval[0], &design, most, &error);
    progress_clear();
    if (ok && design.extra[0])
        note(&command_notes, "the reference core does not model the design's `extra:` section");
    if (ok)
        report(job, &design, json->count, strcmp(output->sval[0], "-") ? stdout : stderr);
    core_free(job->core);
    trace_close(job->reader);
    free(job);
    return ok ? EXIT_OK : command_fail(&error);
}

const Command command_label = {
    .name = "label",
    .summary = "Label a trace with the reference core as the teacher",
    .usage = "TRACE [--uarch DESIGN] -o LABELLED.trace",
    .example = "tao label func.trace --uarch B -o labelled.trace",
    .rank = 55,
    .run = run,
};
