/* CPI and MPKI over time. */
#pragma once
#include "report/page.h"
#include "report/run_report.h"

const char *cause_colour(Cause cause);

/* The phases, the CPI by cause, and a panel for each MPKI before `shown`. */
void figure_timeline(Page *page, const Timeline *timeline, Metric shown);

/* A panel for each labelled metric, with the prediction over the labels. */
void figure_timeline_beside_labels(Page *page, const RunReport *run);
