#include "report/report_sweep.h"

#include "dse/storage.h"
#include "dse/sweep_summary.h"

enum { FRONT_ROWS = 16, MOST_LISTED = 2000 };

static void describe_sweep(Page *page, const Sweep *sweep) {
    const Space *space = sweep->study->space;
    Phrase fixed = {0};
    for (size_t key = 0; key < design_key_count(); key++)
        if (key_is_notable(&space->base, key) && !space_varies(space, key))
            phrase_add(&fixed, "%s%s=%s", fixed.length ? ", " : "", design_key(key),
                       design_format_value(key, design_get(&space->base, key)).text);
    if (fixed.length)
        page_paragraph(page, "Every design has %s.", fixed.text);
    page_paragraph(page, "%s %s", runner_method(sweep->runner).text, sweep_estimates(sweep).text);
    page_fact(page, "designs", "%s", format_count(sweep->possible).text);
    page_fact(page, "simulated", "%s", format_count(sweep->simulated).text);
    page_fact(page, "on the front", "%s", format_count(sweep->front_length).text);
    if (!sweep->best)
        return;
    Phrase best = {0};
    phrase_add(&best, "best CPI%s%s", sweep->budget ? " within " : "",
               sweep->budget ? format_size(sweep->budget).text : "");
    page_fact(page, best.text, "%.3f", sweep->best->cpi);
    page_fact(page, "its storage", "%s", format_storage(sweep->best->cost).text);
}

static void begin_designs(Page *page, const Study *study, bool with_trace) {
    const Space *space = study->space;
    page_table(page);
    for (size_t axis = 0; axis < space->axis_count; axis++) {
        /* So that a long heading can wrap. */
        Phrase title = {0};
        for (const char *c = design_key(space->axes[axis].key); *c; c++)
            phrase_add(&title, "%c", *c == '.' || *c == '_' ? ' ' : *c);
        page_column(page, CELL_NUMBER, title.text);
    }
    page_column(page, CELL_NUMBER, "storage");
    if (with_trace)
        page_column(page, CELL_TEXT, "trace");
    page_metric_columns(page, study_metrics(study));
}

static void show_design(Page *page, const Sweep *sweep, uint64_t design, size_t workload) {
    const Study *study = sweep->study;
    page_row(page, sweep->best && sweep->best->design == design);
    for (size_t axis = 0; axis < study->space->axis_count; axis++)
        page_cell(page, CELL_NUMBER, "%s", sweep_value(sweep, design, axis).text);
    page_cell(page, CELL_NUMBER, "%s", format_storage(sweep->designs[design].storage).text);
    if (workload < study->workload_count)
        page_cell(page, CELL_TEXT, "%s", workload_name(study, workload).text);
    Metrics metrics = sweep_metrics(sweep, design, workload);
    page_metric_cells(page, &metrics);
}

static void show_front(Page *page, const Sweep *sweep) {
    const Candidate *members[FRONT_ROWS];
    size_t count = sweep_short_front(sweep, members, FRONT_ROWS);
    page_heading(page, "CPI against storage");
    figure_pareto(page, sweep);
    begin_designs(page, sweep->study, false);
    for (size_t i = 0; i < count; i++)
        show_design(page, sweep, members[i]->design, sweep->study->workload_count);
    page_paragraph(page, "The front%s. The best design is shaded.",
                   count < sweep->front_length ? ", without its smallest steps" : "");
}

static void show_points(Page *page, const Sweep *sweep) {
    size_t workloads = sweep->study->workload_count;
    if (sweep->simulated * workloads > MOST_LISTED)
        return;
    page_fold(page, false, "Every simulated design");
    begin_designs(page, sweep->study, true);
    for (uint64_t design = 0; design < sweep->size; design++)
        for (size_t w = 0; w < workloads && sweep->designs[design].standing == DESIGN_SIMULATED;
             w++)
            show_design(page, sweep, design, w);
    page_fold_end(page);
}

bool report_sweep(const char *path, const Sweep *sweep, const Warnings *warnings, Error *error) {
    const Space *space = sweep->study->space;
    Phrase title = {0};
    phrase_add(&title, "A sweep of %s", study_subject(sweep->study).text);
    Page *page = page_open(path, title.text, error);
    if (!page)
        return false;
    warnings_show(warnings, page);
    describe_sweep(page, sweep);
    show_front(page, sweep);
    show_points(page, sweep);
    for (size_t axis = 0; axis < space->axis_count; axis++) {
        page_heading(page, design_key(space->axes[axis].key));
        figure_parameter(page, sweep, axis);
    }
    return page_commit(page, error);
}
