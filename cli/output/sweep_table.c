#include "base/util.h"
#include "cli/output/sweep_output.h"
#include "cli/output/terminal.h"
#include "dse/storage.h"
#include "dse/sweep_summary.h"

#include <string.h>

enum { MOST_ROWS = 150, FRONT_ROWS = 20 };

typedef struct Widths {
    const Sweep *sweep;
    Metric metrics;
    int axes[SPACE_MAX_AXES];
    int name; /* 0 if only the means are shown */
} Widths;

static Widths measure(const Sweep *sweep, bool each_workload) {
    const Study *study = sweep->study;
    Widths widths = {.sweep = sweep, .metrics = study_metrics(study)};
    for (size_t i = 0; i < study->space->axis_count; i++) {
        const SpaceAxis *axis = &study->space->axes[i];
        size_t width = strlen(design_key(axis->key));
        for (size_t j = 0; j < axis->count; j++)
            width = MAX(width, strlen(design_format_value(axis->key, axis->values[j]).text));
        widths.axes[i] = (int)width;
    }
    for (size_t w = 0; each_workload && w < study->workload_count; w++) {
        int length = (int)workload_name(study, w).length;
        widths.name = MAX(widths.name, MAX(length, (int)strlen("trace")));
    }
    return widths;
}

static int metric_width(Metric metric) {
    return MAX((int)strlen(METRICS[metric].title), 6);
}

static void print_name_cell(const Widths *widths, const char *name) {
    if (!widths->name)
        return;
    printf("  ");
    print_name(name, widths->name);
}

static void print_header(const Widths *widths) {
    const Space *space = widths->sweep->study->space;
    printf("  ");
    for (size_t axis = 0; axis < space->axis_count; axis++)
        printf("%*s  ", widths->axes[axis], design_key(space->axes[axis].key));
    printf("%9s", "storage");
    print_name_cell(widths, "trace");
    for (Metric metric = 0; metric < widths->metrics; metric++)
        printf("  %*s", metric_width(metric), METRICS[metric].title);
    putchar('\n');
}

static void print_design(const Widths *widths, uint64_t design) {
    const Sweep *sweep = widths->sweep;
    const Study *study = sweep->study;
    size_t first = widths->name ? 0 : study->workload_count;
    for (size_t w = first; w <= study->workload_count; w++) {
        bool labelled = w == first;
        printf("%s ", labelled && sweep->designs[design].on_front ? "*" : " ");
        for (size_t axis = 0; axis < study->space->axis_count; axis++)
            printf("%*s  ", widths->axes[axis],
                   labelled ? sweep_value(sweep, design, axis).text : "");
        printf("%9s", labelled ? format_storage(sweep->designs[design].storage).text : "");
        print_name_cell(widths, w < study->workload_count ? workload_name(study, w).text : "mean");
        Metrics metrics = sweep_metrics(sweep, design, w);
        for (Metric metric = 0; metric < widths->metrics; metric++)
            printf("  %*.*f", metric_width(metric), metric_decimals(metric), metrics.of[metric]);
        putchar('\n');
    }
}

static void print_all(const Sweep *sweep) {
    size_t workloads = sweep->study->workload_count;
    bool each = workloads > 1 && sweep->possible * (workloads + 1) <= MOST_ROWS;
    Widths widths = measure(sweep, each);
    print_header(&widths);
    for (uint64_t design = 0; design < sweep->size; design++)
        if (sweep->designs[design].standing != DESIGN_IMPOSSIBLE)
            print_design(&widths, design);
    printf("\n* On the Pareto front of CPI against storage.\n");
    if (workloads > 1 && !each)
        printf("These are means; --csv and --json give each trace.\n");
}

static void print_front(const Sweep *sweep) {
    const Candidate *members[FRONT_ROWS];
    size_t count = sweep_short_front(sweep, members, FRONT_ROWS);
    Widths widths = measure(sweep, false);
    print_header(&widths);
    for (size_t i = 0; i < count; i++)
        print_design(&widths, members[i]->design);
    printf("\n* %zu of the %zu designs on the Pareto front of %sCPI against storage; --csv and "
           "--json give all %s.\n",
           count, sweep->front_length, sweep->study->workload_count > 1 ? "mean " : "",
           format_count(sweep->possible).text);
}

void sweep_print_table(const Sweep *sweep, const Warnings *warnings) {
    if (sweep->possible <= MOST_ROWS && sweep->simulated == sweep->possible)
        print_all(sweep);
    else
        print_front(sweep);
    print_line("%s", runner_method(sweep->runner).text);
    if (sweep->simulated < sweep->possible)
        printf("%s\n", sweep_estimates(sweep).text);
    print_warnings(warnings);
    if (!sweep->best)
        return;
    printf("\nBest%s%s: %s (CPI %.3f, %s)\n", sweep->budget ? " within " : "",
           sweep->budget ? format_size(sweep->budget).text : "",
           sweep_describe(sweep, sweep->best->design, " ").text, sweep->best->cpi,
           format_storage(sweep->best->cost).text);
}
