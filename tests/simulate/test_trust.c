#include "functrace/isa/aarch64/opcodes.h"
#include "simulate/range.h"
#include "simulate/trust.h"
#include "tests/support/support.h"

#include <math.h>
#include <string.h>

static char said[2048];

static void say(void *context, const char *line) {
    (void)context;
    strncat(said, line, sizeof said - strlen(said) - 1);
}

/* Of a million rows; the rest are loads that the model has seen. */
static const char *warnings_for(InsnClass insn_class, uint16_t opcode, uint64_t rows) {
    static ModelInfo model = {.opcode_seen = {[OPCODE_ldr_post] = 1, [OPCODE_svc] = 1}};
    InstructionMix mix = {.opcodes[OPCODE_ldr_post] = 1000000 - rows,
                          .classes[CLASS_LOAD] = 1000000 - rows};
    mix.opcodes[opcode] += rows;
    mix.classes[insn_class] += rows;
    mix.untaught_vectors = mix.classes[CLASS_SVE];
    said[0] = '\0';
    trust_warn(&mix, &(TraceInfo){0}, &model, &(Notes){.say = say});
    return said;
}

static void much_that_is_unlike_the_training_data_is_named(void **state) {
    (void)state;
    assert_contains(warnings_for(CLASS_UNKNOWN, OPCODE_UNKNOWN, 50000), "5% of the instructions");
    assert_contains(warnings_for(CLASS_SVE, OPCODE_UNKNOWN, 20000), "SVE");
    assert_contains(warnings_for(CLASS_SYSCALL, OPCODE_svc, 400), "400 system calls");
    assert_contains(warnings_for(CLASS_NOP, OPCODE_nop, 30000), "never saw, most often nop");
}

static void a_little_is_not(void **state) {
    (void)state;
    assert_string_equal(warnings_for(CLASS_UNKNOWN, OPCODE_UNKNOWN, 100), "");
    assert_string_equal(warnings_for(CLASS_SYSCALL, OPCODE_svc, 16), "");
    assert_string_equal(warnings_for(CLASS_NOP, OPCODE_nop, 100), "");
}

static void sampling_widens_the_range(void **state) {
    (void)state;
    static const ModelInfo model = {.cpi_margin = 0.04}, uncalibrated;
    const TraceInfo whole = {0};
    Design design = design_default();
    EngineResult result = {.predicted = {.instructions = 100, .cycles = 200}};
    range_set(&result, &model, &design, &whole);
    assert_near(result.cpi_low, 1.92, 1e-12);
    result.sampling_error = 0.03;
    range_set(&result, &model, &design, &whole);
    assert_near(result.cpi_low, 1.9, 1e-12);
    assert_near(result.cpi_high, 2.1, 1e-12);
    range_set(&result, &uncalibrated, &design, &whole);
    assert_true(isnan(result.cpi_low) && isnan(result.cpi_high));
}

static double high_of(const Design *design, TraceInfo trace, double unseen_share) {
    static const ModelInfo model = {.cpi_margin = 0.04};
    EngineResult result = {.predicted = {.instructions = 1, .cycles = 1},
                           .unseen_share = unseen_share};
    range_set(&result, &model, design, &trace);
    return result.cpi_high;
}

static void what_is_unknown_widens_the_range_or_ends_it(void **state) {
    (void)state;
    Design design = design_default();
    double usual = high_of(&design, (TraceInfo){0}, 0);
    assert_true(high_of(&design, (TraceInfo){.lacks = LACKS_ENCODINGS}, 0) > usual);
    assert_true(
        isnan(high_of(&design, (TraceInfo){.isa = ISA_RISCV64, .lacks = LACKS_ENCODINGS}, 0)));
    assert_true(isnan(high_of(&design, (TraceInfo){0}, 0.9)));
    design.unmodelled_count = 1;
    assert_true(high_of(&design, (TraceInfo){0}, 0) > usual);
    design.no_range = true;
    assert_true(isnan(high_of(&design, (TraceInfo){0}, 0)));
}

static double margin_of(const ModelInfo *model, const Design *design, Isa isa, double waiting) {
    EngineResult result = {.predicted = {.instructions = 1, .cycles = 1}};
    result.predicted.stack[CAUSE_MEMORY] = waiting;
    range_set(&result, model, design, &(TraceInfo){.isa = isa});
    return result.cpi_high - 1;
}

static void a_range_follows_the_isa_the_misses_and_the_design(void **state) {
    (void)state;
    Design design = design_default();
    static ModelInfo model = {.features = FEATURES_ALL, .cpi_margin = 1, .margins = {0.02, 0.03}};
    model.design = design;
    model.named_table = design.core;
    assert_near(margin_of(&model, &design, ISA_AARCH64, 0), 0.02, 1e-12);
    assert_near(margin_of(&model, &design, ISA_X86_64, 0), 0.03, 1e-12);
    assert_true(isnan(margin_of(&model, &design, ISA_RISCV64, 0)));
    assert_near(margin_of(&model, &design, ISA_AARCH64, 0.5), 0.05, 1e-12);

    design.l2.size *= 2;
    design.rob_size *= 2;
    assert_near(margin_of(&model, &design, ISA_AARCH64, 0), 0.02 * sqrt(2), 1e-12);

    design = model.design;
    strcpy(design.extra, "{prefetcher: mine}");
    assert_true(margin_of(&model, &design, ISA_AARCH64, 0) > 0.1);
    design.unmodelled_count = 2;
    design.unmodelled[0] = (Unmodelled){"system.l2.prefetcher", "Mine", "no prefetcher"};
    design.unmodelled[1] = (Unmodelled){"system.l2.replacement_policy", "Mine", "lru"};
    assert_near(margin_of(&model, &design, ISA_AARCH64, 0), hypot(0.02, hypot(0.3, 0.05)), 1e-12);
    model.design = design;
    assert_near(margin_of(&model, &design, ISA_AARCH64, 0), 0.02, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(much_that_is_unlike_the_training_data_is_named),
        cmocka_unit_test(a_little_is_not),
        cmocka_unit_test(sampling_widens_the_range),
        cmocka_unit_test(a_range_follows_the_isa_the_misses_and_the_design),
        cmocka_unit_test(what_is_unknown_widens_the_range_or_ends_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
