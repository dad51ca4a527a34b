#include "functrace/qemu/plugin/stand_ins.h"

#include "functrace/qemu/plugin/machine.h"

enum { MAX_STAND_INS = 4096 };

typedef struct StandIn {
    uint64_t pc;
    uint32_t marker, replacement;
} StandIn;

static StandIn stand_ins[MAX_STAND_INS];
static size_t count;

/* A caller that reads a file or a parameter through gem5 gets nothing, and not rubbish. */
static bool has_result(unsigned function) {
    enum { RPNS = 0x07, SUM = 0x23, INIT_PARAM = 0x30, WRITE_FILE = 0x4f, READ_FILE = 0x50 };
    return function == RPNS || function == SUM || function == INIT_PARAM ||
           function == WRITE_FILE || function == READ_FILE;
}

bool stand_in_place(const Guest *guest, uint64_t pc, const Encoding *marker) {
    uint32_t word = encoding_word(marker);
    uint32_t replacement = has_result(word >> guest->marker_function_bit & 0xff)
                               ? guest->zero_result
                               : guest->no_operation;
    if (count == MAX_STAND_INS || !memory_patch_code(pc, &replacement, sizeof replacement))
        return false;
    stand_ins[count++] = (StandIn){pc, word, replacement};
    return true;
}

bool stand_in_restore(uint64_t pc, Encoding *encoding) {
    for (size_t i = count; i-- > 0;) {
        if (stand_ins[i].pc == pc && stand_ins[i].replacement == encoding_word(encoding)) {
            memcpy(encoding->bytes, &stand_ins[i].marker, sizeof stand_ins[i].marker);
            return true;
        }
    }
    return false;
}
