#include "base/util.h"
#include "report/plot.h"
#include "report/report_sweep.h"

#include <math.h>
#include <string.h>

enum { LEFT = 64, WIDTH = 396, SECOND_LEFT = PAGE_WIDTH - WIDTH - 20, HEIGHT = 190 };

/* Each value's metrics, averaged over the other axes. The last series is the mean of the workloads;
 * those before it are the workloads, if they are few enough to tell apart. */
typedef struct Curves {
    size_t series_count, value_count;
    Metrics at[PLOT_COLOURS + 1][SPACE_MAX_VALUES];
    Phrase series_names[PLOT_COLOURS + 1];
    ShortText values[SPACE_MAX_VALUES];
    const char *value_names[SPACE_MAX_VALUES];
    const char *key;
    bool ordered;
} Curves;

/* Numbers go in ascending order, however they were given. */
static size_t place_of(const SpaceAxis *axis, size_t position) {
    if (key_is_word(axis->key))
        return position;
    size_t place = 0;
    for (size_t i = 0; i < axis->count; i++)
        place += axis->values[i] < axis->values[position];
    return place;
}

static void name_curves(const Study *study, const SpaceAxis *axis, Curves *curves) {
    size_t workloads = study->workload_count;
    curves->series_count = workloads > 1 && workloads <= PLOT_COLOURS ? workloads + 1 : 1;
    curves->value_count = axis->count;
    curves->key = design_key(axis->key);
    curves->ordered = !key_is_word(axis->key);
    for (size_t series = 0; series + 1 < curves->series_count; series++)
        curves->series_names[series] = workload_name(study, series);
    phrase_add(&curves->series_names[curves->series_count - 1], "%s",
               workloads > 1 ? "mean" : workload_name(study, 0).text);
    for (size_t i = 0; i < axis->count; i++) {
        curves->values[place_of(axis, i)] = design_format_value(axis->key, axis->values[i]);
        curves->value_names[i] = curves->values[i].text;
    }
}

static void average_curves(const Sweep *sweep, size_t axis, Curves *curves) {
    const Space *space = sweep->study->space;
    double designs[SPACE_MAX_VALUES] = {0};
    for (uint64_t design = 0; design < sweep->size; design++) {
        if (sweep->designs[design].standing == DESIGN_IMPOSSIBLE)
            continue;
        size_t positions[SPACE_MAX_AXES];
        space_positions(space, design, positions);
        size_t place = place_of(&space->axes[axis], positions[axis]);
        designs[place]++;
        for (size_t series = 0; series < curves->series_count; series++) {
            Metrics metrics = series + 1 < curves->series_count
                                  ? sweep_metrics(sweep, design, series)
                                  : sweep_mean(sweep, design);
            double *mean = curves->at[series][place].of;
            for (Metric metric = 0; metric < JSON_METRICS; metric++)
                mean[metric] += (metrics.of[metric] - mean[metric]) / designs[place];
        }
    }
}

/* The MPKI of the parameter's own structure, or else the one that it moves most. */
static Metric telling_metric(const Curves *curves) {
    static const char *const prefixes[JSON_METRICS] = {"", "branch", "l1d.", "l2.", "l1i.", "l3."};
    const Metrics *mean = curves->at[curves->series_count - 1];
    Metric telling = METRIC_BRANCH;
    double widest = 0;
    for (Metric metric = METRIC_BRANCH; metric < JSON_METRICS; metric++) {
        if (strncmp(curves->key, prefixes[metric], strlen(prefixes[metric])) == 0)
            return metric;
        double change = fabs(mean[curves->value_count - 1].of[metric] - mean[0].of[metric]);
        telling = change > widest ? metric : telling;
        widest = fmax(widest, change);
    }
    return telling;
}

static const char *series_colour(const Curves *curves, size_t series) {
    return series && series + 1 == curves->series_count ? PLOT_INK : plot_colour(series);
}

/* Workloads' CPIs lie too far apart for a few percent to show, so several are drawn as changes. */
static bool is_relative(const Curves *curves, Metric metric) {
    return metric == METRIC_CYCLES && curves->series_count > 1;
}

static double height_of(const Curves *curves, size_t series, size_t place, Metric metric) {
    const Metrics *at = curves->at[series];
    if (is_relative(curves, metric))
        return 100 * (at[place].of[metric] / at[0].of[metric] - 1);
    return at[place].of[metric];
}

static void draw_series(const Panel *panel, const Curves *curves, size_t series, Metric metric) {
    const char *colour = series_colour(curves, series);
    bool stressed = series + 1 == curves->series_count;
    if (curves->ordered) {
        panel_line_begin(panel, colour, stressed ? 2.2 : 1.3);
        for (size_t i = 0; i < curves->value_count; i++)
            panel_line_to(panel, (double)i, height_of(curves, series, i, metric));
        panel_line_end(panel);
    }
    double bar = (curves->series_count > 1 ? 0.8 : 0.5) / (double)curves->series_count;
    double offset = bar * ((double)series - (double)curves->series_count / 2);
    for (size_t i = 0; i < curves->value_count; i++) {
        double value = curves->at[series][i].of[metric];
        double first = curves->at[series][0].of[metric];
        Phrase tip = {0};
        phrase_add(&tip, "%s, %s=%s\n%s %.*f", curves->series_names[series].text, curves->key,
                   curves->value_names[i], METRICS[metric].title, metric_decimals(metric), value);
        if (i && first > 0)
            phrase_add(&tip, ", %+.1f%% on %s", 100 * (value / first - 1), curves->value_names[0]);
        double height = height_of(curves, series, i, metric);
        if (curves->ordered)
            panel_dot(panel, (double)i, height, stressed ? 3.5 : 2.8, colour, false, tip.text);
        else
            panel_box(panel, (double)i + offset, 0, (double)i + offset + bar, height, colour,
                      tip.text);
    }
}

/* Only a line of the CPI starts above 0, since a few percent of it matter. */
static void draw_panel(Panel panel, const Curves *curves, Metric metric) {
    double least = curves->ordered && metric == METRIC_CYCLES ? INFINITY : 0;
    double most = 0;
    for (size_t series = 0; series < curves->series_count; series++) {
        for (size_t i = 0; i < curves->value_count; i++) {
            least = fmin(least, height_of(curves, series, i, metric));
            most = fmax(most, height_of(curves, series, i, metric));
        }
    }
    panel.x = axis_of_names(curves->key, curves->value_names, curves->value_count);
    Phrase change = {0};
    phrase_add(&change, "CPI, %% change from %s", curves->value_names[0]);
    panel.y =
        axis_around(is_relative(curves, metric) ? change.text : METRICS[metric].title, least, most);
    panel_axes(&panel);
    for (size_t series = 0; series < curves->series_count; series++)
        draw_series(&panel, curves, series, metric);
}

static void draw_legend(Legend *legend, const Curves *curves) {
    for (size_t series = 0; series < curves->series_count; series++)
        legend_add(legend, curves->ordered ? SWATCH_LINE : SWATCH_BOX,
                   series_colour(curves, series), curves->series_names[series].text);
}

void figure_parameter(Page *page, const Sweep *sweep, size_t axis) {
    const Space *space = sweep->study->space;
    Curves curves = {0};
    name_curves(sweep->study, &space->axes[axis], &curves);
    average_curves(sweep, axis, &curves);

    const Legend start = {NULL, LEFT - 5, PAGE_WIDTH, 0, 16};
    Legend legend = start;
    draw_legend(&legend, &curves);
    double top = legend.y + 16;
    legend = start;
    legend.file = page_figure(
        page, curves.key, (int)top + HEIGHT + 44,
        space->axis_count > 1 ? "Averaged over every value of the other parameters." : "");
    draw_legend(&legend, &curves);
    Panel panel = {.file = legend.file, .left = LEFT, .top = top, .width = WIDTH, .height = HEIGHT};
    draw_panel(panel, &curves, METRIC_CYCLES);
    panel.left = SECOND_LEFT;
    draw_panel(panel, &curves, telling_metric(&curves));
}
