#include "report/plot.h"

#include "base/number.h"
#include "base/util.h"
#include "report/markup.h"

#include <math.h>
#include <string.h>

static const double CHARACTER_WIDTH = 6.6;

/* Okabe and Ito's palette, with a darker yellow. */
const char *plot_colour(size_t index) {
    static const char *const colours[PLOT_COLOURS] = {"#0072b2", "#d55e00", "#009e73", "#e69f00",
                                                      "#cc79a7", "#56b4e9", "#8c7a1e", "#6e7781"};
    return colours[index % PLOT_COLOURS];
}

/* 1, 2 or 5 times a power of ten, for about this many steps. */
static double round_step(double span, double steps) {
    double power = pow(10, floor(log10(span / steps)));
    double digit = span / steps / power;
    return power * (digit > 5 ? 10 : digit > 2 ? 5 : digit > 1 ? 2 : 1);
}

Axis axis_around(const char *title, double low, double high) {
    high = fmax(high, low + 0.01 * fmax(fabs(low), 1));
    double step = round_step(high - low, 6);
    return (Axis){
        .title = title, .low = floor(low / step) * step, .high = ceil(high / step) * step};
}

Axis axis_of_names(const char *title, const char *const *names, size_t count) {
    return (Axis){title, SCALE_CATEGORY, -0.5, (double)count - 0.5, names, false};
}

static double share_along(const Axis *axis, double value) {
    if (axis->scale == SCALE_BYTES)
        return log(value / axis->low) / log(axis->high / axis->low);
    return (value - axis->low) / (axis->high - axis->low);
}

double panel_x(const Panel *panel, double x) {
    return panel->left + panel->width * share_along(&panel->x, x);
}

double panel_y(const Panel *panel, double y) {
    return panel->top + panel->height * (1 - share_along(&panel->y, y));
}

typedef struct Ticks {
    size_t count;
    double values[64];
    ShortText texts[64];
} Ticks;

static void add_tick(Ticks *ticks, double value, const char *text) {
    if (ticks->count == COUNT_OF(ticks->values))
        return;
    ticks->values[ticks->count] = value;
    snprintf(ticks->texts[ticks->count++].text, sizeof(ShortText), "%s", text);
}

static void linear_ticks(const Axis *axis, double most, Ticks *ticks) {
    double step = round_step(axis->high - axis->low, most);
    int thousands = axis->scale == SCALE_COUNT ? (int)CLAMP(log10(axis->high) / 3, 0, 4) : 0;
    double unit = pow(1000, thousands);
    int decimals = (int)fmax(0, ceil(-log10(step / unit) - 1e-9));
    long last = lround(floor(axis->high / step + 1e-6));
    for (long i = lround(ceil(axis->low / step - 1e-6)); i <= last; i++) {
        ShortText text = {"0"};
        if (i != 0)
            snprintf(text.text, sizeof text, "%.*f%.1s", decimals, (double)i * step / unit,
                     thousands ? &"kMGT"[thousands - 1] : "");
        add_tick(ticks, (double)i * step, text.text);
    }
}

/* Powers of two, or over a narrow range round numbers of KiB or MiB. */
static void byte_ticks(const Axis *axis, double most, Ticks *ticks) {
    double octaves = log2(axis->high / axis->low);
    if (octaves > 2.5) {
        for (uint64_t value = (uint64_t)exp2(ceil(log2(axis->low))); (double)value <= axis->high;
             value <<= (int)ceil(octaves / most))
            add_tick(ticks, (double)value, format_size(value).text);
        return;
    }
    double unit = axis->high > 0x1p20 ? 0x1p20 : 0x1p10;
    linear_ticks(&(Axis){.low = axis->low / unit, .high = axis->high / unit}, most, ticks);
    for (size_t i = 0; i < ticks->count; i++) {
        ShortText number = ticks->texts[i];
        snprintf(ticks->texts[i].text, sizeof number, "%.20s%ciB", number.text,
                 unit == 0x1p10 ? 'K' : 'M');
        ticks->values[i] *= unit;
    }
}

static Ticks axis_ticks(const Axis *axis, double most) {
    Ticks ticks = {0};
    if (axis->scale == SCALE_CATEGORY) {
        size_t count = (size_t)lround(axis->high - axis->low);
        size_t stride = (size_t)ceil((double)count / (2 * most));
        for (size_t i = 0; i < count; i += stride)
            add_tick(&ticks, (double)i, axis->names[i]);
    } else if (axis->scale == SCALE_BYTES) {
        byte_ticks(axis, most, &ticks);
    } else {
        linear_ticks(axis, most, &ticks);
    }
    return ticks;
}

void plot_text(FILE *file, double x, double y, Anchor anchor, const char *text) {
    static const char *const anchors[] = {"start", "middle", "end"};
    fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchors[anchor]);
    markup_text(file, text);
    fputs("</text>\n", file);
}

static void rule(FILE *file, double x0, double y0, double x1, double y1, const char *colour) {
    fprintf(file, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"%s\"/>\n", x0, y0, x1, y1, colour);
}

static void draw_y_axis(const Panel *panel) {
    bool named = panel->y.scale == SCALE_CATEGORY;
    Ticks ticks = axis_ticks(&panel->y, fmax(3, panel->height / (named ? 20 : 30)));
    for (size_t i = 0; i < ticks.count && !panel->y.bare; i++) {
        double y = panel_y(panel, ticks.values[i]);
        if (!named)
            rule(panel->file, panel->left, y, panel->left + panel->width, y, "#e4e8ec");
        plot_text(panel->file, panel->left - 7, y + 4, ANCHOR_END,
                  named ? panel->y.names[(size_t)ticks.values[i]] : ticks.texts[i].text);
    }
    rule(panel->file, panel->left, panel->top, panel->left, panel->top + panel->height, PLOT_INK);
    if (!panel->y.title)
        return;
    fprintf(panel->file, "<g transform=\"translate(%.1f %.1f) rotate(-90)\">", panel->left - 44,
            panel->top + panel->height / 2);
    plot_text(panel->file, 0, 0, ANCHOR_MIDDLE, panel->y.title);
    fputs("</g>\n", panel->file);
}

static void draw_x_axis(const Panel *panel) {
    double bottom = panel->top + panel->height;
    Ticks ticks = axis_ticks(&panel->x, fmax(3, panel->width / 85));
    for (size_t i = 0; i < ticks.count; i++) {
        double x = panel_x(panel, ticks.values[i]);
        rule(panel->file, x, bottom, x, bottom + 4, PLOT_INK);
        if (!panel->x.bare)
            plot_text(panel->file, x, bottom + 17, ANCHOR_MIDDLE, ticks.texts[i].text);
    }
    rule(panel->file, panel->left, bottom, panel->left + panel->width, bottom, PLOT_INK);
    if (panel->x.title && !panel->x.bare)
        plot_text(panel->file, panel->left + panel->width / 2, bottom + 35, ANCHOR_MIDDLE,
                  panel->x.title);
}

void panel_axes(const Panel *panel) {
    draw_y_axis(panel);
    draw_x_axis(panel);
}

void panel_area_begin(const Panel *panel, const char *colour) {
    fprintf(panel->file, "<polygon fill=\"%s\" points=\"", colour);
}

void panel_line_begin(const Panel *panel, const char *colour, double width) {
    fprintf(panel->file,
            "<polyline fill=\"none\" stroke=\"%s\" stroke-width=\"%.1f\" stroke-linejoin=\"round\" "
            "pointer-events=\"none\" points=\"",
            colour, width);
}

void panel_line_to(const Panel *panel, double x, double y) {
    fprintf(panel->file, "%.1f,%.1f ", panel_x(panel, x), panel_y(panel, y));
}

void panel_line_end(const Panel *panel) {
    fputs("\"/>\n", panel->file);
}

static void end_shape(FILE *file, const char *tag, const char *tip) {
    if (!tip) {
        fputs(" pointer-events=\"none\"/>\n", file);
        return;
    }
    fputs("><title>", file);
    markup_text(file, tip);
    fprintf(file, "</title></%s>\n", tag);
}

static void circle(FILE *file, double x, double y, double radius, const char *colour, bool hollow,
                   const char *tip) {
    fprintf(file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\"", x, y, radius,
            hollow ? "#fff" : colour);
    if (hollow)
        fprintf(file, " stroke=\"%s\"", colour);
    end_shape(file, "circle", tip);
}

static void rectangle(FILE *file, double x0, double y0, double x1, double y1, const char *colour,
                      const char *tip) {
    fprintf(file, "<rect x=\"%.2f\" y=\"%.2f\" width=\"%.2f\" height=\"%.2f\" fill=\"%s\"",
            fmin(x0, x1), fmin(y0, y1), fabs(x1 - x0), fabs(y1 - y0), colour ? colour : "none");
    if (!colour && tip)
        fputs(" pointer-events=\"all\"", file);
    end_shape(file, "rect", tip);
}

void panel_dot(const Panel *panel, double x, double y, double radius, const char *colour,
               bool hollow, const char *tip) {
    circle(panel->file, panel_x(panel, x), panel_y(panel, y), radius, colour, hollow, tip);
}

void panel_box(const Panel *panel, double x0, double y0, double x1, double y1, const char *colour,
               const char *tip) {
    rectangle(panel->file, panel_x(panel, x0), panel_y(panel, y0), panel_x(panel, x1),
              panel_y(panel, y1), colour, tip);
}

void panel_marker(const Panel *panel, double x, const char *text) {
    double at = panel_x(panel, x);
    fprintf(panel->file, "<path d=\"M%.1f %.1fv%.1f\" stroke=\"%s\" stroke-dasharray=\"5 4\"/>\n",
            at, panel->top, panel->height, PLOT_INK);
    bool on_right = at > panel->left + panel->width / 2;
    plot_text(panel->file, at + (on_right ? -6 : 6), panel->top + 12,
              on_right ? ANCHOR_END : ANCHOR_START, text);
}

void legend_add(Legend *legend, Swatch swatch, const char *colour, const char *text) {
    double width = 40 + CHARACTER_WIDTH * (double)strlen(text);
    if (legend->x > 0 && legend->left + legend->x + width - 16 > legend->right) {
        legend->x = 0;
        legend->y += 18;
    }
    double x = legend->left + legend->x;
    double y = legend->y - 4;
    legend->x += width;
    if (!legend->file)
        return;
    if (swatch == SWATCH_LINE)
        rectangle(legend->file, x, y - 1, x + 16, y + 1, colour, NULL);
    else if (swatch == SWATCH_BOX)
        rectangle(legend->file, x + 5, y - 5, x + 15, y + 5, colour, NULL);
    else
        circle(legend->file, x + 11, y, 3.5, colour, swatch == SWATCH_RING, NULL);
    plot_text(legend->file, x + 21, legend->y, ANCHOR_START, text);
}
