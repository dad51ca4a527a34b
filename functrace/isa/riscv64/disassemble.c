#include "functrace/isa/riscv64/disassemble.h"

#include "base/util.h"
#include "functrace/isa/riscv64/instruction.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { DYNAMIC_ROUNDING = 7 };

__attribute__((format(printf, 2, 3))) static void append(Assembly *assembly, const char *format,
                                                         ...) {
    size_t used = strlen(assembly->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(assembly->text + used, sizeof assembly->text - used, format, arguments);
    va_end(arguments);
}

static void append_mnemonic(Assembly *assembly, uint32_t word, const char *mnemonic) {
    static const char *const integers[] = {"w", "wu", "l", "lu"};
    static const char *const orders[] = {"", ".rl", ".aq", ".aqrl"};
    for (; *mnemonic; mnemonic++) {
        // clang-format off
        switch (*mnemonic) {
        case '#': append(assembly, "%c", "sdhq"[field(word, 25, 2)]); break;
        case '<': append(assembly, "%c", "sdhq"[field(word, 20, 2)]); break;
        case '&': append(assembly, "%c", "wdhq"[field(word, 25, 2)]); break;
        case '$': append(assembly, "%s", integers[field(word, 20, 2)]); break;
        case '@': append(assembly, "%c%s", "wd"[flag(word, 12)], orders[field(word, 25, 2)]); break;
        default:  append(assembly, "%c", *mnemonic);
        }
        // clang-format on
    }
}

static void append_general(Assembly *assembly, int x) {
    static const char *const first[] = {"zero", "ra", "sp", "gp", "tp",
                                        "t0",   "t1", "t2", "s0", "s1"};
    if (x < 10)
        append(assembly, "%s", first[x]);
    else if (x < 18)
        append(assembly, "a%d", x - 10);
    else
        append(assembly, x < 28 ? "s%d" : "t%d", x < 28 ? x - 16 : x - 25);
}

static void append_float(Assembly *assembly, int f) {
    if (f < 8 || f >= 28)
        append(assembly, "ft%d", f < 8 ? f : f - 20);
    else if (f < 10 || f >= 18)
        append(assembly, "fs%d", f < 10 ? f - 8 : f - 16);
    else
        append(assembly, "fa%d", f - 10);
}

static void append_csr(Assembly *assembly, int csr) {
    static const struct {
        int number;
        const char *name;
    } known[] = {{0x001, "fflags"}, {0x002, "frm"},     {0x003, "fcsr"}, {0x008, "vstart"},
                 {0x009, "vxsat"},  {0x00a, "vxrm"},    {0x00f, "vcsr"}, {0xc00, "cycle"},
                 {0xc01, "time"},   {0xc02, "instret"}, {0xc20, "vl"},   {0xc21, "vtype"},
                 {0xc22, "vlenb"}};
    size_t i = 0;
    while (i < COUNT_OF(known) && known[i].number != csr)
        i++;
    if (i < COUNT_OF(known))
        append(assembly, "%s", known[i].name);
    else
        append(assembly, "0x%x", csr);
}

static void append_fence_set(Assembly *assembly, unsigned set) {
    append(assembly, "%s%s%s%s%s", set & 8 ? "i" : "", set & 4 ? "o" : "", set & 2 ? "r" : "",
           set & 1 ? "w" : "", set ? "" : "0");
}

static void append_operand(Assembly *assembly, uint64_t pc, uint32_t word, char letter) {
    static const char *const roundings[] = {"rne", "rtz", "rdn", "rup", "rmm", "5", "6"};
    int value = riscv_operand(word, letter);
    if (strchr("dst", letter)) {
        append_general(assembly, value);
    } else if (strchr("DSTR", letter)) {
        append_float(assembly, value);
    } else if (strchr("VXWY", letter)) {
        append(assembly, "v%d", value);
    } else if (strchr("iqPz", letter)) {
        append(assembly, "%d", value);
    } else if (strchr("u>k", letter)) {
        append(assembly, "0x%x", value);
    } else if (strchr("bj", letter)) {
        append(assembly, "0x%" PRIx64, pc + (uint64_t)value);
    } else if (letter == 'c') {
        append_csr(assembly, value);
    } else if (letter == 'f') {
        append_fence_set(assembly, field(word, 24, 4));
        append(assembly, ",");
        append_fence_set(assembly, field(word, 20, 4));
    } else if (letter != 'm') {
        append(assembly, "%c", letter);
    } else if (value != DYNAMIC_ROUNDING) {
        append(assembly, ",%s", roundings[value]);
    }
}

Assembly riscv_disassemble(uint64_t pc, const Encoding *encoding) {
    enum { RET = 0x00008067 };
    RiscvInstruction insn = riscv_instruction(encoding);
    if (insn.word == RET)
        return (Assembly){"ret"};
    Assembly assembly = {""};
    if (insn.info->mnemonic[0] == '?')
        append(&assembly, ".insn 0x%0*x # %s", 2 * encoding->length, encoding_word(encoding),
               insn.info->name);
    else
        append_mnemonic(&assembly, insn.word, insn.info->mnemonic);
    if (insn.info->operands[0])
        append(&assembly, " ");
    for (const char *letter = insn.info->operands; *letter; letter++)
        append_operand(&assembly, pc, insn.word, *letter);
    return assembly;
}
