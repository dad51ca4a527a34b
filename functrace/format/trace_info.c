#include "functrace/format/trace_info.h"

#include "base/util.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SYMBOLS = 1 << 22 };

static bool add_number(Buffer *part, uint64_t value, Error *error) {
    uint8_t bytes[VARINT_MAX_BYTES];
    return buffer_append(part, bytes, (size_t)(put_varint(bytes, value) - bytes), error);
}

static bool add_text(Buffer *part, const char *text, Error *error) {
    return buffer_append(part, text, text ? strlen(text) + 1 : 1, error);
}

static const char *get_text(Cursor *part) {
    const char *text = (const char *)part->at;
    while (get_byte(part))
        continue;
    return text;
}

bool info_encode(const TraceInfo *info, Buffer *part, Error *error) {
    return add_number(part, info->labels, error) && add_number(part, info->first_fetch, error) &&
           add_text(part, info->source, error) && add_text(part, info->teacher, error) &&
           add_text(part, info->design, error) && add_number(part, info->isa, error) &&
           add_number(part, info->lacks, error);
}

bool info_decode(Cursor part, TraceInfo *info, Error *error) {
    info->labels = (unsigned)get_varint(&part) & ALL_LABELS;
    info->first_fetch = get_varint(&part);
    info->ending.warnings = "";
    info->source = get_text(&part);
    info->teacher = get_text(&part);
    info->design = get_text(&part);
    uint64_t isa = info->version > 1 ? get_varint(&part) : ISA_AARCH64;
    info->lacks = info->version > 1 ? (unsigned)get_varint(&part) : 0;
    if (isa >= ISA_COUNT)
        return FAIL(error, "its ISA is one that this tao does not know");
    info->isa = (Isa)isa;
    return !part.overrun || FAIL(error, "corrupt: the description ends early");
}

bool ending_encode(const TraceEnding *ending, Buffer *part, Error *error) {
    const uint64_t numbers[] = {ending->exited, (unsigned)ending->exit_status,
                                (unsigned)ending->exit_signal, ending->region_first,
                                ending->region_end};
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (!add_number(part, numbers[i], error))
            return false;
    return add_text(part, ending->warnings, error);
}

bool ending_decode(Cursor part, TraceEnding *ending, Error *error) {
    if (part.at == part.end)
        return true;
    TraceEnding read;
    read.exited = get_varint(&part);
    read.exit_status = (int)get_varint(&part);
    read.exit_signal = (int)get_varint(&part);
    read.region_first = get_varint(&part);
    read.region_end = get_varint(&part);
    read.warnings = get_text(&part);
    if (part.overrun || read.region_first > read.region_end)
        return FAIL(error, "corrupt: the ending is cut short or impossible");
    *ending = read;
    return true;
}

void trace_say_warnings(const TraceEnding *ending, const Notes *notes) {
    for (const char *line = ending->warnings; line && *line;) {
        size_t length = strcspn(line, "\n");
        if (length)
            note(notes, "%.*s", (int)length, line);
        line += length + (line[length] != 0);
    }
}

static int by_address(const void *left, const void *right) {
    const Symbol *a = left;
    const Symbol *b = right;
    return (a->address > b->address) - (a->address < b->address);
}

bool symbols_encode(const Symbol *symbols, size_t count, Buffer *part, Error *error) {
    if (count > MAX_SYMBOLS)
        return FAIL(error, "more than %d symbols, which is the limit", MAX_SYMBOLS);
    Symbol *sorted = allocate(count, sizeof *sorted, error);
    if (!sorted)
        return false;
    if (count)
        memcpy(sorted, symbols, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, by_address);
    bool ok = add_number(part, count, error);
    Symbol previous = {.file = ""};
    for (size_t i = 0; ok && i < count; previous = sorted[i++]) {
        Symbol *symbol = &sorted[i];
        symbol->file = symbol->file ? symbol->file : "";
        bool new_file = strcmp(symbol->file, previous.file) != 0;
        ok = add_number(part, symbol->address - previous.address, error) &&
             add_number(part, symbol->size, error) && add_text(part, symbol->name, error) &&
             add_number(part, new_file, error) &&
             (!new_file || add_text(part, symbol->file, error));
    }
    free(sorted);
    return ok;
}

bool symbols_decode(Cursor part, Symbol **symbols, size_t *count, Error *error) {
    uint64_t stated = get_varint(&part);
    if (stated > MAX_SYMBOLS || stated > (size_t)(part.end - part.at) / 4)
        return FAIL(error, "corrupt: an impossible number of symbols");
    *symbols = allocate(stated, sizeof **symbols, error);
    if (!*symbols)
        return false;
    Symbol symbol = {.file = ""};
    for (size_t i = 0; i < stated; i++) {
        symbol.address += get_varint(&part);
        symbol.size = get_varint(&part);
        symbol.name = get_text(&part);
        if (get_varint(&part))
            symbol.file = get_text(&part);
        (*symbols)[i] = symbol;
    }
    if (part.overrun)
        return FAIL(error, "corrupt: the symbols end early");
    *count = stated;
    return true;
}
