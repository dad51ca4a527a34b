#include "report/report_comparison.h"

#include "report/page.h"
#include "report/plot.h"

#include <math.h>

static void draw_bar(const Panel *panel, size_t row, const char *name, double from, double to,
                     const char *colour, const char *figure) {
    double y = panel->y.high - 0.5 - (double)row;
    panel_box(panel, from, y - 0.34, to, y + 0.34, colour, NULL);
    plot_text(panel->file, panel->left - 8, panel_y(panel, y) + 4, ANCHOR_END, name);
    plot_text(panel->file, panel_x(panel, fmax(from, to)) + 6, panel_y(panel, y) + 4, ANCHOR_START,
              figure);
}

static void draw_total(const Panel *panel, size_t row, const Design *design, double cpi) {
    Phrase figure = {0};
    phrase_add(&figure, "%.3f", cpi);
    draw_bar(panel, row, design->name, 0, cpi, PLOT_GREY, figure.text);
}

static void figure_waterfall(Page *page, const Comparison *comparison) {
    enum { LEFT = 280, ROW_HEIGHT = 26 };
    size_t rows = comparison->change_count + 2;
    double cpi = comparison->before.of[METRIC_CYCLES];
    double most = cpi;
    for (size_t i = 0; i < comparison->change_count; i++) {
        cpi += comparison->changes[i].share.of[METRIC_CYCLES];
        most = fmax(most, cpi);
    }
    FILE *file = page_figure(page, "comparison", (int)rows * ROW_HEIGHT + 58,
                             "Each change's share is what it gains, averaged over the orders in "
                             "which the changes could be made.");
    Panel panel = {file,
                   LEFT,
                   10,
                   PAGE_WIDTH - LEFT - 60,
                   (double)rows * ROW_HEIGHT,
                   axis_around("CPI", 0, most),
                   {.high = (double)rows, .bare = true}};
    cpi = comparison->before.of[METRIC_CYCLES];
    draw_total(&panel, 0, &comparison->from, cpi);
    for (size_t i = 0; i < comparison->change_count; i++) {
        const Change *change = &comparison->changes[i];
        double share = change->share.of[METRIC_CYCLES];
        Phrase figure = {0};
        phrase_add(&figure, "%+.3f", shown_share(&change->share, METRIC_CYCLES));
        draw_bar(&panel, i + 1, change_describe(comparison, change).text, cpi, cpi + share,
                 plot_colour(share > 0), figure.text);
        cpi += share;
    }
    draw_total(&panel, rows - 1, &comparison->to, comparison->after.of[METRIC_CYCLES]);
    panel_axes(&panel);
}

static void show_design(Page *page, const Design *design, const Metrics *metrics) {
    page_row(page, true);
    page_cell(page, CELL_TEXT, "%s", design->name);
    page_metric_cells(page, metrics);
}

bool report_comparison(const char *path, const Comparison *comparison, const Study *study,
                       const Runner *runner, const Warnings *warnings, Error *error) {
    Phrase title = {0};
    phrase_add(&title, "From %s to %s on %s", comparison->from.name, comparison->to.name,
               study_subject(study).text);
    Page *page = page_open(path, title.text, error);
    if (!page)
        return false;
    warnings_show(warnings, page);
    page_paragraph(page, "%s %s", comparison_verdict(comparison).text, runner_method(runner).text);
    figure_waterfall(page, comparison);
    page_table(page);
    page_column(page, CELL_TEXT, "");
    Metric shown = study_metrics(study);
    page_metric_columns(page, shown);
    show_design(page, &comparison->from, &comparison->before);
    for (size_t i = 0; i < comparison->change_count; i++) {
        const Change *change = &comparison->changes[i];
        page_row(page, false);
        page_cell(page, CELL_TEXT, "%s", change_describe(comparison, change).text);
        for (Metric metric = 0; metric < shown; metric++)
            page_cell(page, CELL_NUMBER, "%+.*f", metric_decimals(metric),
                      shown_share(&change->share, metric));
    }
    show_design(page, &comparison->to, &comparison->after);
    return page_commit(page, error);
}
