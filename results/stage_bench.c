/* stage_bench DESIGN TRACE: prints the nanoseconds a row of each stage of a simulation. */
#include "attention/network.h"
#include "attention/store.h"
#include "functrace/format/trace.h"
#include "results/cpu_time.h"
#include "uarch/core/core.h"
#include "uarch/design/design_file.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 5000000, STEP = WARM_LIST_ROWS };
enum { READ, LIST, WARM, CORE, FEATURES, NETWORK, STAGES };

static double spent[STAGES], lap_start;
static Error error;

static void check(bool ok) {
    if (ok)
        return;
    fprintf(stderr, "stage_bench: %s\n", error.message);
    exit(1);
}

static void lap(int stage) {
    double now = cpu_nanoseconds();
    spent[stage] += now - lap_start;
    lap_start = now;
}

static void run_slice(Core *core, FeatureBuilder *builder, Network *network, const Slice *slice) {
    static Outcome outcomes[STEP];
    static Features features[STEP];
    static float columns[PREDICTED_COUNT][STEP];
    Predictions predictions = {.column[PREDICTED_CYCLES] = columns[PREDICTED_CYCLES]};
    for (int event = PREDICTED_MISPREDICT; event <= PREDICTED_L1I_MISS; event++)
        predictions.column[event] = columns[event];
    check(core_run(core, slice, outcomes, &error));
    lap(CORE);
    features_build(builder, slice->rows, slice->count, features);
    lap(FEATURES);
    network_predict(network, features, outcomes, 0, slice->count, &predictions);
    lap(NETWORK);
}

static void warm_slice(Core *core, FeatureBuilder *builder, WarmLister *lister,
                       const Slice *slice) {
    static WarmList list;
    check(list.fetches || warm_room_create(STEP, &list, &error));
    check(warm_list(lister, slice, &list, &error));
    lap(LIST);
    check(core_warm_listed(core, &list, &error));
    features_skip_listed(builder, &list);
    lap(WARM);
}

/* Warms if there is no network. Returns the rows read. */
static size_t run_pass(const char *path, const Design *design, Network *network) {
    TraceReader *reader = trace_open(path, false, &error);
    Core *core = core_create(design, &error);
    FeatureBuilder *builder = features_create(&error);
    check(reader && core && builder);
    WarmLister lister = {0};
    size_t rows = 0;
    spent[READ] = 0;
    lap_start = cpu_nanoseconds();
    for (Slice slice = {.count = 1}; slice.count && rows < ROWS; rows += slice.count) {
        check(trace_next(reader, STEP, &slice, &error));
        lap(READ);
        if (network)
            run_slice(core, builder, network, &slice);
        else if (slice.count)
            warm_slice(core, builder, &lister, &slice);
    }
    warm_lister_release(&lister);
    features_free(builder);
    core_free(core);
    trace_close(reader);
    return rows;
}

int main(int argc, char **argv) {
    check(argc == 3 || FAIL(&error, "give a design and a trace"));
    Design design;
    Path found;
    check(design_load(argv[1], &design, NULL, &error));
    Model *model = store_choose(NULL, &design, FEATURES_ALL, &found, NULL, &error);
    check(model != NULL);
    Network *network = network_create(model, &design, &error);
    check(network != NULL);
    design = model_core_design(model, &design);

    run_pass(argv[2], &design, network);
    size_t rows = run_pass(argv[2], &design, NULL);
    for (int stage = 0; stage < STAGES; stage++)
        printf("%.1f%c", spent[stage] / (double)rows, stage + 1 < STAGES ? '\t' : '\n');
    network_free(network);
    model_free(model);
    return 0;
}
