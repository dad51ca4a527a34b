#include "dse/study/weights.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_file(data, size);
    Workload pair[2] = {0};
    Error error;
    if (weights_apply(path, pair, 2, &error) && !(fabs(pair[0].weight + pair[1].weight - 1) < 1e-9))
        abort();
    size_t count = 0;
    free(simpoints_load(path, path, &(Workload){.warmup = 10}, 1000, &count, &error));
    return 0;
}
