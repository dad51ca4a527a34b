/* What version 2 of the trace format adds: other ISAs, second accesses, L3 labels, the ending. */
#include "base/random.h"
#include "functrace/format/trace_format.h"
#include "tests/support/support.h"

#include <stdlib.h>

enum { CODE = 0x401000, PLACES = 200, GOLDEN_ROWS = 3000 };

static const TraceEnding ENDING = {.warnings = "one thread of 3 is traced\nit forked\n",
                                   .exited = true,
                                   .exit_status = 7,
                                   .region_first = 10,
                                   .region_end = 2000};

typedef struct Program {
    Isa isa;
    size_t count;
    RawRow *rows;
    Label *labels;
} Program;

/* The bytes are arbitrary, since the format stores what it cannot decode too. */
static Encoding encoding_at(Isa isa, uint64_t pc) {
    uint64_t bits[2] = {hash_mix(pc), hash_mix(~pc)};
    return isa == ISA_X86_64 ? encoding_of_bytes((uint8_t *)bits, 1 + bits[1] % MAX_INSN_BYTES)
                             : encoding_of_number(isa, (uint32_t)bits[0]);
}

static Program make_program(Isa isa, size_t count) {
    Program program = {isa, count, calloc(count, sizeof(RawRow)), calloc(count, sizeof(Label))};
    assert_true(program.rows && program.labels);
    Random random = {1};
    uint64_t pc = CODE, cycle = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = random_next(&random), kind = hash_mix(pc + 1) % 4;
        RawRow *row = &program.rows[i];
        *row = (RawRow){.pc = pc, .encoding = encoding_at(isa, pc)};
        if (kind >= 2) {
            row->addr = 0x10000 + 8 * i;
            row->size = 1U << pc % 4;
        }
        if (kind == 3) {
            row->addr2 = 0x7ffffffff000 - (bits >> 8) % 4 * 8;
            row->size2 = bits >> 16 & 7 ? 8 : UINT16_MAX;
        }
        cycle += bits >> 20 & 1;
        program.labels[i] = (Label){
            .fetch = cycle, .retire = cycle + 9, .dlevel = LEVEL_MEMORY, .l3_miss = bits >> 21 & 1};
        pc = bits % 8 ? pc + row->encoding.length : CODE + (bits >> 32) % PLACES * 2;
    }
    return program;
}

static const char *write_program(const Program *program) {
    Error error;
    const char *path = scratch_path("isa.trace");
    TraceInfo info = {.isa = program->isa, .labels = LABEL_TIMING | LABEL_DLEVEL | LABEL_L3};
    TraceWriter *writer = trace_create(path, &info, &error);
    assert_ok(
        writer && trace_write(writer, program->rows, program->labels, program->count, &error) &&
            trace_set_ending(writer, &ENDING, &error) && trace_finish(writer, NULL, 0, &error),
        &error);
    return path;
}

static bool row_is(const Program *program, size_t at, const Row *row, const Label *label) {
    const RawRow *raw = &program->rows[at];
    bool taken = at + 1 < program->count && raw[1].pc != raw->pc + raw->encoding.length;
    return row->site->pc == raw->pc && row->site->isa == program->isa && row->taken == taken &&
           !memcmp(&row->site->encoding, &raw->encoding, sizeof raw->encoding) &&
           row->addr == raw->addr && row->size == raw->size && row->addr2 == raw->addr2 &&
           row->size2 == raw->size2 && label->retire == program->labels[at].retire &&
           label->l3_miss == program->labels[at].l3_miss;
}

static void check_trace(const char *path, Program *program) {
    Error error;
    TraceReader *reader = trace_open(path, true, &error);
    assert_ok(reader, &error);
    const TraceInfo *info = trace_info(reader);
    assert_int_equal(info->isa, program->isa);
    assert_int_equal(info->rows, program->count);
    assert_string_equal(info->ending.warnings, ENDING.warnings);
    assert_true(info->ending.exited && info->ending.exit_status == 7 && !info->ending.exit_signal);
    assert_true(info->ending.region_first == 10 && info->ending.region_end == 2000);
    trace_set_lookahead(reader, TRACE_MAX_LOOKAHEAD);
    Slice slice;
    for (size_t at = 0; at < program->count; at += slice.count) {
        assert_ok(trace_next(reader, TRACE_MAX_SLICE, &slice, &error) && slice.count, &error);
        assert_true(slice.ahead >= MIN(TRACE_MAX_LOOKAHEAD, program->count - at - slice.count));
        for (size_t i = 0; i < slice.count + slice.ahead; i++)
            if (!row_is(program, at + i, &slice.rows[i], &slice.labels[i]))
                fail_msg("row %zu differs", at + i);
    }
    trace_close(reader);
    free(program->rows);
    free(program->labels);
}

static void rows_of_each_isa_come_back(void **state) {
    (void)state;
    for (Isa isa = 0; isa < ISA_GENERIC; isa++) {
        Program program = make_program(isa, isa == ISA_X86_64 ? BLOCK_MAX_ROWS + 777 : 20000);
        check_trace(write_program(&program), &program);
    }
}

static void the_golden_file_still_reads(void **state) {
    (void)state;
    Program program = make_program(ISA_X86_64, GOLDEN_ROWS);
    check_trace(SOURCE_FILE("tests/data/golden-2.trace"), &program);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rows_of_each_isa_come_back),
        cmocka_unit_test(the_golden_file_still_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
