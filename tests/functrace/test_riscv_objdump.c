/* tao and binutils must agree on RISC-V: on the C library, on random words of every form, and on
 * every compressed instruction. */
#include "base/random.h"
#include "functrace/isa/riscv64/expand.h"
#include "functrace/isa/riscv64/instruction.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>

enum { COMMAND_NOT_FOUND = 127, WORDS_PER_FORM = 100 };

#define OBJDUMP "riscv64-linux-gnu-objdump -dz "
#define ASSEMBLE "riscv64-linux-gnu-as -march=rv64gcv_zba_zbb_zbc_zbs_zfh_zicbom_zicboz_zicbop "

typedef struct Listed {
    uint64_t pc;
    Encoding encoding;
    char text[128]; /* "addi a0,a0,1" */
} Listed;

static FILE *start(const char *command) {
    FILE *listing = popen(command, "r"); // NOLINT(cert-env33-c): the commands are fixed
    assert_non_null(listing);
    return listing;
}

static void finish(FILE *listing) {
    int status = pclose(listing);
    if (WEXITSTATUS(status) == COMMAND_NOT_FOUND)
        skip();
    assert_int_equal(status, 0);
}

/* Lines are "ADDRESS:\tWORD \tMNEMONIC\tOPERANDS # COMMENT". */
static bool next_listed(FILE *listing, Listed *listed) {
    for (char line[512]; fgets(line, sizeof line, listing);) {
        char *word = strstr(line, ":\t"), *text = word ? strchr(word + 2, '\t') : NULL;
        if (!text)
            continue;
        uint32_t number = (uint32_t)strtoul(word + 2, NULL, 16);
        listed->pc = strtoull(line, NULL, 16);
        listed->encoding =
            encoding_of_bytes((uint8_t *)&number, (unsigned)strcspn(word + 2, " ") / 2);
        snprintf(listed->text, sizeof listed->text, "%.*s", (int)strcspn(text + 1, " \n"),
                 text + 1);
        if (strchr(listed->text, '\t'))
            *strchr(listed->text, '\t') = ' ';
        return true;
    }
    return false;
}

static void erase(char *text, const char *part) {
    for (char *at; (at = strstr(text, part));)
        memmove(at, at + strlen(part), strlen(at + strlen(part)) + 1);
}

/* A bit for each register named, in tao's numbers. */
static uint64_t registers_in(const char *text) {
    static const char names[] =
        ",a0,a1,a2,a3,a4,a5,a6,a7,s2,s3,s4,s5,s6,s7,s8,s9,s10,s11,t3,t4,t5,t6"
        ",gp,tp,t0,t1,t2,s0,s1,-,ra,sp,ft0,ft1,ft2,ft3,ft4,ft5,ft6,ft7,fs0,fs1,fa0,fa1,fa2,fa3,fa4"
        ",fa5,fa6,fa7,fs2,fs3,fs4,fs5,fs6,fs7,fs8,fs9,fs10,fs11,ft8,ft9,ft10,ft11,";
    uint64_t set = 0;
    for (text += strcspn(text, " "); *text; text += strcspn(text, ",()")) {
        char name[32];
        text++;
        snprintf(name, sizeof name, ",%.*s,", (int)MIN(strcspn(text, ",()"), 8), text);
        const char *found = strstr(names, name);
        int reg = 0;
        for (const char *c = names; found && c < found; c++)
            reg += *c == ',';
        set |= (uint64_t)(found != NULL) << reg;
    }
    return set;
}

static uint64_t set_of(const uint8_t *registers, int count) {
    uint64_t set = 0;
    for (int i = 0; i < count; i++)
        set |= UINT64_C(1) << registers[i];
    return set;
}

static bool flow_agrees(Listed *listed, const Decoded *decoded) {
    if (decoded->insn_class >= CLASS_BRANCH_CONDITIONAL && decoded->insn_class <= CLASS_CALL) {
        char *target = strrchr(listed->text, strchr(listed->text, ',') ? ',' : ' ');
        *target = '\0'; /* it may look like a register */
        if (strtoull(target + 1, NULL, 16) != listed->pc + (uint64_t)decoded->branch_offset)
            return false;
    }
    uint64_t ours = set_of(decoded->sources, decoded->source_count) |
                    set_of(decoded->destinations, decoded->destination_count);
    uint64_t implied = strncmp(listed->text, "c.jalr", 6) ? 0 : UINT64_C(1) << REG_LINK;
    return decoded->insn_class == CLASS_SYSCALL || ours == (registers_in(listed->text) | implied);
}

/* tao uses a few aliases, names few CSRs, and shows the rounding of conversions that are exact. */
static bool text_agrees(Listed listed, RiscvInstruction insn) {
    Assembly ours = isa_riscv64.disassemble(listed.pc, &listed.encoding);
    if (listed.encoding.length == 2 || insn.form <= RISCV_mv || insn.form == RISCV_j ||
        !strcmp(ours.text, "ret") ||
        (strchr(insn.info->operands, 'c') && strstr(ours.text, "0x")) ||
        insn.info->mnemonic[0] == '?' || !strcmp(listed.text, "fence.tso"))
        return true;
    erase(ours.text, "0x"), erase(listed.text, "0x");
    if (!strncmp(ours.text, "fcvt", 4) && !strstr(listed.text, ",rne"))
        erase(ours.text, ",rne");
    return !strcmp(ours.text, listed.text);
}

static RiscvForm check(Listed listed) {
    const Encoding *encoding = &listed.encoding;
    RiscvInstruction insn = riscv_instruction(encoding);
    Decoded decoded = isa_riscv64.decode(encoding);
    assert_int_equal(isa_riscv64.length(encoding->bytes, MAX_INSN_BYTES), encoding->length);
    if (insn.form == RISCV_unknown || !text_agrees(listed, insn) || !flow_agrees(&listed, &decoded))
        fail_test(__FILE__, __LINE__, "%x is %s, not %s", encoding_word(encoding), listed.text,
                  isa_riscv64.disassemble(listed.pc, encoding).text);
    return insn.form;
}

static void the_c_library_agrees(void **state) {
    (void)state;
    setenv("TEXT", scratch_path("text"), 1);
    /* objdump is ten times as fast without symbols. */
    FILE *listing =
        start("set -e; for library in libc.so.6 libm.so.6; do "
              "path=$(riscv64-linux-gnu-gcc -print-file-name=$library); "
              "riscv64-linux-gnu-objcopy -O binary -j .text \"$path\" \"$TEXT\"; " OBJDUMP
              "-D -b binary -m riscv:rv64 -M no-aliases \"$TEXT\"; done");
    int checked = 0;
    for (Listed listed; next_listed(listing, &listed);)
        if (encoding_word(&listed.encoding)) /* zeros are padding */
            checked += check(listed) != RISCV_unknown;
    finish(listing);
    assert_true(checked > 200000);
}

static FILE *open_source(const char *name) {
    setenv("SOURCE", scratch_path(name), 1);
    FILE *source = fopen(getenv("SOURCE"), "w");
    assert_non_null(source);
    return source;
}

static void words_of_every_form_agree(void **state) {
    (void)state;
    FILE *source = open_source("forms.s");
    Random random = {3};
    for (int form = 1; form < RISCV_other_unary; form++) {
        for (int i = 0; i < WORDS_PER_FORM; i++) {
            /* Some fields must be zero, so every other word has few bits set. */
            uint32_t word = (uint32_t)random_next(&random) & (i % 2 ? UINT32_MAX : 0x021f8f80);
            word = (word & ~riscv_forms[form].bits.mask) | riscv_forms[form].bits.value;
            fprintf(source, ".insn 4, 0x%x\n", word);
        }
    }
    assert_int_equal(fclose(source), 0);
    FILE *listing =
        start(ASSEMBLE "\"$SOURCE\" -o \"$SOURCE.o\" && " OBJDUMP "-M no-aliases \"$SOURCE.o\"");
    bool checked[RISCV_FORM_COUNT] = {false};
    for (Listed listed; next_listed(listing, &listed);)
        if (listed.text[0] != '.' && !strstr(listed.text, "unknown"))
            checked[check(listed)] = true;
    finish(listing);
    int forms = 0;
    for (int form = 1; form < RISCV_other_unary; form++)
        forms += checked[form];
    assert_in_range(forms, RISCV_other_unary - 8, RISCV_other_unary);
}

/* With aliases, objdump spells a compressed instruction as it does the full one. */
static void compressed_instructions_expand_to_their_equals(void **state) {
    (void)state;
    FILE *source = open_source("compressed");
    for (uint32_t half = 0; half <= UINT16_MAX; half++) {
        uint32_t full = riscv_expand(half);
        if ((half & 3) != 3 && full)
            assert_int_equal(fwrite(&half, 2, 1, source) + fwrite(&full, 4, 1, source), 2);
    }
    assert_int_equal(fclose(source), 0);
    FILE *listing = start(OBJDUMP "-D -b binary -m riscv:rv64 \"$SOURCE\"");
    int checked = 0;
    for (Listed half, full; next_listed(listing, &half) && next_listed(listing, &full);) {
        Decoded decoded = isa_riscv64.decode(&half.encoding);
        bool is_hint = half.text[0] == 'c' ||
                       !strncmp(full.text, "mv", 2) != !strncmp(half.text, "mv", 2) ||
                       !strcmp(full.text, "nop");
        if (half.text[0] == '.' || is_hint)
            continue;
        bool direct =
            decoded.insn_class == CLASS_JUMP || decoded.insn_class == CLASS_BRANCH_CONDITIONAL;
        if (direct ? !flow_agrees(&half, &decoded) ||
                         strncmp(half.text, full.text, strlen(half.text)) != 0
                   : strcmp(half.text, full.text) != 0)
            fail_test(__FILE__, __LINE__, "%s is not %s", half.text, full.text);
        checked++;
    }
    finish(listing);
    assert_true(checked > 46000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_c_library_agrees), cmocka_unit_test(words_of_every_form_agree),
        cmocka_unit_test(compressed_instructions_expand_to_their_equals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
