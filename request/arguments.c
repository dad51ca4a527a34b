#include "request/arguments.h"

#include "base/number.h"
#include "base/threads.h"
#include "dse/study/phrase.h"

#include <string.h>
#include <strings.h>

static bool take(Argument *argument, const char *name) {
    bool matches = strcmp(argument->name, name) == 0;
    argument->read |= matches;
    return matches;
}

const char *arguments_text(ArgumentList *arguments, const char *name) {
    const char *text = NULL;
    for (size_t i = 0; i < arguments->count; i++)
        if (take(&arguments->items[i], name))
            text = arguments->items[i].value;
    return text;
}

bool arguments_list(ArgumentList *arguments, const char *name, const char **values, size_t most,
                    size_t *count, Error *error) {
    *count = 0;
    for (size_t i = 0; i < arguments->count; i++) {
        if (!take(&arguments->items[i], name))
            continue;
        if (*count == most)
            return FAIL(error, "%s is given more than %zu times", name, most);
        values[(*count)++] = arguments->items[i].value;
    }
    return true;
}

bool arguments_count(ArgumentList *arguments, const char *name, uint64_t *count, Error *error) {
    const char *text = arguments_text(arguments, name);
    if (!text || parse_count(text, count, error))
        return true;
    error_prefix(error, "--%s", name);
    return false;
}

bool arguments_positive_count(ArgumentList *arguments, const char *name, uint64_t *count,
                              Error *error) {
    return arguments_count(arguments, name, count, error) &&
           (!arguments_text(arguments, name) || *count ||
            FAIL(error, "--%s must be at least 1", name));
}

bool arguments_choice(ArgumentList *arguments, const char *name, const char *words, int *place,
                      Error *error) {
    const char *given = arguments_text(arguments, name);
    if (!given)
        return true;
    Phrase choices = {0};
    const char *word = words;
    for (int i = 0; *word; i++) {
        size_t length = strcspn(word, "|");
        if (strlen(given) == length && strncasecmp(given, word, length) == 0) {
            *place = i;
            return true;
        }
        const char *joint = word[length] ? ", " : " or ";
        phrase_add(&choices, "%s%.*s", i ? joint : "", (int)length, word);
        word += length + (word[length] != '\0');
    }
    return FAIL(error, "--%s: '%.80s' is not known; it is %s", name, given, choices.text);
}

bool arguments_isa(ArgumentList *arguments, const char *name, const Isa **isa, Error *error) {
    static const Isa each[] = {ISA_AARCH64, ISA_X86_64, ISA_RISCV64};
    const char *text = arguments_text(arguments, name);
    Isa named;
    int unused;
    *isa = text && isa_from_name(text, &named) ? &each[named] : NULL;
    return *isa || arguments_choice(arguments, name, ISA_WORDS, &unused, error);
}

bool arguments_threads(ArgumentList *arguments, const char *name, int *threads, Error *error) {
    uint64_t count = (uint64_t)threads_available();
    if (!arguments_count(arguments, name, &count, error))
        return false;
    if (count < 1 || count > MAX_THREADS)
        return FAIL(error, "--%s must be from 1 to %d", name, MAX_THREADS);
    *threads = (int)count;
    return true;
}

bool arguments_all_read(const ArgumentList *arguments, Error *error) {
    for (size_t i = 0; i < arguments->count; i++)
        if (!arguments->items[i].read)
            return FAIL(error, "'%.80s' is not an option of this call", arguments->items[i].name);
    return true;
}
