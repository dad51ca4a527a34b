#include "base/util.h"
#include "dse/storage.h"
#include "dse/sweep_summary.h"
#include "report/plot.h"
#include "report/report_sweep.h"

#include <math.h>

enum { LEFT = 64, TOP = 34, WIDTH = PAGE_WIDTH - LEFT - 24, HEIGHT = 360 };

/* One dot stands for all of its kind in a square of pixels, which bounds the page's size. */
enum { CELL_PIXELS = 3, COLUMNS = WIDTH / CELL_PIXELS + 1, ROWS = HEIGHT / CELL_PIXELS + 1 };

static double design_cpi(const Sweep *sweep, uint64_t design) {
    return sweep_mean(sweep, design).of[METRIC_CYCLES];
}

static Panel frame(FILE *file, const Sweep *sweep) {
    double cheapest = INFINITY, dearest = 0, fastest = INFINITY, slowest = 0;
    for (uint64_t design = 0; design < sweep->size; design++) {
        if (sweep->designs[design].standing == DESIGN_IMPOSSIBLE)
            continue;
        cheapest = fmin(cheapest, (double)sweep->designs[design].storage);
        dearest = fmax(dearest, (double)sweep->designs[design].storage);
        fastest = fmin(fastest, design_cpi(sweep, design));
        slowest = fmax(slowest, design_cpi(sweep, design));
    }
    double margin = fmax(pow(dearest / cheapest, 0.03), 1.002);
    double room = 0.03 * (slowest - fastest);
    Axis storage = {"storage", SCALE_BYTES, cheapest / margin, dearest * margin, NULL, false};
    Axis cpi = axis_around(sweep->study->workload_count > 1 ? "mean CPI" : "CPI",
                           fmax(fastest - room, 0), slowest + room);
    return (Panel){file, LEFT, TOP, WIDTH, HEIGHT, storage, cpi};
}

static void draw_design(const Panel *panel, const Sweep *sweep, uint64_t index, double radius,
                        const char *colour) {
    const SweptDesign *design = &sweep->designs[index];
    Metrics mean = sweep_mean(sweep, index);
    Phrase tip = sweep_describe(sweep, index, "\n");
    phrase_add(&tip, "\n\n%s, %s", format_storage(design->storage).text,
               design->standing == DESIGN_ESTIMATED ? "estimated" : "simulated");
    for (Metric metric = 0; metric < JSON_METRICS; metric++)
        if (metric < MAIN_METRICS || mean.of[metric] > 0)
            phrase_add(&tip, "\n%s %.*f", METRICS[metric].title, metric_decimals(metric),
                       mean.of[metric]);
    panel_dot(panel, (double)design->storage, mean.of[METRIC_CYCLES], radius, colour, false,
              tip.text);
}

static void draw_cloud(const Panel *panel, const Sweep *sweep, Standing standing, double radius,
                       const char *colour) {
    bool taken[ROWS][COLUMNS] = {{false}};
    double pixels = standing == DESIGN_ESTIMATED ? 2 * CELL_PIXELS : CELL_PIXELS;
    for (uint64_t design = 0; design < sweep->size; design++) {
        if (sweep->designs[design].standing != standing || sweep->designs[design].on_front)
            continue;
        double x = (panel_x(panel, (double)sweep->designs[design].storage) - LEFT) / pixels;
        double y = (panel_y(panel, design_cpi(sweep, design)) - TOP) / pixels;
        bool *cell = &taken[(int)CLAMP(y, 0, ROWS - 1)][(int)CLAMP(x, 0, COLUMNS - 1)];
        if (!*cell)
            draw_design(panel, sweep, design, radius, colour);
        *cell = true;
    }
}

static void draw_front(const Panel *panel, const Sweep *sweep, double radius) {
    panel_line_begin(panel, plot_colour(1), 1.4);
    for (size_t i = 0; i < sweep->front_length; i++) {
        bool last = i + 1 == sweep->front_length;
        panel_line_to(panel, (double)sweep->front[i].cost, sweep->front[i].cpi);
        panel_line_to(panel, last ? panel->x.high : (double)sweep->front[i + 1].cost,
                      sweep->front[i].cpi);
    }
    panel_line_end(panel);
    for (size_t i = 0; i < sweep->front_length; i++)
        draw_design(panel, sweep, sweep->front[i].design, radius, plot_colour(1));
    if (!sweep->best)
        return;
    panel_dot(panel, (double)sweep->best->cost, sweep->best->cpi, radius + 4, PLOT_INK, true, NULL);
    draw_design(panel, sweep, sweep->best->design, radius, plot_colour(1));
}

void figure_pareto(Page *page, const Sweep *sweep) {
    static const char ESTIMATED_COLOUR[] = "#d3dae2";
    Phrase caption = {0};
    phrase_add(&caption, "Storage counts %s. Point at a design for its details.", STORAGE_MEANING);
    FILE *file = page_figure(page, "pareto", TOP + HEIGHT + 46, caption.text);
    Legend legend = {file, LEFT - 7, LEFT + WIDTH, 0, 18};
    legend_add(&legend, SWATCH_DOT, plot_colour(1), "Pareto front");
    legend_add(&legend, SWATCH_RING, PLOT_INK, sweep->budget ? "best within the budget" : "best");
    if (sweep->simulated > sweep->front_length)
        legend_add(&legend, SWATCH_DOT, plot_colour(0), "simulated");
    if (sweep->possible > sweep->simulated)
        legend_add(&legend, SWATCH_DOT, ESTIMATED_COLOUR, "estimated");

    Panel panel = frame(file, sweep);
    double radius = sweep->possible > 200 ? 2 : 3.5;
    panel_axes(&panel);
    draw_cloud(&panel, sweep, DESIGN_ESTIMATED, 3.5, ESTIMATED_COLOUR);
    draw_cloud(&panel, sweep, DESIGN_SIMULATED, radius, plot_colour(0));
    if ((double)sweep->budget > panel.x.low && (double)sweep->budget < panel.x.high)
        panel_marker(&panel, (double)sweep->budget, "budget");
    draw_front(&panel, sweep, radius + 1);
}
