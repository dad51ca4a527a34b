/* ChampSim's traces, in both forms. */
#include "tests/fuzz/foreign_trace.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_foreign_trace(data, size, ROWS_CHAMPSIM);
    return 0;
}
