/* Random words, decoded by tao and by binutils, must name the same registers. */
#include "base/random.h"
#include "functrace/isa/aarch64/decode.h"
#include "functrace/isa/aarch64/opcodes.h"
#include "tests/support/support.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WORDS = 100000, COMMAND_NOT_FOUND = 127 };

static const char *write_random_words(void) {
    static uint32_t words[WORDS];
    Random random = {2};
    for (int i = 0; i < WORDS; i++) {
        words[i] = (uint32_t)random_next(&random);
        /* Vector forms are many and narrow, so half of the words aim at them. */
        if (i % 2)
            words[i] = (words[i] & 0x71ffffff) | 0x0e000000;
        if (i % 4 == 3)
            words[i] = (words[i] & ~0x010e0000U) | 0x00200000;
    }
    return scratch_write_bytes("words", words, sizeof words);
}

/* A bit for each register in "{v1.4s-v3.4s}, [sp], x2". */
static uint64_t registers_in(const char *operands) {
    uint64_t set = strstr(operands, "sp") && !strchr(operands, '_') ? UINT64_C(1) << REG_SP : 0;
    long previous = 0;
    for (const char *c = operands + 1; *c && *c != '/'; c++) {
        if (!strchr("\t {[-", c[-1]) || !strchr("xwbhsdqv", *c) || !isdigit((unsigned char)c[1]))
            continue;
        char *end = NULL;
        long reg = strtol(c + 1, &end, 10) + (*c == 'x' || *c == 'w' ? 0 : REG_V0);
        if (*end == '_') /* a system register, such as s2_5_c7_c2_4 */
            continue;
        for (long named = c[-1] == '-' ? previous : reg; named <= reg; named++)
            set |= UINT64_C(1) << named;
        previous = reg;
    }
    return set;
}

static uint64_t set_of(const uint8_t *registers, int count) {
    uint64_t set = 0;
    for (int i = 0; i < count; i++)
        set |= registers[i] == REG_FLAGS ? 0 : UINT64_C(1) << registers[i];
    return set;
}

/* Others have registers that assembly leaves out, or are decoded only roughly. */
static bool names_its_registers(const Decoded *decoded) {
    InsnClass kind = decoded->insn_class;
    return kind != CLASS_UNKNOWN && kind != CLASS_SVE && kind != CLASS_SYSCALL &&
           kind != CLASS_CALL && kind != CLASS_CALL_INDIRECT && kind != CLASS_RETURN &&
           decoded->opcode != OPCODE_dot_element && decoded->opcode != OPCODE_crypto_other;
}

/* "ADDRESS:\tWORD \tMNEMONIC\tOPERANDS". Returns the opcode that it checked, if any. */
static uint16_t check_line(char *line) {
    char *comment = strstr(line, "\t//");
    if (comment)
        *comment = '\0';
    const char *word = strchr(line, '\t'), *operands = strrchr(line, '\t');
    if (!word || strstr(line, ".inst"))
        return OPCODE_UNKNOWN;
    Decoded decoded = decode((uint32_t)strtoul(word, NULL, 16));
    if (!names_its_registers(&decoded))
        return OPCODE_UNKNOWN;
    uint64_t ours = set_of(decoded.sources, decoded.source_count) |
                    set_of(decoded.destinations, decoded.destination_count);
    if (ours != registers_in(operands))
        fail_test(__FILE__, __LINE__, "as %s: %s", opcode_name(decoded.opcode), line);
    return decoded.opcode;
}

static void registers_agree_with_objdump(void **state) {
    (void)state;
    setenv("WORDS", write_random_words(), 1);
    const char *command =
        "aarch64-linux-gnu-objdump -D -b binary -m aarch64 -M no-aliases,no-notes \"$WORDS\"";
    FILE *listing = popen(command, "r"); // NOLINT(cert-env33-c): the command is fixed
    assert_non_null(listing);
    bool checked[OPCODE_COUNT] = {false};
    for (char line[512]; fgets(line, sizeof line, listing);)
        checked[check_line(line)] = true;
    int status = pclose(listing), forms = 0;
    if (WEXITSTATUS(status) == COMMAND_NOT_FOUND)
        skip();
    for (int opcode = 1; opcode < OPCODE_COUNT; opcode++)
        forms += checked[opcode];
    assert_in_range(forms, OPCODE_COUNT * 3 / 4, OPCODE_COUNT);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(registers_agree_with_objdump)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
