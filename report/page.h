/* A report: one HTML file that needs nothing else. If its name ends in .svg it holds the figures
 * alone, one under another. Every text given here is escaped. */
#pragma once
#include "base/error.h"
#include "dse/study/metric.h"

#include <stdio.h>

enum { PAGE_WIDTH = 960 };

typedef struct Page Page;

Page *page_open(const char *path, const char *title, Error *error);

/* Makes the file appear, and frees the page whether or not that succeeds. */
bool page_commit(Page *page, Error *error);

#define PAGE_FORMAT(at) __attribute__((format(printf, at, (at) + 1)))

void page_heading(Page *page, const char *text);
void page_paragraph(Page *page, const char *format, ...) PAGE_FORMAT(2);
void page_warning(Page *page, const char *text);

/* One of a row of headline numbers. */
void page_fact(Page *page, const char *name, const char *format, ...) PAGE_FORMAT(3);

/* Returns where to draw a figure PAGE_WIDTH wide, until the next call on the page. `name` is the
 * file that its Save button offers, without ".svg". */
FILE *page_figure(Page *page, const char *name, int height, const char *caption);

/* A table is page_table, its page_columns, then a page_row and its cells for each row. */
typedef enum Cell { CELL_TEXT, CELL_NUMBER, CELL_CODE } Cell;

void page_table(Page *page);
void page_column(Page *page, Cell kind, const char *title);
void page_row(Page *page, bool stressed);
void page_cell(Page *page, Cell kind, const char *format, ...) PAGE_FORMAT(3);
void page_share_cell(Page *page, double share); /* a percentage on a bar */

/* A column and a cell for each metric before `shown`. */
void page_metric_columns(Page *page, Metric shown);
void page_metric_cells(Page *page, const Metrics *metrics);

/* What lies between these is hidden until its summary is clicked. */
void page_fold(Page *page, bool open, const char *format, ...) PAGE_FORMAT(3);
void page_fold_end(Page *page);
