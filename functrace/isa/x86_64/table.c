#include "functrace/isa/x86_64/opcodes.h"
#include "functrace/isa/x86_64/x86_64.h"

static const char *name_of_opcode(uint16_t opcode) {
    return x86_opcode(opcode)->name;
}

const IsaTable isa_x86_64 = {.name = "x86-64",
                             .alignment_shift = 0,
                             .bytes_per_microop = 2,
                             .architectural_registers = {38, 48, 0, 5},
                             .length = x86_64_length,
                             .decode = x86_64_decode,
                             .microops = x86_64_split,
                             .access_size = x86_64_access_size,
                             .addressing = x86_64_addressing,
                             .disassemble = x86_64_disassemble,
                             .opcode_name = name_of_opcode};
