#include "functrace/disassemble.h"

#include "functrace/decode.h"

#include <capstone/capstone.h>
#include <pthread.h>
#include <stdio.h>

static bool ask_capstone(uint64_t pc, uint32_t insn, Assembly *assembly) {
    csh handle = 0;
    /* 1 is AArch64 in every Capstone, but its name changes in version 6. */
    if (cs_open((cs_arch)1, CS_MODE_LITTLE_ENDIAN, &handle) != CS_ERR_OK)
        return false;
    const uint8_t bytes[4] = {insn & 255, insn >> 8 & 255, insn >> 16 & 255, insn >> 24};
    cs_insn *found = NULL;
    size_t count = cs_disasm(handle, bytes, sizeof bytes, pc, 1, &found);
    if (count) {
        snprintf(assembly->text, sizeof assembly->text, "%.15s%s%.79s", found->mnemonic,
                 found->op_str[0] ? " " : "", found->op_str);
        cs_free(found, count);
    }
    cs_close(&handle);
    return count != 0;
}

Assembly disassemble(uint64_t pc, uint32_t insn) {
    /* Capstone fills its global tables on first use, without a lock. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    Assembly assembly;
    pthread_mutex_lock(&lock);
    bool known = ask_capstone(pc, insn, &assembly);
    pthread_mutex_unlock(&lock);
    if (!known)
        snprintf(assembly.text, sizeof assembly.text, ".inst 0x%08x // %s", insn,
                 opcode_name(decode(insn).opcode));
    return assembly;
}
