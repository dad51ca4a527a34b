/* The lines of gem5's debug log: "TICK: OBJECT: MESSAGE". */
#pragma once
#include "base/stream.h"

#include <string.h>

typedef struct LogLine {
    uint64_t tick; /* 0 under FmtTicksOff */
    const char *object, *message;
    const char *end;
} LogLine;

/* False for other lines, such as the program's own output. Ends `object` in place. */
bool log_line_parse(Line *line, LogLine *parsed);

/* Whether the start of a text looks like a gem5 log. */
bool log_recognise(const char *text, size_t size);

/* The message of the Exec flags: an instruction or a micro-op that ran. */
typedef struct ExecLine {
    uint64_t pc, addr;
    uint64_t sequence; /* 0 without ExecFetchSeq */
    uint32_t micro_pc;
    bool has_addr, is_micro_op;
    const char *symbol; /* "name" or "name+offset"; not terminated */
    size_t symbol_length;
    const char *disassembly;
} ExecLine;

bool exec_line_parse(const LogLine *line, ExecLine *exec);

/* Each scan_ function steps over what it finds, and is false if that is not there. */
static inline bool scan_text(const char **at, const char *text) {
    size_t length = strlen(text);
    if (**at != *text || strncmp(*at, text, length) != 0)
        return false;
    *at += length;
    return true;
}

static inline bool scan_past(const char **at, const char *text) {
    const char *found = strstr(*at, text);
    if (found)
        *at = found + strlen(text);
    return found;
}

static inline bool scan_decimal(const char **at, uint64_t *value) {
    const char *start = *at;
    const char *digit = start;
    uint64_t sum = 0;
    for (; *digit >= '0' && *digit <= '9'; digit++)
        sum = sum * 10 + (uint64_t)(*digit - '0');
    *value = sum;
    *at = digit;
    return digit > start && digit - start < 20;
}

/* With or without 0x. Keeps the low 64 bits. */
static inline bool scan_hexadecimal(const char **at, uint64_t *value) {
    scan_text(at, "0x");
    const char *start = *at;
    const char *digit = start;
    uint64_t sum = 0;
    for (; (*digit >= '0' && *digit <= '9') || (*digit >= 'a' && *digit <= 'f'); digit++)
        sum = sum << 4 | (uint64_t)((*digit & 15) + 9 * (*digit >> 6));
    *value = sum;
    *at = digit;
    return digit > start;
}
