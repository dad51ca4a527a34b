#include "base/util.h"
#include "functrace/import/csv.h"
#include "functrace/label_names.h"

enum { ROWS_AT_ONCE = 256, LONGEST_ROW = 192 };

static const char DIGITS[] = "0123456789abcdef";

/* Each of these writes a cell and a comma. printf would take ten times as long. */
static char *put_hexadecimal(char *at, uint64_t value) {
    *at++ = '0';
    *at++ = 'x';
    for (int shift = (63 - __builtin_clzll(value | 1)) & ~3; shift >= 0; shift -= 4)
        *at++ = DIGITS[value >> shift & 15];
    *at++ = ',';
    return at;
}

static char *put_decimal(char *at, uint64_t value) {
    char digits[20];
    int count = 0;
    do
        digits[count++] = (char)('0' + value % 10);
    while (value /= 10);
    while (count)
        *at++ = digits[--count];
    *at++ = ',';
    return at;
}

static char *put_access(char *at, uint64_t addr, uint32_t size) {
    if (size)
        at = put_hexadecimal(at, addr);
    else
        *at++ = ',';
    return put_decimal(at, size);
}

/* Empty where the source had no encodings. */
static char *put_encoding(char *at, const Site *site) {
    if (site->isa == ISA_AARCH64 || site->isa == ISA_RISCV64)
        return put_hexadecimal(at, site->insn);
    for (int i = 0; site->isa == ISA_X86_64 && i < site->encoding.length; i++) {
        *at++ = DIGITS[site->encoding.bytes[i] >> 4];
        *at++ = DIGITS[site->encoding.bytes[i] & 15];
    }
    *at++ = ',';
    return at;
}

static bool has_second_accesses(const TraceInfo *info) {
    return info->isa == ISA_X86_64 || info->lacks & LACKS_ENCODINGS;
}

static char *put_row(char *at, const Row *row, const TraceInfo *info) {
    at = put_encoding(put_hexadecimal(at, row->site->pc), row->site);
    at = put_access(at, row->addr, row->size);
    return has_second_accesses(info) ? put_access(at, row->addr2, row->size2) : at;
}

static char *put_label(char *at, const Label *label, const TraceInfo *info) {
    if (info->labels & LABEL_TIMING) {
        at = put_decimal(at, info->first_fetch + label->fetch);
        at = put_decimal(at, info->first_fetch + label->retire);
    }
    uint8_t events[LABEL_KINDS] = {
        0, label->mispredict, label->dlevel, label->ilevel, label->tlb_miss, label->l3_miss};
    for (int kind = 1; kind < LABEL_KINDS; kind++)
        if (info->labels >> kind & 1)
            at = put_decimal(at, events[kind]);
    return at;
}

static void print_header(const TraceInfo *info, unsigned labels, FILE *file) {
    fprintf(file, "pc,insn,addr,size%s", has_second_accesses(info) ? ",addr2,size2" : "");
    for (int kind = 0; kind < LABEL_KINDS; kind++)
        if (labels >> kind & 1)
            fprintf(file, ",%s", kind ? label_names[kind] : "fetch,retire");
    fputc('\n', file);
}

bool csv_export(TraceReader *reader, uint64_t count, FILE *file, Error *error) {
    const TraceInfo *info = trace_info(reader);
    Slice slice;
    if (!trace_next(reader, MIN(count, ROWS_AT_ONCE), &slice, error))
        return false;
    print_header(info, slice.labels ? info->labels : 0, file);
    while (slice.count && !ferror(file)) {
        char text[ROWS_AT_ONCE * LONGEST_ROW];
        char *at = text;
        for (size_t i = 0; i < slice.count; i++) {
            at = put_row(at, &slice.rows[i], info);
            if (slice.labels)
                at = put_label(at, &slice.labels[i], info);
            at[-1] = '\n';
        }
        fwrite(text, 1, (size_t)(at - text), file);
        count -= slice.count;
        if (!trace_next(reader, MIN(count, ROWS_AT_ONCE), &slice, error))
            return false;
    }
    return true;
}
