#include "report/report.h"

#include "base/util.h"
#include "dse/study/metric.h"
#include "dse/study/phrase.h"
#include "report/figure_timeline.h"
#include "report/plot.h"

#include <inttypes.h>
#include <math.h>

enum { TOP_FUNCTIONS = 15, TOP_INSTRUCTIONS = 12, LISTED_FUNCTIONS = 5, LISTING_CONTEXT = 2 };

static void describe_run(Page *page, const RunReport *run) {
    const char *name = run->design->name;
    page_paragraph(page, "Design%s%s: %s.", *name ? " " : "", name,
                   phrase_of_design(run->design).text);
    if (run->model)
        page_paragraph(page, "Predicted in %s mode by %s, taught by %s.",
                       mode_name(run->result->mode), phrase_of_trace_name(run->model, 200).text,
                       run->teacher);
    else
        page_paragraph(page, "Predicted by the reference core alone.");
}

static void show_totals(Page *page, const EngineResult *result, Metric shown) {
    page_fact(page, "instructions", "%s", format_count(result->predicted.instructions).text);
    for (Metric metric = 0; metric < shown; metric++)
        page_fact(page, METRICS[metric].title, "%.*f", metric_decimals(metric),
                  statistics_rate(&result->predicted, metric));
    if (isfinite(result->cpi_low) && isfinite(result->cpi_high))
        page_fact(page, "90% range of the CPI", "%.2f to %.2f", result->cpi_low, result->cpi_high);
}

static void figure_stack(Page *page, const Statistics *totals, Metric shown) {
    double cpi = statistics_cpi(totals);
    if (cpi <= 0)
        return;
    FILE *file =
        page_figure(page, "cpi-stack", 122,
                    "Each cycle is charged to what held up the next instruction to retire.");
    Panel panel = {file, 20, 42, PAGE_WIDTH - 40, 36, axis_around("CPI", 0, cpi), {.high = 1}};
    panel.y.bare = true;
    Legend legend = {file, 15, PAGE_WIDTH - 20, 0, 16};
    double start = 0;
    for (const StackPart *each = STACK_PARTS; each < STACK_PARTS + CAUSE_COUNT; each++) {
        Cause cause = each->cause;
        if (!cause_is_shown(cause, shown))
            continue;
        double part = totals->stack[cause] / (double)totals->instructions;
        Phrase text = {0};
        phrase_add(&text, "%s %.3f", each->title, part);
        legend_add(&legend, SWATCH_BOX, cause_colour(cause), text.text);
        phrase_add(&text, " (%.1f%%)", 100 * part / cpi);
        panel_box(&panel, start, 0.15, start + part, 1, cause_colour(cause), text.text);
        start += part;
    }
    panel_axes(&panel);
}

/* The L3 has a column only if it missed. */
static Metric costs_shown(const Hotspots *hotspots) {
    return hotspots->totals[METRIC_L3] > 0 ? JSON_METRICS : MAIN_METRICS;
}

static void share_columns(Page *page, const Hotspots *hotspots) {
    for (Metric cost = 0; cost < costs_shown(hotspots); cost++)
        page_column(page, CELL_NUMBER, METRICS[cost].count_title);
}

static void share_cells(Page *page, const Hotspots *hotspots, const double costs[COST_COUNT]) {
    for (Metric cost = 0; cost < costs_shown(hotspots); cost++)
        page_share_cell(page, hotspots_share(hotspots, costs, cost));
}

/* A function is shown if it is among the dearest, or has a tenth of any event. */
static bool function_matters(const Hotspots *hotspots, size_t rank) {
    for (Metric cost = METRIC_BRANCH; cost < costs_shown(hotspots); cost++)
        if (hotspots_share(hotspots, hotspots->functions[rank].costs, cost) >= 0.1)
            return true;
    return rank < TOP_FUNCTIONS &&
           hotspots_share(hotspots, hotspots->functions[rank].costs, METRIC_CYCLES) >= 0.001;
}

static void show_functions(Page *page, const Hotspots *hotspots) {
    page_heading(page, "Functions");
    page_table(page);
    page_column(page, CELL_CODE, "function");
    page_column(page, CELL_NUMBER, "CPI");
    share_columns(page, hotspots);
    for (size_t i = 0; i < hotspots->function_count; i++) {
        const HotFunction *function = &hotspots->functions[i];
        if (!function_matters(hotspots, i))
            continue;
        page_row(page, false);
        page_cell(page, CELL_CODE, "%s", function->name);
        page_cell(page, CELL_NUMBER, "%.2f",
                  function->costs[METRIC_CYCLES] / function->costs[COST_EXECUTIONS]);
        share_cells(page, hotspots, function->costs);
    }
}

static void begin_instructions(Page *page, const Hotspots *hotspots) {
    page_table(page);
    page_column(page, CELL_CODE, "place");
    page_column(page, CELL_CODE, "instruction");
    page_column(page, CELL_NUMBER, "executions");
    share_columns(page, hotspots);
}

static void show_instruction(Page *page, const Hotspots *hotspots,
                             const HotInstruction *instruction, bool in_listing) {
    page_row(page,
             in_listing && hotspots_share(hotspots, instruction->costs, METRIC_CYCLES) > 0.02);
    if (in_listing)
        page_cell(page, CELL_CODE, "0x%" PRIx64, instruction->pc);
    else
        page_cell(page, CELL_CODE, "%s", hotspots_place(hotspots, instruction).text);
    page_cell(
        page, CELL_CODE, "%s",
        isa_table(instruction->isa)->disassemble(instruction->pc, &instruction->encoding).text);
    page_cell(page, CELL_NUMBER, "%s",
              format_count((uint64_t)llround(instruction->costs[COST_EXECUTIONS])).text);
    share_cells(page, hotspots, instruction->costs);
}

static void show_instructions(Page *page, const Hotspots *hotspots) {
    page_heading(page, "Instructions");
    page_paragraph(page, "An instruction's cycles are those since the one before it retired, so a "
                         "misprediction's are charged to the instruction after the branch.");
    for (Metric cost = 0; cost < costs_shown(hotspots); cost++) {
        const HotInstruction *top[TOP_INSTRUCTIONS];
        size_t count = hotspots_top(hotspots, cost, top, TOP_INSTRUCTIONS);
        if (!count)
            continue;
        page_fold(page, cost == METRIC_CYCLES, "Most %s", METRICS[cost].count_title);
        begin_instructions(page, hotspots);
        for (size_t i = 0; i < count; i++)
            show_instruction(page, hotspots, top[i], false);
        page_fold_end(page);
    }
}

/* Near an instruction with a thousandth of the function's cycles, which bounds the listing. */
static bool worth_listing(const HotFunction *function, const HotInstruction *code, size_t at) {
    size_t end = MIN(at + LISTING_CONTEXT + 1, function->count);
    for (size_t i = at - MIN(at, LISTING_CONTEXT); i < end; i++)
        if (code[i].costs[METRIC_CYCLES] > function->costs[METRIC_CYCLES] / 1000)
            return true;
    return false;
}

static void show_listings(Page *page, const Hotspots *hotspots) {
    page_heading(page, "Hot code");
    for (size_t rank = 0; rank < MIN(hotspots->function_count, LISTED_FUNCTIONS); rank++) {
        const HotFunction *function = &hotspots->functions[rank];
        const HotInstruction *code = hotspots->instructions + function->first;
        page_fold(page, false, "%.1f%% of the cycles: %s",
                  100 * hotspots_share(hotspots, function->costs, METRIC_CYCLES), function->name);
        begin_instructions(page, hotspots);
        const HotInstruction *shown = NULL;
        for (size_t i = 0; i < function->count; i++) {
            if (!worth_listing(function, code, i))
                continue;
            if (shown && code[i].pc != shown->pc + shown->encoding.length) {
                page_row(page, false);
                page_cell(page, CELL_CODE, "...");
            }
            shown = &code[i];
            show_instruction(page, hotspots, shown, true);
        }
        page_fold_end(page);
    }
}

bool report_simulation(const char *path, const RunReport *run, const Warnings *warnings,
                       Error *error) {
    Phrase title = phrase_of_trace_name(run->trace, 200);
    if (*run->design->name)
        phrase_add(&title, " on design %s", run->design->name);
    Page *page = page_open(path, title.text, error);
    if (!page)
        return false;
    warnings_show(warnings, page);
    describe_run(page, run);
    page_paragraph(page, "Counted: %s.", phrase_of_counted(run->info, run->result).text);
    Metric shown = reported_metrics(run->design);
    show_totals(page, run->result, shown);
    page_heading(page, "Over time");
    figure_timeline(page, run->timeline, shown);
    if (run->result->core_instructions) {
        page_heading(page, "CPI stack");
        figure_stack(page, &run->result->predicted, shown);
    }
    if (run->hotspots && run->hotspots->function_count) {
        show_functions(page, run->hotspots);
        if (run->result->mode == MODE_SAMPLED)
            page_paragraph(page,
                           "These shares, and those below, are from the sampled instructions.");
        show_instructions(page, run->hotspots);
        show_listings(page, run->hotspots);
    }
    return page_commit(page, error);
}

bool report_evaluation(const char *path, const RunReport *runs, size_t count,
                       const Warnings *warnings, Error *error) {
    Page *page = page_open(path, "Predictions beside labels", error);
    if (!page)
        return false;
    warnings_show(warnings, page);
    for (const RunReport *run = runs; run < runs + count; run++) {
        page_heading(page, phrase_of_trace_name(run->trace, 200).text);
        describe_run(page, run);
        double predicted = statistics_cpi(&run->result->predicted);
        double labelled = statistics_cpi(&run->result->labelled);
        if (labelled > 0) {
            page_fact(page, "predicted CPI", "%.3f", predicted);
            page_fact(page, "labelled CPI", "%.3f", labelled);
            page_fact(page, "error", "%+.1f%%", 100 * (predicted / labelled - 1));
        }
        figure_timeline_beside_labels(page, run);
    }
    return page_commit(page, error);
}
