#include "base/util.h"
#include "cli/destination.h"
#include "cli/experiment_options.h"
#include "cli/huge_heap.h"
#include "cli/output/stats_file.h"
#include "cli/output/summary.h"
#include "cli/program_options.h"
#include "cli/progress.h"
#include "cli/ranks.h"
#include "functrace/import/formats.h"
#include "functrace/qemu/live_trace.h"
#include "report/report.h"

#include <stdlib.h>

enum { DEFAULT_TOP = 5 };

typedef struct Simulation {
    Experiment run;
    const char *name;      /* of the trace or the program */
    RecordOptions program; /* no command if a trace is read */
    const char *stats_path;
    uint64_t top; /* functions to list */
    bool top_given;
    Timeline timeline;
    Hotspots hotspots;
} Simulation;

/* Finding hot functions takes time, so it is done unasked only for people, and with names. */
static void choose_profile(Simulation *simulation, bool has_symbols) {
    Experiment *run = &simulation->run;
    if (!simulation->top_given && !run->json && has_symbols)
        simulation->top = DEFAULT_TOP;
    run->timeline = &simulation->timeline;
    run->hotspots = simulation->top || run->report_path ? &simulation->hotspots : NULL;
}

static bool write_report(const Simulation *simulation, const TraceInfo *info, Error *error) {
    const Experiment *run = &simulation->run;
    RunReport report = {.trace = simulation->name,
                        .model = run->model ? experiment_model_name(run) : NULL,
                        .teacher = run->model ? experiment_teacher(run) : NULL,
                        .design = &run->design,
                        .result = &run->result,
                        .timeline = run->timeline,
                        .info = info,
                        .hotspots = run->hotspots};
    return report_simulation(run->report_path, &report, &run->warnings, error);
}

static bool present(Simulation *simulation, const TraceInfo *info, Error *error) {
    const Experiment *run = &simulation->run;
    progress_clear();
    if (run->hotspots && !hotspots_finish(run->hotspots, info, error))
        return false;
    if (run->report_path && !write_report(simulation, info, error))
        return false;
    if (simulation->stats_path &&
        !stats_file_write(simulation->stats_path, &run->design, &run->result, error))
        return false;
    warnings_say(&run->warnings, &command_notes);
    return run->json ? experiment_json(run, info, simulation->top, stdout, error)
                     : summary_print(run, info, simulation->top, error);
}

static bool simulate_trace(Simulation *simulation, Error *error) {
    Experiment *run = &simulation->run;
    TraceReader *reader =
        trace_open_as(simulation->name, run->isa, false, run->options.notes, error);
    if (!reader)
        return false;
    choose_profile(simulation, trace_info(reader)->symbol_count > 0);
    bool ok = experiment_choose_model(run, error) &&
              experiment_run(run, reader, simulation->name, error) &&
              (cluster_rank(run->cluster) > 0 || present(simulation, trace_info(reader), error));
    trace_close(reader);
    return ok;
}

static bool not_interrupted(void *context, uint64_t executed) {
    (void)context;
    (void)executed;
    return !command_interrupted();
}

/* The recorder skips faster than the engine could, and stops the program after the count. */
static void hand_window_to_recorder(Simulation *simulation) {
    Experiment *run = &simulation->run;
    RecordOptions *program = &simulation->program;
    uint64_t warmup = run->options.warmup;
    run->rows_before = program->skip = run->options.skip;
    run->options.ignore_markers = run->options.skip > 0;
    run->options.skip = 0;
    if (run->options.count)
        program->count = warmup + MIN(run->options.count, UINT64_MAX - warmup);
    program->output_to_stderr = run->json;
    program->keep_going = not_interrupted;
    if (!program->count)
        run->show = NULL; /* the program may be using the terminal */
}

static bool simulate_program(Simulation *simulation, Error *error) {
    Experiment *run = &simulation->run;
    if (!experiment_choose_model(run, error))
        return false;
    choose_profile(simulation, true);
    hand_window_to_recorder(simulation);
    command_catch_interrupt();
    LiveTrace *live = live_trace_open(&simulation->program, error);
    if (!live)
        return false;
    bool ok = experiment_run(run, live_trace_reader(live), simulation->name, error);
    progress_clear();
    RecordResult recorded;
    ok = live_trace_finish(live, &recorded, error) && ok;
    if (ok) {
        /* The engine may have stopped before the trace's end, where this is told. */
        const TraceInfo *info = trace_info(live_trace_reader(live));
        trace_say_warnings(&info->ending, run->options.notes);
        record_describe(&simulation->program, &recorded, &command_notes);
        ok = present(simulation, info, error);
    }
    live_trace_close(live);
    return ok;
}

/* Any of a program's arguments may be a file that it reads. */
static bool check_output(const Simulation *simulation, const char *path, Error *error) {
    const char *const *program = simulation->program.command;
    if (!program)
        return experiment_check_output(&simulation->run, path, &simulation->name, 1, error);
    return experiment_check_output(&simulation->run, path, program, program_word_count(program),
                                   error);
}

static bool simulate(Simulation *simulation, int argc, char **argv, Error *error) {
    Experiment *run = &simulation->run;
    if (!simulation->program.command && !cluster_join(argc, argv, &run->cluster, error))
        return false;
    bool first_rank = cluster_rank(run->cluster) == 0;
    if (!first_rank)
        run->show = NULL;
    return (!first_rank || (check_output(simulation, run->report_path, error) &&
                            check_output(simulation, simulation->stats_path, error))) &&
           design_source_load(&run->source, &run->design, run->options.notes, error) &&
           (simulation->program.command ? simulate_program : simulate_trace)(simulation, error);
}

static int configure(Simulation *simulation, const Command *command, int argc, char **argv) {
    struct arg_str *trace = arg_str0(
        NULL, NULL, "TRACE", "a trace in any format that import reads, or - for standard input");
    ExperimentArguments arguments =
        experiment_arguments("a design file, a config.ini or a preset (default: C)");
    struct arg_str *top = arg_str0(NULL, "top", "N", "list the N functions with the most cycles");
    struct arg_lit *swap = arg_lit0(
        NULL, "swap", "with --mode reference, let statistical models stand in for the L1D");
    struct arg_str *stats = arg_str0(NULL, "stats", "FILE", "write the totals as gem5's stats.txt");
    ProgramOptions qemu = program_options();
    void *table[] = {trace, EXPERIMENT_ARGUMENTS(arguments), stats,     top,
                     swap,  PROGRAM_OPTIONS(qemu),           arg_end(1)};
    const char *const *program = program_split(&argc, argv);
    int status = command_parse(command, table, argc, argv);
    if (status != KEEP_GOING)
        return status;

    if (trace->count && program)
        return command_misuse(command, "give a TRACE or -- PROGRAM, not both");
    if (!trace->count && !(program && program[0]))
        return command_misuse(command, "missing TRACE, or a program after --");
    simulation->name = program ? program[0] : trace->sval[0];
    simulation->program.command = program;
    if (!program_options_take(command, &qemu, &simulation->program))
        return EXIT_USAGE;
    simulation->top_given = top->count > 0;
    Experiment *run = &simulation->run;
    if (!experiment_take_options(run, command, &arguments) ||
        !command_count(command, top, &simulation->top))
        return EXIT_USAGE;
    if (program && run->isa)
        return command_misuse(command, "--isa is for a TRACE: a program says which ISA it is for");
    simulation->stats_path = option_text(stats);
    if (destination_is_stdout(simulation->stats_path))
        return command_misuse(command, "--stats needs a file: standard output has the results");
    if (destinations_coincide(simulation->stats_path, run->report_path))
        return command_misuse(command, "--stats and --report name the same file");
    run->options.swap = swap->count > 0;
    if (run->options.swap && run->options.mode != MODE_REFERENCE)
        return command_misuse(command, "--swap needs --mode reference");
    return KEEP_GOING;
}

static int run_simulate(const Command *command, int argc, char **argv) {
    huge_heap_prepare();
    Error error;
    Simulation *simulation = allocate(1, sizeof *simulation, &error);
    if (!simulation)
        return command_fail(&error);
    int status = configure(simulation, command, argc, argv);
    if (status == KEEP_GOING) {
        bool ok = simulate(simulation, argc, argv, &error);
        status = ranks_finish(simulation->run.cluster, ok, &error);
    }
    hotspots_free(&simulation->hotspots);
    experiment_release(&simulation->run);
    free(simulation);
    return status;
}

const Command command_simulate = {
    .name = "simulate",
    .summary = "Predict a trace's or a program's cycles, CPI and misses on a design",
    .usage = "[OPTION...] TRACE | [OPTION...] -- PROGRAM [ARG...]",
    .example = "tao simulate func.trace --uarch B --warmup 1M",
    .rank = 20,
    .run = run_simulate,
};
