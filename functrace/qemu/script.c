#include "functrace/qemu/script.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#define BLANKS " \t"

/* Ends the word at `*place`, and moves to the next. */
static size_t take_word(char *line, size_t *place) {
    size_t start = *place, end = start + strcspn(line + start, BLANKS);
    *place = end + strspn(line + end, BLANKS);
    line[end] = '\0';
    return start;
}

static bool split_for_env(Interpreter *interpreter, size_t place) {
    char *line = interpreter->line;
    if (strncmp(line + place, "-S", 2) == 0)
        place += 2 + strspn(line + place + 2, BLANKS);
    if (strpbrk(line + place, "'\"\\$"))
        return false;
    while (line[place] && interpreter->count < SCRIPT_MAX_WORDS)
        interpreter->words[interpreter->count++] = take_word(line, &place);
    const char *program = interpreter_word(interpreter, 0);
    return interpreter->count && !line[place] && *program != '-' && !strchr(program, '=');
}

bool script_read(const char *path, Interpreter *interpreter, Error *error) {
    *interpreter = (Interpreter){0};
    char *line = interpreter->line;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    ssize_t got = file < 0 ? 0 : pread(file, line, sizeof interpreter->line - 1, 0);
    if (file >= 0)
        close(file);
    if (got < 2 || strncmp(line, "#!", 2) != 0)
        return true;
    size_t end = strcspn(line, "\r\n");
    bool whole = end < sizeof interpreter->line - 1;
    while (strchr(BLANKS, line[end - 1]))
        end--;
    line[end] = '\0';
    size_t place = 2 + strspn(line + 2, BLANKS), program = take_word(line, &place);
    if (strcmp(basename(line + program), "env") == 0) {
        whole = whole && split_for_env(interpreter, place);
    } else {
        /* Linux gives it the rest of the line as one argument. */
        interpreter->words[interpreter->count++] = program;
        if (line[place])
            interpreter->words[interpreter->count++] = place;
    }
    return (whole && line[program]) ||
           FAIL(error,
                "%s: line 1: tao cannot tell what runs this script: trace its interpreter, with "
                "the script as an argument",
                path);
}
