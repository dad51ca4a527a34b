/* What `spp` and `spp_v2` share. */
#pragma once
#include "uarch/prefetch/prefetcher.h"

// clang-format off
#define SPP_PARAMETERS(fetch, go_on, second, bits, pages) { \
    PREFETCH_PARAMETERS, \
    {"fetch_percent", NULL, fetch, 1, 100, "the confidence at which a step is fetched"}, \
    {"go_on_percent", NULL, go_on, 1, 100, "the confidence that a path needs to go on"}, \
    {"relative", NULL, second, 0, 1, "confidence is a step's share of all, times the accuracy"}, \
    {"next_line", NULL, !(second), 0, 1, "with nothing better, it fetches the next line"}, \
    {"counter_bits", "num_counter_bits", bits, 1, 8, "bits of a step's counter"}, \
    {"shift", "signature_shift", 3, 1, 8, "bits that a step adds to a signature"}, \
    {"signature_bits", "signature_bits", 12, 1, 16, "bits of a signature"}, \
    {"pages", "signature_table_entries", pages, 1, 1 << 16, "pages that have a signature"}}
// clang-format on

extern const Prefetcher spp_functions;
uint64_t spp_storage_bits(const int32_t *values, int ways);
