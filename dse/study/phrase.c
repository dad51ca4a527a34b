#include "dse/study/phrase.h"

#include "base/util.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void phrase_add(Phrase *phrase, const char *format, ...) {
    size_t room = sizeof phrase->text - phrase->length;
    va_list arguments;
    va_start(arguments, format);
    int added = vsnprintf(phrase->text + phrase->length, room, format, arguments);
    va_end(arguments);
    phrase->length += MIN((size_t)MAX(added, 0), room - 1);
}

bool key_is_notable(const Design *design, size_t key) {
    if (key >= BASIC_KEYS)
        return design_get(design, key) != KEY_UNSET;
    const char *name = design_key(key);
    if (strncmp(name, "core.", 5) != 0 && !strstr(name, "tlb."))
        return true;
    Design usual = design_default();
    return design_get(design, key) != design_get(&usual, key);
}

Phrase phrase_of_design(const Design *design) {
    Phrase phrase = {0};
    for (size_t key = 0; key < design_key_count(); key++)
        if (key_is_notable(design, key))
            phrase_add(&phrase, "%s%s=%s", phrase.length ? ", " : "", design_key(key),
                       design_format_value(key, design_get(design, key)).text);
    return phrase;
}

Phrase phrase_of_counted(const TraceInfo *info, const EngineResult *result) {
    Phrase phrase = {0};
    phrase_add(&phrase, "%s", isa_table(info->isa)->name);
    if (result->first || result->marked)
        phrase_add(&phrase, ", from instruction %s%s", format_count(result->first).text,
                   result->marked ? " as its markers ask" : "");
    if (info->ending.exited && info->ending.exit_signal)
        phrase_add(&phrase, "; the program was ended by signal %d", info->ending.exit_signal);
    else if (info->ending.exited)
        phrase_add(&phrase, "; the program exited with status %d", info->ending.exit_status);
    return phrase;
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

Phrase phrase_of_path(const char *path, size_t most) {
    size_t length = strlen(path);
    const char *tail = path + length - MIN(length, most);
    while (tail > path && continues_character(*tail))
        tail++;
    Phrase phrase = {0};
    phrase_add(&phrase, "%s%s", tail > path ? "..." : "", tail);
    return phrase;
}

Phrase phrase_of_trace_name(const char *path, size_t most) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *suffix = strrchr(name, '.');
    size_t length =
        suffix && strcmp(suffix, ".trace") == 0 ? (size_t)(suffix - name) : strlen(name);
    size_t kept = MIN(length, most);
    while (kept && continues_character(name[kept]))
        kept--;
    Phrase phrase = {0};
    phrase_add(&phrase, "%.*s%s", (int)kept, name, length > kept ? "..." : "");
    return phrase;
}
