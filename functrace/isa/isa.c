#include "functrace/isa/isa.h"

#include "base/random.h"
#include "base/util.h"

#include <strings.h>

const IsaTable *isa_table(Isa isa) {
    static const IsaTable *const tables[ISA_COUNT] = {&isa_aarch64, &isa_x86_64, &isa_riscv64,
                                                      &isa_generic};
    return tables[isa];
}

bool isa_from_name(const char *name, Isa *isa) {
    static const struct {
        const char *name;
        Isa isa;
    } names[] = {{"aarch64", ISA_AARCH64}, {"arm64", ISA_AARCH64}, {"x86-64", ISA_X86_64},
                 {"x86_64", ISA_X86_64},   {"amd64", ISA_X86_64},  {"x86", ISA_X86_64},
                 {"riscv64", ISA_RISCV64}, {"riscv", ISA_RISCV64}, {"rv64gc", ISA_RISCV64}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!strcasecmp(name, names[i].name)) {
            *isa = names[i].isa;
            return true;
        }
    }
    return false;
}

const char *isa_opcode_name(uint16_t opcode) {
    const IsaTable *table = opcode >= OPCODE_FIRST_X86_64    ? &isa_x86_64
                            : opcode >= OPCODE_FIRST_RISCV64 ? &isa_riscv64
                                                             : &isa_aarch64;
    return table->opcode_name(opcode);
}

uint32_t encoding_number(const Encoding *encoding) {
    uint64_t middle;
    uint32_t last = 0;
    memcpy(&middle, encoding->bytes + 4, sizeof middle);
    memcpy(&last, encoding->bytes + 12, MAX_INSN_BYTES - 12);
    uint32_t word = encoding_word(encoding);
    return middle || last ? (uint32_t)hash_mix(hash_mix(middle) ^ (uint64_t)last << 32 ^ word)
                          : word;
}
