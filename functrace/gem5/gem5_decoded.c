#include "functrace/gem5/gem5_decoded.h"

#include "functrace/gem5/gem5_line.h"

/* gem5 prints its decoder's state above the 32 bits of an encoding. */
enum { AARCH64_BIT = 34, RISCV_WIDTH_SHIFT = 62, RISCV_WIDTH_64 = 1 };

bool decoded_record_start(DecodedRecord *record, const char *message) {
    if (!scan_past(&message, "instruction:"))
        return false;
    message += strspn(message, " ");
    uint64_t value;
    if (!scan_hexadecimal(&message, &value)) {
        *record = (DecodedRecord){.isa = ISA_X86_64, .is_partial = true};
        return !*message;
    }
    bool is_riscv = value >> RISCV_WIDTH_SHIFT == RISCV_WIDTH_64;
    *record = (DecodedRecord){.isa = is_riscv ? ISA_RISCV64 : ISA_AARCH64, .word = (uint32_t)value};
    return is_riscv || value >> AARCH64_BIT & 1;
}

static uint8_t opcode_map(const char *name) {
    if (scan_text(&name, "three byte 0f3"))
        return *name == '8' ? X86_MAP_0F38 : X86_MAP_0F3A;
    if (scan_text(&name, "two byte"))
        return X86_MAP_0F;
    return scan_text(&name, "one byte") ? X86_ONE_BYTE : UINT8_MAX;
}

void decoded_record_continue(DecodedRecord *record, const char *line) {
    X86Fields *fields = &record->fields;
    const char *name = line + strspn(line, "\t ");
    const char *at = strchr(name, '=');
    uint64_t value;
    if (!at || !scan_text(&at, "= "))
        return;
    if (scan_text(&name, "type "))
        fields->map = opcode_map(at);
    else if (!scan_hexadecimal(&at, &value))
        return;
    else if (scan_text(&name, "leg "))
        fields->legacy = (uint8_t)value;
    else if (scan_text(&name, "rex "))
        fields->rex = (uint8_t)value;
    else if (scan_text(&name, "vex/xop "))
        fields->vex = (uint8_t)value;
    else if (scan_text(&name, "op "))
        fields->opcode = (uint8_t)value;
    else if (scan_text(&name, "modRM "))
        fields->modrm = (uint8_t)value;
    else if (scan_text(&name, "sib "))
        fields->sib = (uint8_t)value;
    else if (scan_text(&name, "immediate "))
        fields->immediate = value;
    else if (scan_text(&name, "displacement "))
        fields->displacement = value;
    else if (scan_text(&name, "dispSize "))
        record->is_partial = false;
}

bool decoded_record_encoding(const DecodedRecord *record, unsigned length, Encoding *encoding) {
    if (record->isa == ISA_X86_64)
        return !record->is_partial && x86_64_rebuild(&record->fields, length, encoding);
    *encoding = encoding_of_number(record->isa, record->word);
    return true;
}
