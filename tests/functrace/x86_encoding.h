#pragma once
#include "functrace/isa/isa.h"

#include <ctype.h>
#include <stdlib.h>

/* "ff5310", or "ff 53 10" as objdump has it. */
static inline Encoding encoding_of_hex(const char *hex) {
    Encoding encoding = {0};
    for (; isxdigit((unsigned char)*hex) && encoding.length < MAX_INSN_BYTES; hex += *hex == ' ') {
        const char pair[] = {hex[0], hex[1], '\0'};
        encoding.bytes[encoding.length++] = (uint8_t)strtoul(pair, NULL, 16);
        hex += 2;
    }
    return encoding;
}
