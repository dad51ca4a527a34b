/* The least and the most that each latency is in some designs. The clock counts as one, since it
 * turns the DRAM's times into cycles. */
#pragma once
#include "uarch/design/design.h"

/* Zero is the range of no designs. */
typedef struct LatencyRanges {
    bool any;
    bool seen[MAX_DESIGN_KEYS];
    KeyRange of[MAX_DESIGN_KEYS];
} LatencyRanges;

void latency_ranges_add(LatencyRanges *ranges, const Design *design);

/* How far past its range a latency may lie: by a factor, or else by so many cycles. */
typedef struct LatencySlack {
    double factor;
    int32_t cycles;
} LatencySlack;

/* The design with each latency held to its range, or to its default if no design had that part. */
Design latency_ranges_hold(const LatencyRanges *ranges, LatencySlack slack, const Design *design);

/* Lines of "KEY LEAST MOST", with times in picoseconds. Keys that this build lacks are skipped. */
enum { LATENCY_TEXT_BYTES = 32768 };
bool latency_ranges_format(const LatencyRanges *ranges, char text[LATENCY_TEXT_BYTES],
                           Error *error);
bool latency_ranges_parse(const char *text, LatencyRanges *ranges, Error *error);
