#include "report/figure_timeline.h"

#include "base/util.h"
#include "dse/study/metric.h"
#include "dse/study/phrase.h"
#include "report/plot.h"

#include <math.h>

enum { LEFT = 64, WIDTH = PAGE_WIDTH - LEFT - 20, GAP = 18, FOOT = 28 };
enum { CPI_HEIGHT = 170, MPKI_HEIGHT = 74 };

const char *cause_colour(Cause cause) {
    static const char *const colours[CAUSE_COUNT] = {PLOT_GREY, "#56b4e9", "#d55e00", "#009e73",
                                                     "#e69f00", "#0072b2", "#cc79a7"};
    return colours[cause];
}

/* That of the cause which the event brings about. */
static const char *metric_colour(Metric metric) {
    static const Cause causes[JSON_METRICS] = {CAUSE_BASE,   CAUSE_BRANCH, CAUSE_L2,
                                               CAUSE_MEMORY, CAUSE_ICACHE, CAUSE_L3};
    return cause_colour(causes[metric]);
}

static double span_start(const Interval *span) {
    return (double)span->first;
}

static double span_end(const Interval *span) {
    return (double)(span->first + span->predicted.instructions);
}

static Panel metric_panel(FILE *file, const Timeline *timeline, Metric metric, double top,
                          bool with_labels, bool last) {
    double most = 0;
    for (size_t i = 0; i < timeline->count; i++) {
        most = fmax(most, statistics_rate(&timeline->spans[i].predicted, metric));
        if (with_labels)
            most = fmax(most, statistics_rate(&timeline->spans[i].labelled, metric));
    }
    Axis time = {.title = "instructions",
                 .scale = SCALE_COUNT,
                 .low = span_start(&timeline->spans[0]),
                 .high = span_end(&timeline->spans[timeline->count - 1]),
                 .bare = !last};
    Axis values = {.title = METRICS[metric].title,
                   .high = fmax(1.08 * most, metric == METRIC_CYCLES ? 0.1 : 1)};
    double height = metric == METRIC_CYCLES ? CPI_HEIGHT : MPKI_HEIGHT;
    return (Panel){file, LEFT, top, WIDTH, height, time, values};
}

static void draw_steps(const Panel *panel, const Timeline *timeline, Metric metric, bool labelled,
                       const char *colour, double width) {
    panel_line_begin(panel, colour, width);
    for (size_t i = 0; i < timeline->count; i++) {
        const Interval *span = &timeline->spans[i];
        double value = statistics_rate(labelled ? &span->labelled : &span->predicted, metric);
        panel_line_to(panel, span_start(span), value);
        panel_line_to(panel, span_end(span), value);
    }
    panel_line_end(panel);
}

/* The dearest cause first, each from the axis up, so that no seam shows between them. */
static void draw_stack(const Panel *panel, const Timeline *timeline, Metric shown) {
    for (int part = CAUSE_COUNT - 1; part >= 0; part--) {
        if (!cause_is_shown(STACK_PARTS[part].cause, shown))
            continue;
        panel_area_begin(panel, cause_colour(STACK_PARTS[part].cause));
        panel_line_to(panel, panel->x.low, 0);
        for (size_t i = 0; i < timeline->count; i++) {
            const Interval *span = &timeline->spans[i];
            double cycles = 0;
            for (int below = 0; below <= part; below++)
                cycles += span->predicted.stack[STACK_PARTS[below].cause];
            double cpi = cycles / (double)span->predicted.instructions;
            panel_line_to(panel, span_start(span), cpi);
            panel_line_to(panel, span_end(span), cpi);
        }
        panel_line_to(panel, panel->x.high, 0);
        panel_line_end(panel);
    }
}

static void draw_phases(Panel strip, const Timeline *timeline) {
    static const char *const tints[] = {"#cfe3f3", "#f8dcc4", "#c9ebdd", "#f1d9e7",
                                        "#f7ecbc", "#dcd8f2", "#e3dccd"};
    strip.y = (Axis){.high = 1};
    plot_text(strip.file, LEFT - 7, strip.top + 12, ANCHOR_END, "phase");
    panel_box(&strip, strip.x.low, 0, strip.x.high, 1, "#f3f4f6", NULL);
    for (size_t first = 0, last = 0; first < timeline->count; first = ++last) {
        int phase = timeline->spans[first].phase;
        while (last + 1 < timeline->count && timeline->spans[last + 1].phase == phase)
            last++;
        if (phase == PHASE_NONE)
            continue;
        double start = span_start(&timeline->spans[first]);
        double end = span_end(&timeline->spans[last]);
        panel_box(&strip, start, 0, end, 1, tints[(size_t)phase % COUNT_OF(tints)], NULL);
        if (panel_x(&strip, end) - panel_x(&strip, start) > 18)
            plot_text(strip.file, panel_x(&strip, (start + end) / 2), strip.top + 12, ANCHOR_MIDDLE,
                      format_count((uint64_t)phase).text);
    }
}

/* One tip for each span, from the top of the first panel to the foot of the last. */
static void draw_tips(Panel all, double top, const Timeline *timeline, Metric shown,
                      unsigned labels) {
    all.height += all.top - top;
    all.top = top;
    for (size_t i = 0; i < timeline->count; i++) {
        const Interval *span = &timeline->spans[i];
        Phrase tip = {0};
        phrase_add(&tip, "%s instructions from %s", format_count(span->predicted.instructions).text,
                   format_count(span->first).text);
        if (span->phase != PHASE_NONE)
            phrase_add(&tip, ", phase %d", span->phase);
        for (Metric metric = 0; metric < shown; metric++) {
            phrase_add(&tip, "\n%s %.*f", METRICS[metric].title, metric_decimals(metric),
                       statistics_rate(&span->predicted, metric));
            if (metric_is_labelled(metric, labels))
                phrase_add(&tip, " (labels: %.*f)", metric_decimals(metric),
                           statistics_rate(&span->labelled, metric));
        }
        panel_box(&all, span_start(span), all.y.low, span_end(span), all.y.high, NULL, tip.text);
    }
}

void figure_timeline(Page *page, const Timeline *timeline, Metric shown) {
    enum { STRIP_TOP = 30, STRIP_HEIGHT = 16, TOP = 56 };
    if (!timeline->count)
        return;
    int height = TOP + CPI_HEIGHT + ((int)shown - 1) * MPKI_HEIGHT + (int)shown * GAP + FOOT;
    FILE *file = page_figure(page, "timeline", height,
                             "CPI by cause, and events per thousand instructions. Stretches that "
                             "run the same code have the same phase.");
    Legend legend = {file, LEFT - 5, LEFT + WIDTH, 0, 16};
    for (const StackPart *part = STACK_PARTS; part < STACK_PARTS + CAUSE_COUNT; part++)
        if (cause_is_shown(part->cause, shown))
            legend_add(&legend, SWATCH_BOX, cause_colour(part->cause), part->title);
    Panel panel = metric_panel(file, timeline, METRIC_CYCLES, TOP, false, false);
    panel_axes(&panel);
    draw_stack(&panel, timeline, shown);
    draw_phases((Panel){file, LEFT, STRIP_TOP, WIDTH, STRIP_HEIGHT, panel.x, panel.y}, timeline);
    for (Metric metric = METRIC_BRANCH; metric < shown; metric++) {
        panel = metric_panel(file, timeline, metric, panel.top + panel.height + GAP, false,
                             metric == shown - 1);
        panel_axes(&panel);
        draw_steps(&panel, timeline, metric, false, metric_colour(metric), 1.6);
    }
    draw_tips(panel, STRIP_TOP, timeline, shown, 0);
}

void figure_timeline_beside_labels(Page *page, const RunReport *run) {
    enum { TOP = 34 };
    int height = TOP + FOOT;
    Metric shown = reported_metrics(run->design);
    Metric last = shown;
    for (Metric metric = 0; metric < shown; metric++) {
        if (!metric_is_labelled(metric, run->labels))
            continue;
        height += (metric == METRIC_CYCLES ? CPI_HEIGHT : MPKI_HEIGHT) + GAP;
        last = metric;
    }
    if (!run->timeline->count || last == shown)
        return;
    FILE *file = page_figure(page, "timeline", height, "The prediction over the labels.");
    Legend legend = {file, LEFT, LEFT + WIDTH, 0, 20};
    bool named = run->labelled_by && *run->labelled_by;
    legend_add(&legend, SWATCH_LINE, PLOT_GREY, named ? run->labelled_by : "labels");
    legend_add(&legend, SWATCH_LINE, plot_colour(0), run->model ? "tao" : "tao's reference core");
    plot_text(file, LEFT + WIDTH, 20, ANCHOR_END, phrase_of_trace_name(run->trace, 60).text);
    Panel panel = {.top = TOP - GAP};
    for (Metric metric = 0; metric <= last; metric++) {
        if (!metric_is_labelled(metric, run->labels))
            continue;
        panel = metric_panel(file, run->timeline, metric, panel.top + panel.height + GAP, true,
                             metric == last);
        panel_axes(&panel);
        draw_steps(&panel, run->timeline, metric, true, PLOT_GREY, 4);
        draw_steps(&panel, run->timeline, metric, false, plot_colour(0), 1.4);
    }
    draw_tips(panel, TOP, run->timeline, shown, run->labels);
}
