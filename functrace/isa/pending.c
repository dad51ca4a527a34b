/* Stands in for tables that are not written yet: every instruction is unknown. */
#include "functrace/isa/isa.h"

static unsigned length(const uint8_t *bytes, size_t available) {
    (void)bytes;
    return (unsigned)(available < MAX_INSN_BYTES ? available : MAX_INSN_BYTES);
}
static Decoded unknown(const Encoding *encoding) {
    (void)encoding;
    return (Decoded){0};
}
static int split(const Encoding *encoding, const Decoded *decoded, Gem5Version version,
                 Microop microops[MAX_MICROOPS]) {
    (void)encoding;
    return isa_aarch64.microops(&(Encoding){.length = 4}, decoded, version, microops);
}
static uint32_t size(const Encoding *encoding) {
    (void)encoding;
    return 8;
}
static Addressing addressing(const Encoding *encoding) {
    (void)encoding;
    return (Addressing){NO_BASE_OFFSET, 0};
}
static Assembly assembly(uint64_t pc, const Encoding *encoding) {
    (void)pc, (void)encoding;
    return (Assembly){"unknown"};
}
static const char *name(uint16_t opcode) {
    (void)opcode;
    return "unknown";
}

const IsaTable isa_generic = {"generic", length, unknown, split, size, addressing, assembly, name};

#if !__has_include("functrace/isa/riscv64/table.c")
__attribute__((weak))
const IsaTable isa_riscv64 = {"riscv64", length, unknown, split, size, addressing, assembly, name};
#endif
