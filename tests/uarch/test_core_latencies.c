/* A longer latency never makes a core faster, but for the luck of who meets whom. */
#include "tests/uarch/programs.h"

enum { ROWS = 7000 };

typedef struct Latency {
    const char *name;
    size_t offset;
    CoreParameterKind kind;
    int32_t least, most;
} Latency;

static const Latency table[] = {
#define X(name, kind, usual, least, most, meaning)                                                 \
    {#name, offsetof(CoreTable, name), kind, least, most},
    CORE_PARAMETERS(X)
#undef X
};

/* Steps of a half, from the least to the most. Returns the last run's cycles over the first's. */
static double climb(Program *program, Design design, const Latency *latency) {
    const double noise = 0.03;
    int32_t *value = (int32_t *)((char *)&design.core + latency->offset);
    double first = 0;
    double slowest = 0;
    for (*value = latency->least;; *value = MIN(*value + 1 + *value / 2, latency->most)) {
        run_program(program, &design);
        double cycles = (double)cycles_from(program, 0);
        if (cycles < slowest * (1 - noise))
            fail_msg("%s: %d takes %.0f cycles, and less took %.0f", latency->name, *value, cycles,
                     slowest);
        first = first ? first : cycles;
        slowest = MAX(slowest, cycles);
        if (*value == latency->most)
            return cycles / first;
    }
}

static void cycles_never_fall_as_a_latency_grows(void **state) {
    (void)state;
    Program program = synthetic_program(4, ROWS);
    Design design = design_default();
    design.l1d = design.l1i = (CacheShape){4096, 4};
    design.dtlb = design.itlb = (TlbShape){8, 4};
    /* A branch that resolves later has a longer wrong path, whose loads can truly save more. */
    design.core.wrong_path_loads = 0;
    int telling = 0;
    for (const Latency *latency = table; latency < table + COUNT_OF(table); latency++)
        if (latency->kind == CORE_LATENCY)
            telling += climb(&program, design, latency) > 1.02;
    assert_true(telling >= 10);
    program_free(&program);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(cycles_never_fall_as_a_latency_grows)};
    return RUN_ON_BOTH_CORES(tests);
}
