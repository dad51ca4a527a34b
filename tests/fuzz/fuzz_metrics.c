#include "tests/fuzz/fuzz.h"
#include "transfer/select/select.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    size_t count;
    Error error;
    DesignRates *designs = metrics_read(fuzz_file(data, size), &count, &error);
    for (int by = 0; designs && by < SELECT_WAYS; by++) {
        Selection selection;
        if (!select_designs(designs, count, by, size, &selection, &error) ||
            selection.first >= selection.second || selection.second >= count ||
            !isfinite(selection.mahalanobis) || !isfinite(selection.euclidean))
            abort();
    }
    free(designs);
    return 0;
}
