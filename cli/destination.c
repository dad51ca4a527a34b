#include "cli/destination.h"

#include "base/output.h"
#include "base/paths.h"
#include "base/util.h"

#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

bool destination_is_stdout(const char *path) {
    return path && strcmp(path, "-") == 0;
}

bool destination_spares(const char *path, const char *const *inputs, size_t count, Error *error) {
    for (size_t i = 0; i < count; i++)
        if (inputs[i] && !path_spares_input(path, inputs[i], error))
            return false;
    return true;
}

bool destination_writable(const char *path, Error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode))
        return true; /* opening it and closing it would end its reader */
    Output *trial = output_open(path, error);
    bool writable = trial != NULL;
    output_abandon(trial);
    return writable;
}

bool destination_takes_binary(const char *path, Error *error) {
    return !destination_is_stdout(path) || !isatty(STDOUT_FILENO) ||
           FAIL(error, "the output is binary; give -o a file, or pipe it");
}

bool destination_takes_report(const char *path, Error *error) {
    static const char *const others[] = {".csv", ".eps", ".jpeg", ".jpg", ".json", ".pdf", ".png"};
    const char *suffix = path ? strrchr(path, '.') : NULL;
    for (size_t i = 0; suffix && i < COUNT_OF(others); i++)
        if (strcasecmp(suffix, others[i]) == 0)
            return FAIL(error, "--report writes .html or .svg, not %s", suffix);
    return true;
}

/* Returns the file's own name, or NULL if its folder does not exist. */
static const char *locate(const char *path, struct stat *folder) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    Path dot;
    Error unused;
    bool found =
        path_format(&dot, &unused, "%.*s.", (int)(name - path), path) && !stat(dot.text, folder);
    return found ? name : NULL;
}

bool destinations_coincide(const char *first, const char *second) {
    if (!first || !second)
        return false;
    struct stat folders[2];
    const char *names[] = {locate(first, &folders[0]), locate(second, &folders[1])};
    return path_same_file(first, second) ||
           (names[0] && names[1] && strcmp(names[0], names[1]) == 0 &&
            folders[0].st_dev == folders[1].st_dev && folders[0].st_ino == folders[1].st_ino);
}

FILE *destination_summary_file(const char *path) {
    return destination_is_stdout(path) ? stderr : stdout;
}
