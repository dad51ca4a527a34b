#include "calibrate/measurements.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

/* The seeds name tests/data/golden.trace, so run it from the repository's root. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Measurements set;
    Error error;
    if (!measurements_read(fuzz_file(data, size), &set, &error))
        return 0;
    for (size_t i = 0; i < set.count; i++)
        if (set.ranges[i].start >= set.ranges[i].end || !(set.cycles[i] > 0))
            abort();
    measurements_free(&set);
    return 0;
}
