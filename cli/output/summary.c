#include "cli/output/summary.h"

#include "base/number.h"
#include "cli/output/profile.h"
#include "cli/output/terminal.h"
#include "dse/study/phrase.h"

#include <math.h>

enum { BAR_WIDTH = 30 };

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
        if (event < reported_metrics(&run->design) ||
            (event == METRIC_TLB && experiment_has_tlb(run)))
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
