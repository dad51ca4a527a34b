/* A finished run, as `tao simulate --json` prints it and the library returns it. */
#include "base/util.h"
#include "request/experiment.h"
#include "uarch/design/design_file.h"

#include <math.h>

static void functions_json(Json *json, const Hotspots *hotspots, size_t most) {
    json_begin_array(json, "functions");
    for (size_t i = 0; i < MIN(most, hotspots->function_count); i++) {
        json_begin_object(json, NULL);
        json_string(json, "name", hotspots->functions[i].name);
        for (Metric cost = 0; cost < JSON_METRICS; cost++)
            json_integer(json, METRICS[cost].count_key,
                         llround(hotspots->functions[i].costs[cost]));
        json_integer(json, "instructions", llround(hotspots->functions[i].costs[COST_EXECUTIONS]));
        json_end_object(json);
    }
    json_end_array(json);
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

static bool write_members(const Experiment *run, const TraceInfo *info, size_t top, Json *json,
                          Error *error) {
    const EngineResult *result = &run->result;
    const Statistics *total = &result->predicted;
    statistics_json(json, total);
    if (experiment_has_tlb(run))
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
        functions_json(json, run->hotspots, top);
    design_json_unmodelled(json, &run->design);
    warnings_json(&run->warnings, json);
    return intervals_json(run->intervals, json, error);
}

bool experiment_json(const Experiment *run, const TraceInfo *info, size_t top, FILE *file,
                     Error *error) {
    Json json = {.file = file};
    json_begin_object(&json, NULL);
    if (!write_members(run, info, top, &json, error))
        return false;
    json_end_object(&json);
    return true;
}
