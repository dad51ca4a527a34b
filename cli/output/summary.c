#include "cli/output/summary.h"

#include "base/number.h"
#include "cli/output/profile.h"
#include "cli/output/terminal.h"
#include "dse/study/phrase.h"
#include "uarch/design/design_file.h"

#include <math.h>

enum { BAR_WIDTH = 30 };

static bool has_tlb(const Experiment *run) {
    return run->design.dtlb.entries || run->design.itlb.entries ||
           (run->model && model_info(run->model)->labels & LABEL_TLB);
}

static double percent_of_rows(const EngineResult *result, uint64_t rows) {
    return 100 * (double)rows / (double)result->predicted.instructions;
}

static void print_totals(const Experiment *run) {
    const EngineResult *result = &run->result;
    const Statistics *total = &result->predicted;
    printf("%-14s%15s\n", "instructions", format_count(total->instructions).text);
    printf("%-14s%15s\n", "cycles", format_count((uint64_t)total->cycles).text);
    printf("%-14s%15.3f", "CPI", statistics_cpi(total));
    if (!isnan(result->cpi_low))
        printf("   90%% range %.3f to %.3f", result->cpi_low, result->cpi_high);
    printf("\n");
    for (Metric event = FIRST_EVENT; event < METRIC_COUNT; event++)
        if (event < reported_metrics(&run->design) || (event == METRIC_TLB && has_tlb(run)))
            printf("%-14s%15.2f\n", METRICS[event].title, statistics_rate(total, event));
}

static void print_stack(const Statistics *total, Metric shown) {
    printf("\nCPI stack\n");
    for (const StackPart *part = STACK_PARTS; part < STACK_PARTS + CAUSE_COUNT; part++) {
        if (!cause_is_shown(part->cause, shown))
            continue;
        double share = total->stack[part->cause] / fmax(total->cycles, 1);
        printf("  %-20s%7.3f %4.0f%%", part->title, share * statistics_cpi(total), 100 * share);
        for (long i = 0; i < lround(share * BAR_WIDTH); i++)
            fputs(i ? "█" : "  █", stdout);
        printf("\n");
    }
}

static bool print_intervals(Spool *intervals, Metric shown, Error *error) {
    printf("\n%15s%9s", "from", "CPI");
    for (Metric event = FIRST_EVENT; event < shown; event++)
        printf("%13s", METRICS[event].title);
    printf("%7s\n", "phase");
    for (uint64_t i = 0; i < spool_count(intervals); i++) {
        Interval interval;
        if (!spool_get(intervals, i, &interval, error))
            return false;
        printf("%15s%9.3f", format_count(interval.first).text, statistics_cpi(&interval.predicted));
        for (Metric event = FIRST_EVENT; event < shown; event++)
            printf("%13.2f", statistics_rate(&interval.predicted, event));
        printf("%7s\n",
               interval.phase == PHASE_NONE ? "-" : format_count((uint64_t)interval.phase).text);
    }
    return true;
}

static void print_method(const Experiment *run, const TraceInfo *info) {
    const EngineResult *result = &run->result;
    printf("\ntrace   %s\n", phrase_of_counted(info, result).text);
    printf("design  %s\n", experiment_design_name(run));
    if (run->model)
        print_line("model   %s, taught by %s", experiment_model_name(run), experiment_teacher(run));
    else
        printf("model   none: the reference core alone\n");
    printf("mode    %s", mode_name(result->mode));
    if (result->mode == MODE_SAMPLED)
        printf(": the network on %.1f%%, the core on %.1f%%; sampling error ±%.2f%%",
               percent_of_rows(result, result->network_instructions),
               percent_of_rows(result, result->core_instructions), 100 * result->sampling_error);
    if (run->options.swap)
        printf(", swapped for %.1f%% of L1D accesses in %d phases (%d given up)",
               100 * swap_share(&result->swap), result->swap.phases, result->swap.phases_given_up);
    printf("\ntime    %.2f s, %.1f million instructions a second\n", result->seconds,
           (double)(result->predicted.instructions + run->options.warmup) / result->seconds / 1e6);
}

bool summary_print(const Experiment *run, const TraceInfo *info, size_t top, Error *error) {
    Metric shown = reported_metrics(&run->design);
    print_totals(run);
    if (run->result.core_instructions)
        print_stack(&run->result.predicted, shown);
    if (run->timeline->count > 1) {
        printf("\n");
        print_sparkline(run->timeline);
    }
    if (top) {
        printf("\n");
        print_top_functions(run->hotspots, top, shown);
    }
    if (run->interval_given && !print_intervals(run->intervals, shown, error))
        return false;
    print_method(run, info);
    print_warnings(&run->warnings);
    return true;
}

static bool intervals_json(Spool *intervals, Json *json, Error *error) {
    json_begin_array(json, "intervals");
    for (uint64_t i = 0; i < spool_count(intervals); i++) {
        Interval interval;
        if (!spool_get(intervals, i, &interval, error))
            return false;
        json_begin_object(json, NULL);
        statistics_json(json, &interval.predicted);
        json_integer(json, "first", (int64_t)interval.first);
        json_real(json, "phase", interval.phase == PHASE_NONE ? NAN : (double)interval.phase);
        json_end_object(json);
    }
    json_end_array(json);
    return true;
}

static void swap_json(const SwapSummary *swap, Json *json) {
    json_begin_object(json, "swap");
    json_real(json, "share", swap_share(swap));
    json_integer(json, "accesses", (int64_t)swap->accesses);
    json_integer(json, "phases", swap->phases);
    json_integer(json, "phases_given_up", swap->phases_given_up);
    json_begin_object(json, "answered");
    for (int kind = 0; kind < HIT_MODEL_KINDS; kind++)
        json_integer(json, hit_model_name(kind), (int64_t)swap->answered[kind]);
    json_end_object(json);
    json_end_object(json);
}

static void trace_json(const TraceInfo *info, const EngineResult *result, Json *json) {
    const TraceEnding *ending = &info->ending;
    bool exited = ending->exited && !ending->exit_signal;
    json_string(json, "isa", isa_table(info->isa)->name);
    json_integer(json, "first", (int64_t)result->first);
    json_bool(json, "marked", result->marked);
    json_real(json, "exit_status", exited ? (double)ending->exit_status : NAN);
    json_real(json, "exit_signal", ending->exit_signal ? (double)ending->exit_signal : NAN);
}

bool summary_json(const Experiment *run, const TraceInfo *info, size_t top, Json *json,
                  Error *error) {
    const EngineResult *result = &run->result;
    const Statistics *total = &result->predicted;
    statistics_json(json, total);
    if (has_tlb(run))
        json_real(json, METRICS[METRIC_TLB].key, statistics_rate(total, METRIC_TLB));
    json_real(json, "cpi_low", result->cpi_low);
    json_real(json, "cpi_high", result->cpi_high);
    if (result->core_instructions) {
        json_begin_object(json, "cpi_stack");
        for (const StackPart *part = STACK_PARTS; part < STACK_PARTS + CAUSE_COUNT; part++)
            json_real(json, part->key, total->stack[part->cause] / (double)total->instructions);
        json_end_object(json);
    }
    trace_json(info, result, json);
    json_string(json, "design", experiment_design_name(run));
    json_string(json, "mode", mode_name(result->mode));
    json_string(json, "model", experiment_model_name(run));
    json_string(json, "teacher", experiment_teacher(run));
    json_real(json, "seconds", result->seconds);
    json_integer(json, "network_instructions", (int64_t)result->network_instructions);
    json_integer(json, "core_instructions", (int64_t)result->core_instructions);
    json_real(json, "sampling_error_percent", 100 * result->sampling_error);
    json_integer(json, "phases", result->phases.count);
    if (run->options.swap)
        swap_json(&result->swap, json);
    if (top)
        json_top_functions(json, run->hotspots, top);
    design_json_unmodelled(json, &run->design);
    warnings_json(&run->warnings, json);
    return intervals_json(run->intervals, json, error);
}
