#include "base/json.h"
#include "base/util.h"
#include "cli/command.h"
#include "cli/destination.h"
#include "cli/progress.h"
#include "simulate/labelling.h"
#include "uarch/core/core.h"
#include "uarch/design/design_file.h"

static void report(const Labelling *job, bool as_json, FILE *file) {
    double cpi = (double)job->cycles / (double)job->rows;
    if (!as_json) {
        fprintf(file, "%s instructions labelled by the %s on design %s: %s cycles, CPI %.3f\n",
                format_count(job->rows).text, CORE_TEACHER, job->design->name,
                format_count(job->cycles).text, cpi);
        return;
    }
    Json json = {.file = file};
    json_begin_object(&json, NULL);
    json_integer(&json, "instructions", (int64_t)job->rows);
    json_integer(&json, "cycles", (int64_t)job->cycles);
    json_real(&json, "cpi", cpi);
    json_string(&json, "design", job->design->name);
    json_string(&json, "teacher", CORE_TEACHER);
    json_end_object(&json);
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *input =
        arg_str1(NULL, NULL, "TRACE", "the trace; any labels in it are ignored");
    struct arg_str *uarch =
        arg_str0(NULL, "uarch", "DESIGN", "a design file, or A, B or C (default: C)");
    struct arg_str *output = arg_str1("o", "output", "FILE", "the labelled trace to write");
    struct arg_str *count = arg_str0(NULL, "count", "N", "label only the first N instructions");
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    void *table[] = {input, uarch, output, count, json, arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;
    Design design;
    Labelling job = {.input = input->sval[0],
                     .output = output->sval[0],
                     .design = &design,
                     .most_rows = UINT64_MAX,
                     .show = progress_show};
    if (!command_positive_count(command, count, &job.most_rows))
        return EXIT_USAGE;

    Error error;
    const char *const inputs[] = {job.input, option_text(uarch)};
    if (!destination_takes_binary(job.output, &error) ||
        !destination_spares(job.output, inputs, COUNT_OF(inputs), &error) ||
        !design_load(option_text(uarch), &design, &command_notes, &error) ||
        !labelling_run(&job, &error))
        return command_fail(&error);
    progress_clear();
    if (design.extra[0])
        note(&command_notes, "the reference core does not model the design's `extra:` section");
    report(&job, json->count, destination_summary_file(job.output));
    return EXIT_OK;
}

const Command command_label = {
    .name = "label",
    .summary = "Label a trace with the reference core as the teacher",
    .usage = "TRACE [--uarch DESIGN] -o LABELLED.trace",
    .example = "tao label func.trace --uarch B -o labelled.trace",
    .rank = 55,
    .run = run,
};
