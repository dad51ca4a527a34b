#include "base/random.h"
#include "functrace/isa/x86_64/opcodes.h"
#include "functrace/isa/x86_64/recipes.h"
#include "functrace/isa/x86_64/words.h"
#include "functrace/isa/x86_64/x86_64.h"
#include "tests/functrace/x86_encoding.h"
#include "tests/support/support.h"

#include <stdio.h>

typedef struct Split {
    Microop microops[MAX_MICROOPS];
    int count;
} Split;

static Split split_of(const char *hex) {
    Encoding encoding = encoding_of_hex(hex);
    Decoded decoded = x86_64_decode(&encoding);
    Split split;
    split.count = x86_64_split(&encoding, &decoded, GEM5_25, split.microops);
    return split;
}

static char letter_of(const Microop *microop) {
    if (microop->traits & (TRAIT_BRANCH | TRAIT_MICRO_BRANCH))
        return microop->traits & TRAIT_BRANCH ? 'B' : 'b';
    if (microop->flags & (UOP_READ_BARRIER | UOP_WRITE_BARRIER))
        return '|';
    if (microop->op_class == OPCLASS_INT_DIV_STEP)
        return 'd';
    return "-amdffffffvLSP"[microop->operation];
}

/* As in gem5's logs. a m d: integer units; f v: floating-point and SIMD; L S: memory; |: fence. */
static void splits_are_the_teachers(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"4801d8", "a"},           /* add rax, rbx */
        {"4883c001", "aa"},        /* add rax, 1 */
        {"830701", "aLaS"},        /* add [rdi], 1 */
        {"f0830701", "a|LaS|"},    /* lock add [rdi], 1 */
        {"488b0500000000", "aL"},  /* mov rax, [rip] */
        {"0fb607", "La"},          /* movzx eax, byte [rdi] */
        {"0f44c3", "aa"},          /* cmovz eax, ebx */
        {"55", "Sa"},              /* push rbp */
        {"5d", "Laa"},             /* pop rbp */
        {"7400", "aaB"},           /* jz */
        {"e800000000", "aaSaB"},   /* call */
        {"ff1500000000", "aLSaB"}, /* call [rip] */
        {"c3", "LaB"},             /* ret */
        {"486bc307", "amaa"},      /* imul rax, rbx, 7 */
        {"48f7f1", "dddddddbaa"},  /* div rcx */
        {"f348ab", "abaaaaSaab-"}, /* rep stosq */
        {"0f1f00", "-"},           /* nop [rax] */
        {"660f7407", "LLvv"},      /* pcmpeqb xmm0, [rdi] */
        {"660fef07", "aLLvv"},     /* pxor xmm0, [rdi] */
        {"f20f1007", "fL"},        /* movsd xmm0, [rdi] */
        {"660fd7c0", "avv"},       /* pmovmskb eax, xmm0 */
        {"0fae3f", "S|"},          /* clflush [rdi] */
        {"0f180f", "P"},           /* prefetcht0 [rdi] */
        {"c5fe7f07", "SS"},        /* vmovdqu [rdi], ymm0 */
        {"c5fb58c1", "v"},         /* vaddsd xmm0, xmm0, xmm1 */
        {"0fbdc3", "aabaaaaaaaaaaaaaaaaaaaaaaaa-"} /* bsr eax, ebx */};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Split split = split_of(cases[i][0]);
        char letters[MAX_MICROOPS + 1] = "";
        for (int m = 0; m < split.count; m++)
            letters[m] = letter_of(&split.microops[m]);
        assert_string_equal(letters, cases[i][1]);
    }
}

static bool waits_for(const char *later_hex, const char *earlier_hex) {
    Split later = split_of(later_hex), earlier = split_of(earlier_hex);
    bool pending[UOP_REGS] = {false};
    for (int m = 0; m < earlier.count; m++)
        for (int i = 0; i < UOP_DESTINATIONS; i++)
            pending[earlier.microops[m].destinations[i]] = true;
    for (int m = 0; m < later.count; m++) {
        for (int i = 0; i < UOP_SOURCES; i++)
            if (pending[later.microops[m].sources[i]])
                return true;
        for (int i = 0; i < UOP_DESTINATIONS; i++)
            pending[later.microops[m].destinations[i]] = false;
    }
    return false;
}

static void false_dependences_are_the_teachers(void **state) {
    (void)state;
    const char *add_rcx = "4801d1", *load_rax = "488b07", *set_xmm0 = "f20f58c1";
    assert_false(waits_for("4801d8", add_rcx));     /* add rax, rbx */
    assert_true(waits_for("48c1e003", add_rcx));    /* shl rax, 3: through the flags */
    assert_true(waits_for("48ffc0", add_rcx));      /* inc rax: through the carry */
    assert_false(waits_for("89d8", load_rax));      /* mov eax, ebx */
    assert_true(waits_for("88d8", load_rax));       /* mov al, bl */
    assert_true(waits_for("31c0", load_rax));       /* xor eax, eax is no idiom */
    assert_true(waits_for("0fb61e", "0fb607"));     /* two movzx of bytes share a temporary */
    assert_true(waits_for("480fafc3", "480fafca")); /* two multiplies */
    assert_false(waits_for("0f28c2", set_xmm0));    /* movaps xmm0, xmm2 */
    assert_true(waits_for("660f6fc2", set_xmm0));   /* movdqa xmm0, xmm2 */
    assert_false(waits_for("0f12d0", set_xmm0));    /* movhlps xmm2, xmm0: the other half */
}

static void accesses_and_loops_are_placed(void **state) {
    (void)state;
    Split copy = split_of("f3a4"), store = split_of("0f2900"), divide = split_of("f7f1");
    assert_int_equal(copy.microops[1].micro_target, copy.count - 1);
    assert_int_equal(copy.microops[11].micro_target, 6);
    assert_int_equal(copy.microops[6].access, 0);
    assert_int_equal(copy.microops[7].access, 1);
    assert_int_equal(store.microops[0].offset, 8);
    assert_int_equal(store.microops[1].bytes, 8);
    assert_int_equal(divide.microops[7].micro_target, 3);
    assert_int_equal(divide.microops[1].renames[REGFILE_INT], 3);
}

static void check_opcode_names(const X86Recipe *recipe) {
    for (; recipe->steps; recipe++) {
        const char *names = recipe->opcodes ? recipe->opcodes : "";
        for (Word word; (word = next_word(&names)).length;) {
            unsigned opcode = OPCODE_FIRST_X86_64;
            while (opcode < OPCODE_LIMIT && !word_is(word, x86_opcode(opcode)->name))
                opcode++;
            if (opcode == OPCODE_LIMIT)
                fail_test(__FILE__, __LINE__, "no opcode: %s", word.start);
        }
        const char *unknown = x86_unknown_word(recipe->steps);
        if (unknown)
            fail_test(__FILE__, __LINE__, "no unit or register: %s", unknown);
    }
}

static void recipes_have_no_misspelt_word(void **state) {
    (void)state;
    check_opcode_names(x86_general_recipes);
    check_opcode_names(x86_vector_recipes);
    assert_string_equal(x86_unknown_word("alu.8 a = t1; lod b"), "lod b");
    assert_string_equal(x86_unknown_word("alu a = t9"), "t9");
}

static void check_any_split(const Encoding *encoding) {
    Decoded decoded = x86_64_decode(encoding);
    Microop microops[MAX_MICROOPS];
    int count = x86_64_split(encoding, &decoded, GEM5_25, microops);
    assert_in_range(count, 1, MAX_MICROOPS - 1);
    unsigned accesses = 0, branches = 0;
    for (int m = 0; m < count; m++) {
        bool moves_data = !(microops[m].traits & TRAIT_CLEAN);
        accesses |= microops[m].operation == OP_LOAD ? INSN_READS : 0;
        accesses |= microops[m].operation == OP_STORE && moves_data ? INSN_WRITES : 0;
        branches += (microops[m].traits & TRAIT_BRANCH) != 0;
        assert_true(microops[m].micro_target < count);
    }
    bool is_branch = class_is_branch(decoded.insn_class);
    if (accesses != (decoded.traits & (INSN_READS | INSN_WRITES)) || branches != is_branch ||
        (is_branch && !(microops[count - 1].traits & TRAIT_BRANCH)))
        fail_test(__FILE__, __LINE__, "%s", x86_64_disassemble(0, encoding).text);
}

static void every_split_accesses_and_branches_as_decoded(void **state) {
    (void)state;
    static const char *const starts[] = {"",     "48",   "66",     "f3",     "f0",   "0f", "660f",
                                         "f20f", "f30f", "660f38", "660f3a", "480f", "c5", "c4e2"};
    Random random = {3};
    int checked = 0;
    for (int i = 0; i < 60000; i++) {
        Encoding encoding = encoding_of_hex(starts[i % COUNT_OF(starts)]);
        while (encoding.length < MAX_INSN_BYTES)
            encoding.bytes[encoding.length++] = (uint8_t)random_next(&random);
        encoding = encoding_of_bytes(encoding.bytes, x86_64_length(encoding.bytes, MAX_INSN_BYTES));
        check_any_split(&encoding);
        checked += encoding.length > 0;
    }
    assert_true(checked > 20000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(splits_are_the_teachers),
        cmocka_unit_test(false_dependences_are_the_teachers),
        cmocka_unit_test(accesses_and_loops_are_placed),
        cmocka_unit_test(recipes_have_no_misspelt_word),
        cmocka_unit_test(every_split_accesses_and_branches_as_decoded)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
