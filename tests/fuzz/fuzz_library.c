/* Any instructions that a host feeds either simulate to finite figures or are refused. */
#include "base/util.h"
#include "tao.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 256, REPEATS = 4 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static TaoModel *model;
    if (!model && !(model = tao_model_open("A", NULL, NULL)))
        abort();
    TaoInstruction instructions[MOST];
    size_t count = MIN(size / sizeof *instructions, MOST);
    memcpy(instructions, data, count * sizeof *instructions);
    for (size_t i = 0; i < count; i++)
        instructions[i].size %= 1 << 17; /* or nearly every input would be refused */

    TaoResult result;
    TaoRun *run = tao_run_start(model, NULL, NULL);
    for (int i = 0; i < REPEATS; i++)
        tao_run_feed(run, instructions, count, NULL);
    if (tao_run_finish(run, &result, NULL) &&
        (result.total.instructions != REPEATS * count || result.total.cycles < 0 ||
         !isfinite(result.total.cycles + result.total.branch_mpki + result.total.l1d_mpki)))
        abort();
    tao_run_free(run);
    return 0;
}
