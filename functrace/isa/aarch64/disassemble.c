#include "functrace/isa/aarch64/disassemble.h"

#include "base/dynamic.h"
#include "base/util.h"
#include "functrace/isa/aarch64/decode.h"

#include <capstone/capstone.h>
#include <pthread.h>
#include <stdio.h>

static struct {
    __typeof__(cs_open) *open;
    __typeof__(cs_disasm) *disasm;
    __typeof__(cs_free) *free;
    __typeof__(cs_close) *close;
    bool tried, loaded;
} capstone;

static bool capstone_loaded(void) {
    const DynamicSymbol symbols[] = {{"cs_open", &capstone.open},
                                     {"cs_disasm", &capstone.disasm},
                                     {"cs_free", &capstone.free},
                                     {"cs_close", &capstone.close}};
    Error ignored; /* the fallback text still names the opcode */
    if (!capstone.tried)
        capstone.loaded = dynamic_load(CAPSTONE_SONAME, symbols, COUNT_OF(symbols), &ignored);
    capstone.tried = true;
    return capstone.loaded;
}

static bool ask_capstone(uint64_t pc, uint32_t insn, Assembly *assembly) {
    csh handle = 0;
    /* 1 is AArch64 in every Capstone, but its name changes in version 6. */
    if (capstone.open((cs_arch)1, CS_MODE_LITTLE_ENDIAN, &handle) != CS_ERR_OK)
        return false;
    const uint8_t bytes[4] = {insn & 255, insn >> 8 & 255, insn >> 16 & 255, insn >> 24};
    cs_insn *found = NULL;
    size_t count = capstone.disasm(handle, bytes, sizeof bytes, pc, 1, &found);
    if (count) {
        snprintf(assembly->text, sizeof assembly->text, "%.15s%s%.79s", found->mnemonic,
                 found->op_str[0] ? " " : "", found->op_str);
        capstone.free(found, count);
    }
    capstone.close(&handle);
    return count != 0;
}

Assembly disassemble(uint64_t pc, uint32_t insn) {
    /* Capstone fills its global tables on first use, without a lock. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    Assembly assembly;
    pthread_mutex_lock(&lock);
    bool known = capstone_loaded() && ask_capstone(pc, insn, &assembly);
    pthread_mutex_unlock(&lock);
    if (!known)
        snprintf(assembly.text, sizeof assembly.text, ".inst 0x%08x // %s", insn,
                 opcode_name(decode(insn).opcode));
    return assembly;
}
