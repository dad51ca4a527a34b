/* ChampSim's and CBP's records, written out here field by field. */
#include "base/random.h"
#include "functrace/import/formats.h"
#include "functrace/isa/generic/sketch.h"
#include "tests/support/support.h"

enum { RBX = 7, RAX = 10, EAX = 56, SP = 6, FLAGS = 25, IP = 26, XMM1 = 92, STACK = 0x7ffff000 };

typedef struct Record {
    uint64_t pc;
    uint8_t is_branch, taken, destinations[2], sources[4];
    uint64_t written[2], read[4];
} Record;

typedef struct CloudRecord {
    uint64_t pc;
    uint8_t is_branch, taken, destinations[4], sources[4], padding[6];
    uint64_t written[4], read[4];
    uint8_t asid[2], end_padding[6];
} CloudRecord;

typedef struct Expected {
    InsnClass insn_class;
    unsigned length;
    int branch_offset;
    bool taken;
} Expected;

static const struct {
    Record record;
    Expected row;
} CHAMPSIM[] = {
    {{0x1000, 0, 0, {EAX}, {RBX}, {0}, {0x5000}}, {CLASS_LOAD, 3, 0, false}},
    {{0x1003, 0, 0, {FLAGS}, {RAX, RBX}, {0x5008}, {0x5008}}, {CLASS_STORE, 4, 0, false}},
    {{0x1007, 1, 1, {IP}, {IP, FLAGS}, {0}, {0}}, {CLASS_BRANCH_CONDITIONAL, 6, 0x19, true}},
    {{0x1020, 0, 0, {IP, SP}, {RBX, IP, SP}, {STACK}, {0x6000}}, {CLASS_CALL_INDIRECT, 7, 0, true}},
    {{0x2000, 0, 0, {XMM1}, {XMM1}, {0}, {0}}, {CLASS_FP_ADD, 4, 0, false}},
    {{0x2004, 0, 0, {IP, SP}, {SP}, {0}, {STACK}}, {CLASS_RETURN, 1, 0, true}},
    {{0x1027, 1, 1, {IP}, {IP}, {0}, {0}}, {CLASS_JUMP, 2, -0x20, true}},
    {{0x1007, 1, 0, {IP}, {IP, FLAGS}, {0}, {0}}, {CLASS_BRANCH_CONDITIONAL, 6, 0x19, false}},
    {{0x100d, 1, 1, {IP}, {IP}, {0}, {0x6008}}, {CLASS_JUMP_INDIRECT, 2, 0, true}},
    {{0x3000, 0, 0, {IP, RAX}, {FLAGS}, {0}, {0}}, {CLASS_SYSCALL, 2, 0, false}},
    {{0x3002, 0, 0, {RAX}, {0}, {0}, {0}}, {CLASS_INT_ALU, 2, 0, false}},
};

enum { RECORDS = COUNT_OF(CHAMPSIM) };

static void list_records(Record plain[RECORDS], CloudRecord cloud[RECORDS]) {
    memset(cloud, 0, RECORDS * sizeof *cloud);
    for (size_t i = 0; i < RECORDS; i++) {
        const Record *from = &CHAMPSIM[i].record;
        plain[i] = *from;
        memcpy(&cloud[i], from, offsetof(Record, sources));
        memcpy(cloud[i].sources, from->sources, sizeof from->sources);
        memcpy(cloud[i].written, from->written, sizeof from->written);
        memcpy(cloud[i].read, from->read, sizeof from->read);
    }
}

static TraceReader *read_all(const void *bytes, size_t size, Slice *slice, Error *error) {
    TraceReader *reader =
        trace_open_any(scratch_write_bytes("foreign", bytes, size), false, NULL, error);
    if (reader && trace_next(reader, TRACE_MAX_SLICE, slice, error))
        return reader;
    trace_close(reader);
    return NULL;
}

static void assert_row(const Row *row, Expected expected) {
    assert_int_equal(row->site->decoded.insn_class, expected.insn_class);
    assert_int_equal(row->site->encoding.length, expected.length);
    assert_int_equal(row->site->decoded.branch_offset, expected.branch_offset);
    assert_int_equal(row->taken, expected.taken);
}

static void check_champsim(const void *bytes, size_t size, const char *source) {
    Error error;
    Slice slice = {0};
    TraceReader *reader = read_all(bytes, size, &slice, &error);
    assert_ok(reader, &error);
    const TraceInfo *info = trace_info(reader);
    assert_string_equal(info->source, source);
    assert_int_equal(info->isa, ISA_X86_64);
    assert_int_equal(info->lacks, LACKS_ENCODINGS | LACKS_CLASSES);
    assert_int_equal(info->rows, RECORDS);
    const Row *rows = slice.rows;
    for (size_t i = 0; i < slice.count; i++)
        assert_row(&rows[i], CHAMPSIM[i].row);
    assert_ptr_equal(rows[2].site, rows[7].site);
    assert_int_equal(rows[0].site->decoded.destinations[0], rows[1].site->decoded.sources[0]);
    assert_true(rows[1].addr == 0x5008 && rows[1].size && !rows[1].size2);
    assert_int_equal(rows[1].site->decoded.traits, INSN_READS | INSN_WRITES);
    assert_true(rows[3].addr == 0x6000 && rows[3].addr2 == STACK && rows[3].size2);
    trace_close(reader);
}

static void champsim_records_get_classes_lengths_and_targets(void **state) {
    (void)state;
    Record plain[RECORDS];
    CloudRecord cloud[RECORDS];
    list_records(plain, cloud);
    check_champsim(plain, sizeof plain, "a ChampSim trace");
    check_champsim(cloud, sizeof cloud, "a ChampSim trace in the CloudSuite form");
}

#define WORD(low, high) low, high, 0, 0, 0, 0, 0, 0

// clang-format off
static const uint8_t CBP[] = {
    /* ldp x1, x2, [x0], #16 */
    WORD(0x00, 0x10), 1, WORD(0x00, 0x50), 16, 1, 1, 0, 3, 0, 1, 2, WORD(1, 0), WORD(2, 0), WORD(3, 0),
    /* fmadd d0, d1, d2, d3 */
    WORD(0x04, 0x10), 6, 3, 33, 34, 35, 1, 32, WORD(1, 0), WORD(2, 0),
    /* str xzr, [x1] */
    WORD(0x08, 0x10), 2, WORD(0x00, 0x60), 8, 0, 0, 2, 1, 65, 0,
    /* b.ne, not taken, and bl back to it, which is then taken */
    WORD(0x0c, 0x10), 3, 0, 1, 64, 0,
    WORD(0x10, 0x10), 9, 1, WORD(0x0c, 0x10), 0, 1, 30, WORD(0x14, 0x10),
    WORD(0x0c, 0x10), 3, 1, WORD(0x00, 0x20), 1, 64, 0,
    /* mul x1, x1, x2 */
    WORD(0x00, 0x20), 7, 2, 1, 2, 1, 1, WORD(9, 0),
};
// clang-format on

enum { LAST_CBP_RECORD = 22 };

static void cbp_records_get_classes_and_targets(void **state) {
    (void)state;
    const Expected expected[] = {
        {CLASS_LOAD, 4, 0, false},        {CLASS_FP_FUSED, 4, 0, false},
        {CLASS_STORE, 4, 0, false},       {CLASS_BRANCH_CONDITIONAL, 4, 0xff4, false},
        {CLASS_CALL, 4, -4, true},        {CLASS_BRANCH_CONDITIONAL, 4, 0xff4, true},
        {CLASS_INT_MULTIPLY, 4, 0, false}};
    Error error;
    Slice slice = {0};
    TraceReader *reader = read_all(CBP, sizeof CBP, &slice, &error);
    assert_ok(reader, &error);
    assert_int_equal(trace_info(reader)->lacks, LACKS_ENCODINGS);
    assert_int_equal(slice.count, COUNT_OF(expected));
    for (size_t i = 0; i < slice.count; i++)
        assert_row(&slice.rows[i], expected[i]);
    assert_true(slice.rows[0].addr == 0x5000 && slice.rows[0].size == 16);
    assert_int_equal(slice.rows[2].site->decoded.source_count, 1);

    /* The base is stepped on without waiting for the load. */
    Microop microops[MAX_MICROOPS];
    assert_int_equal(site_microops(slice.rows[0].site, GEM5_25, microops), 3);
    assert_true(microops[1].operation == OP_LOAD && microops[1].destinations[0] == 1);
    assert_true(microops[2].operation == OP_INT_ALU && microops[2].destinations[0] == 0);
    trace_close(reader);
}

static void assert_refused(const void *bytes, size_t size, const char *cause) {
    Error error;
    Slice slice;
    assert_null(read_all(bytes, size, &slice, &error));
    assert_error_contains(&error, "foreign: ");
    assert_error_contains(&error, cause);
}

static void cut_and_foreign_files_are_refused(void **state) {
    (void)state;
    Record plain[2 * RECORDS];
    CloudRecord cloud[RECORDS];
    list_records(plain, cloud);
    list_records(plain + RECORDS, cloud);
    for (size_t cut = 1; cut < sizeof *plain; cut++) {
        assert_refused(plain, sizeof plain - cut, "record 22, at byte 1344: truncated");
        assert_refused(cloud, sizeof cloud - cut, "record 11, at byte 960: truncated");
    }
    for (size_t cut = 1; cut < LAST_CBP_RECORD; cut++)
        assert_refused(CBP, sizeof CBP - cut, "record 7, at byte 167: truncated");

    plain[20].taken = 2;
    assert_refused(plain, sizeof plain, "record 21, at byte 1280: not a ChampSim record");
    uint8_t cbp[sizeof CBP];
    memcpy(cbp, CBP, sizeof cbp);
    cbp[sizeof cbp - LAST_CBP_RECORD + 9] = 33;
    assert_refused(cbp, sizeof cbp, "more than 32 registers");

    Random random = {1};
    for (int file = 0; file < 50; file++) {
        uint64_t noise[512];
        for (size_t i = 0; i < COUNT_OF(noise); i++)
            noise[i] = random_next(&random) >> (file % 2 ? 0 : 16);
        assert_refused(noise, sizeof noise, "ChampSim or CBP 2025");
    }
}

/* A stored trace may hold any bytes as a sketch. */
static void every_sketch_splits_into_possible_microops(void **state) {
    (void)state;
    Random random = {2};
    for (int trial = 0; trial < 20000; trial++) {
        Encoding encoding = {.length = 4};
        for (size_t i = 0; i < MAX_INSN_BYTES; i++)
            encoding.bytes[i] = (uint8_t)random_below(&random, i ? 80 : CLASS_COUNT + 1);
        Decoded decoded = isa_generic.decode(&encoding);
        Microop microops[MAX_MICROOPS];
        int count = isa_generic.microops(&encoding, &decoded, GEM5_25, microops);
        assert_in_range(count, 1, 12);
        unsigned traits = 0;
        for (int i = 0; i < count; i++)
            traits |= microops[i].operation == OP_LOAD    ? INSN_READS
                      : microops[i].operation == OP_STORE ? INSN_WRITES
                                                          : 0;
        assert_int_equal(traits, decoded.traits);
        assert_int_equal(!!(microops[count - 1].traits & TRAIT_BRANCH),
                         class_is_branch(decoded.insn_class));
        assert_contains(isa_generic.disassemble(0, &encoding).text,
                        insn_class_name(decoded.insn_class));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(champsim_records_get_classes_lengths_and_targets),
        cmocka_unit_test(cbp_records_get_classes_and_targets),
        cmocka_unit_test(cut_and_foreign_files_are_refused),
        cmocka_unit_test(every_sketch_splits_into_possible_microops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
