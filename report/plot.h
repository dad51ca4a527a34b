/* Plots as SVG. They need no style sheet, so a figure looks the same once saved. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef enum Scale {
    SCALE_LINEAR,
    SCALE_COUNT,   /* linear, marked 500k, 1M */
    SCALE_BYTES,   /* logarithmic, marked 256KiB, 1MiB */
    SCALE_CATEGORY /* names[i] is at i */
} Scale;

typedef struct Axis {
    const char *title; /* may be NULL */
    Scale scale;
    double low, high;
    const char *const *names;
    bool bare; /* no numbers, as when the panel below has them */
} Axis;

/* One pair of axes. Positions are pixels, and give the area inside the axes. */
typedef struct Panel {
    FILE *file;
    double left, top, width, height;
    Axis x, y;
} Panel;

/* An axis that holds `low` to `high` and ends on round numbers. */
Axis axis_around(const char *title, double low, double high);
Axis axis_of_names(const char *title, const char *const *names, size_t count);

/* Colours that colour-blind readers can tell apart, and that repeat after PLOT_COLOURS. */
enum { PLOT_COLOURS = 8 };
const char *plot_colour(size_t index);
#define PLOT_INK "#1f2328"
#define PLOT_GREY "#b4bcc6"

void panel_axes(const Panel *panel);
double panel_x(const Panel *panel, double x);
double panel_y(const Panel *panel, double y);

/* A line or an area is its begin, a panel_line_to for each point, and panel_line_end. */
void panel_area_begin(const Panel *panel, const char *colour);
void panel_line_begin(const Panel *panel, const char *colour, double width);
void panel_line_to(const Panel *panel, double x, double y);
void panel_line_end(const Panel *panel);

/* `tip` is shown on hover, and may be NULL. A box with no colour has only its tip. */
void panel_dot(const Panel *panel, double x, double y, double radius, const char *colour,
               bool hollow, const char *tip);
void panel_box(const Panel *panel, double x0, double y0, double x1, double y1, const char *colour,
               const char *tip);
void panel_marker(const Panel *panel, double x, const char *text); /* a dashed vertical line */

typedef enum Anchor { ANCHOR_START, ANCHOR_MIDDLE, ANCHOR_END } Anchor;

/* At a position in pixels. */
void plot_text(FILE *file, double x, double y, Anchor anchor, const char *text);

/* Entries flow from left to right, and wrap at `right`. With no file it only measures. */
typedef struct Legend {
    FILE *file;
    double left, right;
    double x, y; /* of the next entry; `x` counts from `left` */
} Legend;

typedef enum Swatch { SWATCH_LINE, SWATCH_BOX, SWATCH_DOT, SWATCH_RING } Swatch;

void legend_add(Legend *legend, Swatch swatch, const char *colour, const char *text);
