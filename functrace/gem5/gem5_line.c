#include "functrace/gem5/gem5_line.h"

#include "base/util.h"

#include <ctype.h>
#include <stdlib.h>

/* Ends the word at "WORD: " and returns what follows, or NULL. */
static char *cut_word(char *word) {
    char *space = strchr(word, ' ');
    if (!space || space == word || space[-1] != ':')
        return NULL;
    space[-1] = 0;
    return space + 1;
}

bool log_line_parse(Line *line, LogLine *parsed) {
    const char *at = line->text;
    while (*at == ' ')
        at++;
    if (scan_decimal(&at, &parsed->tick) && !scan_text(&at, ": "))
        return false;
    char *object = line->text + (at - line->text);
    char *message = cut_word(object);
    if (message && isupper((unsigned char)*object) && !strchr(object, '.')) { /* FmtFlag */
        object = message;
        message = cut_word(object);
    }
    parsed->object = object;
    parsed->message = message;
    parsed->end = line->text + line->length;
    return message;
}

/* "TICK: OBJECT", where a flag's name may come between. YAML has "part: system.l2" too. */
static bool is_event(const char *line, const char *end) {
    const char *at = line;
    while (at < end && *at == ' ')
        at++;
    const char *digits = at;
    while (at < end && isdigit((unsigned char)*at))
        at++;
    size_t rest = (size_t)(end - at);
    return at > digits && rest && *at == ':' &&
           (memmem(at, rest, ": system.", strlen(": system.")) ||
            memmem(at, rest, ": board.", strlen(": board.")));
}

bool log_recognise(const char *text, size_t size) {
    static const char *const signs[] = {"O3PipeView:", "Decode: Decoded", " T0 : 0x",
                                        "gem5 Simulator System."};
    for (const char *line = text, *end; line < text + size; line = end + 1) {
        end = memchr(line, '\n', (size_t)(text + size - line));
        end = end ? end : text + size;
        if (is_event(line, end))
            return true;
        for (size_t i = 0; *line != '#' && i < COUNT_OF(signs); i++)
            if (memmem(line, (size_t)(end - line), signs[i], strlen(signs[i])))
                return true;
    }
    return false;
}

/* The fields that follow the disassembly and the result, each "NAME=VALUE". */
static void parse_fields(const char *from, const char *end, ExecLine *exec) {
    for (const char *at = from; (at = memchr(at, '=', (size_t)(end - at)));) {
        const char *name_end = at++;
        if (name_end - from >= 2 && !memcmp(name_end - 2, " A", 2))
            exec->has_addr = scan_hexadecimal(&at, &exec->addr);
        else if (name_end - from >= 8 && !memcmp(name_end - 8, "FetchSeq", 8))
            scan_decimal(&at, &exec->sequence);
    }
}

/* "A0 T0 : 0x400900 @name+4. 1 : disassembly : class :  D=0x0 A=0x7ff0  FetchSeq=5" */
bool exec_line_parse(const LogLine *line, ExecLine *exec) {
    const char *at = line->message;
    uint64_t number;
    *exec = (ExecLine){0};
    if (scan_text(&at, "A") && !(scan_decimal(&at, &number) && scan_text(&at, " ")))
        return false;
    if (scan_text(&at, "T") && !(scan_decimal(&at, &number) && scan_text(&at, " : ")))
        return false;
    if (!scan_text(&at, "0x") || !scan_hexadecimal(&at, &exec->pc))
        return false;
    const char *after_pc = at;
    if (!scan_past(&at, " : "))
        return false;
    const char *place_end = at - 3;
    exec->is_micro_op = place_end > after_pc && isdigit((unsigned char)place_end[-1]);
    const char *name_end = place_end - 3;
    if (exec->is_micro_op) {
        name_end = memrchr(after_pc, '.', (size_t)(place_end - after_pc));
        if (!name_end)
            return false;
        exec->micro_pc = (uint32_t)strtoul(name_end + 1, NULL, 10);
    }
    if (scan_text(&after_pc, " @") && name_end > after_pc) {
        exec->symbol = after_pc;
        exec->symbol_length = (size_t)(name_end - after_pc);
    }
    exec->disassembly = at;
    parse_fields(at, line->end, exec);
    return true;
}
