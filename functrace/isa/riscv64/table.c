#include "functrace/isa/riscv64/disassemble.h"
#include "functrace/isa/riscv64/instruction.h"
#include "functrace/isa/riscv64/microops.h"

static unsigned length(const uint8_t *bytes, size_t available) {
    unsigned needed = available && (bytes[0] & 3) == 3 ? 4 : 2;
    return available >= needed ? needed : 0;
}

static const char *name_of(uint16_t opcode) {
    unsigned form = opcode - (unsigned)OPCODE_FIRST_RISCV64;
    return riscv_forms[form < RISCV_FORM_COUNT ? form : RISCV_unknown].name;
}

const IsaTable isa_riscv64 = {.name = "riscv64",
                              .alignment_shift = 1,
                              .bytes_per_microop = 4,
                              .architectural_registers = {33, 32, 40, 0},
                              .length = length,
                              .decode = riscv_decode,
                              .microops = riscv_split,
                              .access_size = riscv_access_size,
                              .addressing = riscv_addressing,
                              .disassemble = riscv_disassemble,
                              .opcode_name = name_of};
