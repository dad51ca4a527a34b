#include "base/number.h"
#include "base/util.h"
#include "cli/destination.h"
#include "cli/label_options.h"
#include "cli/progress.h"
#include "functrace/align/align.h"
#include "functrace/gem5/gem5_detailed.h"
#include "functrace/label_names.h"
#include "uarch/design/gem5_config.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* 2GHz, 800 MHz or 500ps, as whole ticks a cycle, which is how gem5 rounds it. */
static bool parse_clock(const char *text, uint64_t *period) {
    static const struct {
        const char *name;
        double hertz, ticks;
    } units[] = {{"GHz", 1e9, 0}, {"MHz", 1e6, 0}, {"kHz", 1e3, 0},
                 {"Hz", 1, 0},    {"ns", 0, 1e3},  {"ps", 0, 1}};
    char *unit;
    double value = strtod(text, &unit);
    unit += strspn(unit, " ");
    for (size_t i = 0; i < COUNT_OF(units) && value > 0; i++) {
        double ticks = units[i].hertz > 0 ? TICKS_PER_SECOND / (value * units[i].hertz)
                                          : value * units[i].ticks;
        if (!strcasecmp(unit, units[i].name) && ticks >= 1 && ticks <= TICKS_PER_SECOND) {
            *period = (uint64_t)llround(ticks);
            return true;
        }
    }
    return false;
}

static void print_json(const Alignment *result, FILE *file) {
    Json json = {.file = file};
    json_begin_object(&json, NULL);
    json_integer(&json, "instructions", (int64_t)result->matched);
    json_integer(&json, "cycles", (int64_t)result->cycles);
    json_integer(&json, "functional_skipped", (int64_t)result->functional_skipped);
    json_integer(&json, "detailed_skipped", (int64_t)result->detailed_skipped);
    json_integer(&json, "squashed", (int64_t)result->squashed);
    json_integer(&json, "bubbles", (int64_t)result->bubbles);
    json_integer(&json, "folded_cycles", (int64_t)result->folded_cycles);
    json_integer(&json, "merged_micro_ops", (int64_t)result->merged_micro_ops);
    json_real(&json, "ticks_per_cycle", result->period ? (double)result->period : NAN);
    labels_json(&json, result->labels);
    json_end_object(&json);
}

static void print_text(const Alignment *result, FILE *file) {
    fprintf(file, "matched  %s instructions, %s cycles\n", format_count(result->matched).text,
            format_count(result->cycles).text);
    if (result->functional_skipped || result->detailed_skipped)
        fprintf(file, "skipped  %s functional and %s detailed instructions before they overlap\n",
                format_count(result->functional_skipped).text,
                format_count(result->detailed_skipped).text);
    fprintf(file, "dropped  %s squashed micro-ops, %s bubbles\n",
            format_count(result->squashed).text, format_count(result->bubbles).text);
    fprintf(file, "folded   %s cycles of their fetch into the next instruction\n",
            format_count(result->folded_cycles).text);
    fprintf(file, "merged   %s micro-ops into their instructions\n",
            format_count(result->merged_micro_ops).text);
    fprintf(file, "labels   %s\n", labels_format(result->labels).text);
}

static int align(const char *functional_path, const char *detailed_path, const LabelOptions *labels,
                 AlignOptions options, bool as_json) {
    Error error;
    char *design;
    if (!label_output_allowed(labels, functional_path, &error) ||
        !label_output_allowed(labels, detailed_path, &error))
        return command_fail(&error);
    /* The logs come first: a gem5 that writes to a FIFO has made its config.ini only by then. */
    Stream *functional = stream_open(functional_path, &error);
    Stream *detailed = functional ? stream_open(detailed_path, &error) : NULL;
    if (!detailed || !label_design(labels, &design, &error)) {
        stream_close(functional);
        stream_close(detailed);
        return command_fail(&error);
    }
    if (!options.period && design)
        options.period = gem5_config_period(labels->uarch->sval[0]);
    const Isa *isa = options.import.isa;
    options.import = label_import_options(labels, design);
    options.import.isa = isa;
    const char *output = labels->output->sval[0];
    Alignment result;
    bool ok = align_traces(functional, detailed, output, &options, &result, &error);
    progress_clear();
    free(design);
    if (!ok)
        return command_fail(&error);
    (as_json ? print_json : print_text)(&result, destination_summary_file(output));
    return EXIT_OK;
}

static int run(const Command *command, int argc, char **argv) {
    struct arg_str *functional =
        arg_str1(NULL, NULL, "FUNCTIONAL", "a .trace, an atomic CPU's log, or CSV");
    struct arg_str *detailed =
        arg_str1(NULL, NULL, "DETAILED", "the O3 CPU's log of the same run, or labelled CSV");
    LabelOptions labels = label_options();
    struct arg_str *clock =
        arg_str0(NULL, "clock", "RATE", "such as 2GHz (default: from config.ini, or inferred)");
    struct arg_str *skip =
        arg_str0(NULL, "skip", "N", "look for the detailed log's start from functional row N on");
    struct arg_lit *json = arg_lit0(NULL, "json", "print JSON");
    void *table[] = {functional,   detailed, labels.output, labels.uarch, labels.teacher,
                     isa_option(), clock,    skip,          json,         arg_end(4)};
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;

    AlignOptions options = {0};
    Error error;
    if (!command_count(command, skip, &options.skip))
        return EXIT_USAGE;
    if (!arguments_isa(command_arguments(), "isa", &options.import.isa, &error))
        return command_misuse(command, "%s", error.message);
    if (clock->count && !parse_clock(clock->sval[0], &options.period))
        return command_misuse(command, "--clock '%s' is not a rate such as 2GHz or 800MHz",
                              clock->sval[0]);
    if (!strcmp(functional->sval[0], "-") && !strcmp(detailed->sval[0], "-"))
        return command_misuse(command, "only one of the two files can be standard input");
    return align(functional->sval[0], detailed->sval[0], &labels, options, json->count);
}

const Command command_align = {
    .name = "align",
    .summary = "Label a functional trace from gem5's detailed log",
    .usage = "FUNCTIONAL DETAILED -o LABELLED.trace [--uarch DESIGN] [--clock 2GHz]",
    .example = "tao align atomic.log.gz o3.log.gz -o labelled.trace --uarch m5out/config.ini",
    .rank = 52,
    .run = run,
};
