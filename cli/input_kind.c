#include "cli/input_kind.h"

#include "base/decompress.h"
#include "base/text.h"
#include "base/util.h"
#include "cli/command.h"
#include "functrace/gem5/gem5_line.h"
#include "functrace/import/formats.h"
#include "uarch/design/design_file.h"
#include "uarch/design/gem5_config.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { SAMPLE_BYTES = 4096 };

static bool has_suffix(const char *path, const char *suffix) {
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, suffix);
}

/* Dropping NULs makes UTF-16 and UTF-32 plain enough to search. */
static bool has_csv_header(const char *start, size_t size) {
    char text[SAMPLE_BYTES + 1];
    size_t length = 0;
    for (size_t i = 0; i < size; i++)
        if (start[i])
            text[length++] = start[i];
    text[length] = 0;
    char *rest;
    for (char *line = strtok_r(text, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest))
        if (*line != '#' && strcasestr(line, "insn") && strcasestr(line, "addr"))
            return true;
    return false;
}

/* The contents decide. Those of a damaged file may not, and then its name picks the message. */
static InputKind kind_of(const char *path, const char *start, size_t size) {
    if (size >= 4 && !memcmp(start, "\x89HDF", 4))
        return INPUT_MODEL;
    if (unread_packing_of((const uint8_t *)start, size) ||
        rows_binary_format(start, size) != ROWS_DETECT || log_recognise(start, size) ||
        has_csv_header(start, size) || has_suffix(path, ".trace") || has_suffix(path, ".csv"))
        return INPUT_ROWS;
    return has_suffix(path, ".h5") ? INPUT_MODEL : INPUT_DESIGN;
}

bool input_open(const char *path, Stream **stream, InputKind *kind, Error *error) {
    struct stat status;
    *stream = NULL;
    *kind = kind_of(path, "", 0);
    if (strcmp(path, "-") != 0 && (stat(path, &status) != 0 || S_ISDIR(status.st_mode)) &&
        *kind == INPUT_DESIGN)
        return true;
    const char *start;
    size_t size;
    *stream = stream_open(path, error);
    if (*stream && stream_peek(*stream, SAMPLE_BYTES, &start, &size, error)) {
        *kind = kind_of(path, start, MIN(size, SAMPLE_BYTES));
        return true;
    }
    stream_close(*stream);
    return false;
}

bool input_load_design(const char *path, Stream *stream, Design *design, Error *error) {
    if (!stream || stream_progress(stream) >= 0)
        return design_load(path, design, &command_notes, error);
    /* A pipe cannot be opened a second time. */
    char *text = text_read_stream(stream, GEM5_CONFIG_MAX_BYTES, error);
    const char *name = stream_name(stream);
    bool ok = text && (gem5_config_recognise(text)
                           ? gem5_config_read(text, name, design, &command_notes, error)
                           : design_parse(text, name, design, error));
    free(text);
    return ok;
}
