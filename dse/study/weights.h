/* The weights of workloads, typed or from SimPoint's files. They come out summing to 1. */
#pragma once
#include "dse/study/workload.h"

/* `source` is a list such as "0.7,0.3", or a file with a weight at the start of each line, as
 * SimPoint's .weights is. There is one for each workload, in order. */
bool weights_apply(const char *source, Workload *workloads, size_t count, Error *error);

/* Cuts `whole` into one workload for each line "INTERVAL CLUSTER" of `simpoints`, weighted by the
 * line "WEIGHT CLUSTER" of `weights`. Each is `interval` rows long, and warms up on as many of the
 * `whole->warmup` rows before it as there are. Returns them for free(). */
Workload *simpoints_load(const char *simpoints, const char *weights, const Workload *whole,
                         uint64_t interval, size_t *count, Error *error);
