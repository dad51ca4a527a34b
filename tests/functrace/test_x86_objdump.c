/* Every instruction of the C library, decoded by tao and by binutils. */
#include "functrace/isa/x86_64/x86_64.h"
#include "tests/functrace/x86_encoding.h"
#include "tests/support/support.h"

#include <stdio.h>

/* The lines are "ADDRESS:\tBYTES\tTEXT". Of those with the same bytes, one is enough. */
static const char *const command =
    "x86_64-linux-gnu-objdump -d --insn-width=15 "
    "\"$(x86_64-linux-gnu-gcc -print-file-name=libc.so.6)\" | awk -F'\t' 'NF == 3 && !seen[$2]++'";

static int general_register(const char *name) {
    static const char *const stems[] = {"ax", "cx", "dx", "bx", "sp", "bp", "si", "di"};
    if (name[0] == 'r' && isdigit((unsigned char)name[1]))
        return (int)strtol(name + 1, NULL, 10);
    const char *stem = name + (name[0] == 'r' || name[0] == 'e');
    for (int i = 0; i < 8; i++)
        if (!strncmp(stem, stems[i], 2) ||
            (i < 4 && stem == name && name[0] == stems[i][0] && strchr("lh", name[1])))
            return i == 4 ? REG_SP : i;
    return -1;
}

/* A bit for each general or vector register in "0x8(%rdi,%r9d,4),%xmm1". */
static uint64_t registers_in(const char *text) {
    uint64_t set = 0;
    for (const char *name = strchr(text, '%'); name; name = strchr(name, '%')) {
        name++;
        int reg = strncmp(name + 1, "mm", 2) ? general_register(name)
                                             : REG_V0 + (int)strtol(name + 3, NULL, 10) % 16;
        set |= reg >= 0 ? UINT64_C(1) << reg : 0;
    }
    return set;
}

static uint64_t set_of(const uint8_t *registers, int count) {
    uint64_t set = 0;
    for (int i = 0; i < count; i++)
        set |= registers[i] == REG_FLAGS ? 0 : UINT64_C(1) << registers[i];
    return set;
}

static bool starts(const char *text, const char *start) {
    return !strncmp(text, start, strlen(start));
}

/* CLASS_UNKNOWN for all but branches. */
static InsnClass branch_class(const char *text) {
    while (starts(text, "notrack ") || starts(text, "bnd ") || starts(text, "repz ") ||
           starts(text, "addr32 ") || starts(text, "data16 ") || starts(text, "rex.W "))
        text = strchr(text, ' ') + 1;
    bool indirect = strchr(text, '*');
    if (starts(text, "jmp"))
        return indirect ? CLASS_JUMP_INDIRECT : CLASS_JUMP;
    if (starts(text, "call"))
        return indirect ? CLASS_CALL_INDIRECT : CLASS_CALL;
    if (starts(text, "ret"))
        return CLASS_RETURN;
    return starts(text, "j") || starts(text, "loop") ? CLASS_BRANCH_CONDITIONAL : CLASS_UNKNOWN;
}

static const char *branch_fault(uint64_t pc, const Decoded *decoded, const char *text) {
    InsnClass kind = branch_class(text);
    if (kind != (class_is_branch(decoded->insn_class) ? decoded->insn_class : CLASS_UNKNOWN))
        return "kind of branch";
    bool direct = kind == CLASS_BRANCH_CONDITIONAL || kind == CLASS_JUMP || kind == CLASS_CALL;
    if (direct && pc + (uint64_t)decoded->branch_offset != strtoull(strrchr(text, ' '), NULL, 16))
        return "target";
    return NULL;
}

static const char *fault(uint64_t pc, const Encoding *encoding, const char *text) {
    Decoded decoded = x86_64_decode(encoding);
    if (x86_64_length(encoding->bytes, MAX_INSN_BYTES) != encoding->length)
        return "length";
    if (decoded.insn_class == CLASS_UNKNOWN)
        return "class";
    uint64_t ours = set_of(decoded.sources, decoded.source_count) |
                    set_of(decoded.destinations, decoded.destination_count);
    if (decoded.insn_class != CLASS_NOP && registers_in(text) & ~ours)
        return "registers";
    bool names_memory = strstr(text, "(%") || strstr(text, "(,%");
    bool accesses = decoded.traits & (INSN_READS | INSN_WRITES);
    if (names_memory && !accesses && !starts(text, "lea") && !strstr(text, "nop") &&
        !starts(text, "prefetch"))
        return "access";
    if (starts(text, "lock") && decoded.insn_class != CLASS_ATOMIC)
        return "lock";
    if (strstr(text, "%zmm") && !(decoded.traits & INSN_AVX512))
        return "extension";
    return branch_fault(pc, &decoded, text);
}

static void the_c_library_agrees_with_objdump(void **state) {
    (void)state;
    FILE *listing = popen(command, "r"); // NOLINT(cert-env33-c): the command is fixed
    assert_non_null(listing);
    int checked = 0;
    for (char line[512]; fgets(line, sizeof line, listing); checked++) {
        const char *bytes = strchr(line, '\t') + 1;
        char *text = strchr(bytes, '\t') + 1, *end = text + strcspn(text, "<#\n");
        while (end[-1] == ' ')
            end--;
        *end = '\0';
        Encoding encoding = encoding_of_hex(bytes);
        /* objdump joins fwait to the instruction after it. */
        if (encoding.bytes[0] == 0x9b && encoding.length > 1)
            encoding = encoding_of_hex(bytes + 3);
        const char *wrong = fault(strtoull(line, NULL, 16), &encoding, text);
        if (wrong)
            fail_test(__FILE__, __LINE__, "wrong %s: %s", wrong, line);
    }
    pclose(listing);
    if (!checked)
        skip();
    assert_true(checked > 50000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_c_library_agrees_with_objdump)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
