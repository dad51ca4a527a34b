/* The Decode flag's record of an instruction: one line, or on x86-64 a field to a line. */
#pragma once
#include "functrace/isa/x86_64/x86_64.h"

typedef struct DecodedRecord {
    Isa isa;
    uint32_t word;    /* of AArch64 and RISC-V */
    X86Fields fields; /* of x86-64 */
    bool is_partial;  /* more lines follow */
} DecodedRecord;

/* Takes what follows "Decoded ". False if it is of no ISA that tao knows. */
bool decoded_record_start(DecodedRecord *record, const char *message);

/* Takes any line while the record is partial. */
void decoded_record_continue(DecodedRecord *record, const char *line);

/* `length` is as for x86_64_rebuild. False if the fields make no instruction. */
bool decoded_record_encoding(const DecodedRecord *record, unsigned length, Encoding *encoding);
