#include "base/random.h"
#include "functrace/isa/x86_64/x86_64.h"
#include "tests/functrace/x86_encoding.h"
#include "tests/support/support.h"

enum { READS = INSN_READS, WRITES = INSN_WRITES, BOTH = READS | WRITES };

static void classes_and_traits(void **state) {
    (void)state;
    static const struct {
        const char *hex, *opcode;
        InsnClass insn_class;
        unsigned traits, access_size;
    } cases[] = {
        {"4801d8", "add", CLASS_INT_ALU, 0, 0},
        {"480307", "add", CLASS_LOAD, READS, 8},
        {"660107", "add", CLASS_STORE, BOTH, 2},
        {"f0830701", "add", CLASS_ATOMIC, BOTH, 4},
        {"48870f", "xchg", CLASS_ATOMIC, BOTH, 8},
        {"488d0437", "lea", CLASS_INT_ALU, 0, 0},
        {"0f1f440000", "nop", CLASS_NOP, 0, 0},
        {"f30f1efa", "endbr", CLASS_NOP, 0, 0},
        {"48f7f1", "div", CLASS_INT_DIVIDE, INSN_VALUE_TIMED, 0},
        {"55", "push", CLASS_STORE, WRITES, 8},
        {"ff5310", "call", CLASS_CALL_INDIRECT, BOTH, 8},
        {"f3c3", "ret", CLASS_RETURN, READS, 8},
        {"3effe0", "jmp", CLASS_JUMP_INDIRECT, 0, 0},
        {"f3a5", "movs", CLASS_STORE, BOTH | INSN_REPEATS, 4},
        {"f20f1007", "movsd", CLASS_LOAD, READS, 8},
        {"f20f5ec1", "divsd", CLASS_FP_DIVIDE, 0, 0},
        {"dec9", "fmulp", CLASS_FP_MULTIPLY, 0, 0},
        {"0f180f", "prefetcht0", CLASS_PREFETCH, 0, 1},
        {"0fae3f", "clflush", CLASS_SYSTEM, INSN_CLEANS_LINE | INSN_INVALIDATES_LINE, 1},
        {"660fae3f", "clflushopt", CLASS_SYSTEM, INSN_CLEANS_LINE | INSN_INVALIDATES_LINE, 1},
        {"660fae37", "clwb", CLASS_SYSTEM, INSN_CLEANS_LINE, 1},
        {"660fe707", "movntdq", CLASS_STORE, WRITES | INSN_NON_TEMPORAL, 16},
        {"0fc307", "mov", CLASS_STORE, WRITES | INSN_NON_TEMPORAL, 4},
        {"c5fdfe07", "padd", CLASS_LOAD, READS | INSN_UNTAUGHT_VECTOR, 32},
        {"c4e2f1b9c2", "fmadd", CLASS_FP_FUSED, INSN_UNTAUGHT_VECTOR, 0},
        {"c4e2e8f2c1", "other_integer", CLASS_INT_ALU, 0, 0},
        {"62f17d48fec1", "padd", CLASS_SIMD, INSN_UNTAUGHT_VECTOR | INSN_AVX512, 0},
        {"0f05", "syscall", CLASS_SYSCALL, 0, 0},
        {"0f044000", "m5op", CLASS_SYSTEM, INSN_MARKER, 0},
        {"ff", "unknown", CLASS_UNKNOWN, 0, 0},
        {"9090", "unknown", CLASS_UNKNOWN, 0, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Encoding encoding = encoding_of_hex(cases[i].hex);
        Decoded decoded = x86_64_decode(&encoding);
        assert_string_equal(isa_opcode_name(decoded.opcode), cases[i].opcode);
        assert_string_equal(insn_class_name(decoded.insn_class),
                            insn_class_name(cases[i].insn_class));
        assert_int_equal(decoded.traits, cases[i].traits);
        if (cases[i].access_size)
            assert_int_equal(x86_64_access_size(&encoding), cases[i].access_size);
    }
}

static void opcodes_keep_their_numbers(void **state) {
    (void)state;
    assert_string_equal(isa_opcode_name(600), "m5op");
    assert_string_equal(isa_opcode_name(659), "jcc");
    assert_string_equal(isa_opcode_name(758), "fcomip");
}

static void a_narrow_or_conditional_write_reads_its_register(void **state) {
    (void)state;
    static const struct {
        const char *hex;
        int sources;
    } cases[] = {{"89d8", 1}, {"88d8", 2}, {"6689d8", 2}, {"0f44c3", 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Encoding encoding = encoding_of_hex(cases[i].hex);
        assert_int_equal(x86_64_decode(&encoding).source_count, cases[i].sources);
    }
}

static void addresses(void **state) {
    (void)state;
    Encoding load = encoding_of_hex("488b43f0"), push = encoding_of_hex("55");
    Encoding canary = encoding_of_hex("64488b042528000000");
    Encoding prefetch = encoding_of_hex("420f184cc740");
    assert_int_equal(x86_64_addressing(&load).offset, -16);
    assert_int_equal(x86_64_addressing(&load).base, 3);
    assert_int_equal(x86_64_addressing(&push).offset, -8);
    assert_int_equal(x86_64_addressing(&push).base, REG_SP);
    assert_int_equal(x86_64_addressing(&canary).offset, NO_BASE_OFFSET);
    X86Address address;
    assert_true(x86_64_named_address(&prefetch, &address));
    assert_true(address.base == 7 && address.index == 8 && address.scale == 8 &&
                address.displacement == 64 && !address.per_thread);
}

static void names_for_people(void **state) {
    (void)state;
    Encoding call = encoding_of_hex("e8fb0f0000"), marker = encoding_of_hex("0f045a00");
    Encoding clock = encoding_of_hex("0f31"), junk = encoding_of_hex("ffff");
    assert_string_equal(x86_64_disassemble(0x1000, &call).text, "call 0x2000");
    assert_string_equal(x86_64_disassemble(0, &marker).text, "m5op 0x5a");
    assert_string_equal(x86_64_disassemble(0, &junk).text, ".byte 0xff,0xff");
    assert_int_equal(x86_64_length(marker.bytes, MAX_INSN_BYTES), 4);
    assert_true(x86_64_is_unsteady(&clock));
    assert_false(x86_64_is_unsteady(&call));
}

static void encodings_are_rebuilt_from_fields(void **state) {
    (void)state;
    static const struct {
        X86Fields fields;
        unsigned length;
        const char *hex;
    } cases[] = {
        {{.opcode = 0x31, .modrm = 0xed}, 0, "31ed"},
        {{.opcode = 0x75, .immediate = (uint64_t)-12}, 0, "75f4"},
        {{.legacy = 5, .rex = 0x48, .opcode = 0x8b, .modrm = 4, .sib = 0x25, .displacement = 40},
         0,
         "64488b042528000000"},
        {{.opcode = 0xc7, .modrm = 0x45, .immediate = 7, .displacement = (uint64_t)-4},
         0,
         "c745fc07000000"},
        {{.opcode = 0xa1, .immediate = 0x1122334455}, 0, "a15544332211000000"},
        {{.legacy = 0x10, .map = X86_MAP_0F3A, .opcode = 0x0f, .modrm = 0xc1, .immediate = 3},
         0,
         "660f3a0fc103"},
        {{.legacy = 0x12, .map = X86_MAP_0F, .opcode = 0x1f, .modrm = 0x84},
         11,
         "66662e0f1f840000000000"},
        {{.map = X86_MAP_0F, .opcode = 0x04, .immediate = 0x5a}, 0, "0f045a00"}};
    Encoding rebuilt;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Encoding expected = encoding_of_hex(cases[i].hex);
        assert_true(x86_64_rebuild(&cases[i].fields, cases[i].length, &rebuilt));
        assert_memory_equal(&rebuilt, &expected, sizeof expected);
    }
    assert_false(x86_64_rebuild(&(X86Fields){.opcode = 0x06}, 0, &rebuilt));
}

static void any_fields_rebuild_to_one_instruction_or_none(void **state) {
    (void)state;
    Random random = {5};
    int rebuilt = 0;
    for (int i = 0; i < 20000; i++) {
        uint64_t bits = random_next(&random);
        X86Fields fields = {.legacy = (uint8_t)(bits & bits >> 48),
                            .rex = bits >> 8 & 1 ? 0x40 | (bits >> 9 & 15) : 0,
                            .map = bits >> 13 & 3,
                            .opcode = (uint8_t)(bits >> 16),
                            .modrm = (uint8_t)(bits >> 24),
                            .sib = (uint8_t)(bits >> 32),
                            .immediate = random_next(&random)};
        Encoding encoding;
        if (!x86_64_rebuild(&fields, bits >> 40 & 31, &encoding))
            continue;
        assert_int_equal(x86_64_length(encoding.bytes, encoding.length), encoding.length);
        rebuilt++;
    }
    assert_true(rebuilt > 2000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(classes_and_traits),
        cmocka_unit_test(opcodes_keep_their_numbers),
        cmocka_unit_test(a_narrow_or_conditional_write_reads_its_register),
        cmocka_unit_test(addresses),
        cmocka_unit_test(names_for_people),
        cmocka_unit_test(encodings_are_rebuilt_from_fields),
        cmocka_unit_test(any_fields_rebuild_to_one_instruction_or_none)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
