/* Re-reference interval prediction (Jaleel et al., ISCA 2010), which `rrip` and `brrip` share. */
#pragma once
#include "uarch/replacement/policy.h"

enum { RRIP_BITS, RRIP_HIT_PRIORITY, RRIP_LONG_PERCENT, RRIP_PARAMETER_COUNT };

// clang-format off
#define RRIP_PARAMETERS(long_percent) { \
    {"bits", "num_bits", 2, 1, 8, "bits of a line's predicted interval"}, \
    {"hit_priority", "hit_priority", 0, 0, 1, "a hit sets the interval to 0, not one less"}, \
    {"long_percent", "btp", long_percent, 0, 100, "of new lines, those not marked as next to go"}}
// clang-format on

extern const Policy rrip_functions;
uint64_t rrip_storage_bits(const int32_t *values, int ways);
