#include "base/json.h"

#include "base/utf8.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Escapes '<' so that the text can sit in a web page, and reads stray bytes as Latin-1. */
static void write_quoted(FILE *file, const char *text) {
    fputc('"', file);
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        int length = utf8_sequence_length(c);
        if (length)
            fwrite(c, 1, (size_t)length, file);
        else if (*c == '"' || *c == '\\')
            fprintf(file, "\\%c", *c);
        else if (*c < ' ' || *c >= 127 || *c == '<')
            fprintf(file, "\\u%04x", *c);
        else
            fputc(*c, file);
        c += length ? length : 1;
    }
    fputc('"', file);
}

static void new_line(const Json *json) {
    fprintf(json->file, "\n%*s", 2 * json->depth, "");
}

static void begin_value(Json *json, const char *key) {
    if (json->depth > 0) {
        if (json->needs_comma)
            fputc(',', json->file);
        new_line(json);
    }
    if (key) {
        write_quoted(json->file, key);
        fputs(": ", json->file);
    }
    json->needs_comma = true;
}

static void begin_group(Json *json, const char *key, char bracket) {
    begin_value(json, key);
    fputc(bracket, json->file);
    json->depth++;
    json->needs_comma = false;
}

static void end_group(Json *json, char bracket) {
    json->depth--;
    if (json->needs_comma)
        new_line(json);
    fputc(bracket, json->file);
    json->needs_comma = true;
    if (json->depth == 0)
        fputc('\n', json->file);
}

void json_begin_object(Json *json, const char *key) {
    begin_group(json, key, '{');
}

void json_end_object(Json *json) {
    end_group(json, '}');
}

void json_begin_array(Json *json, const char *key) {
    begin_group(json, key, '[');
}

void json_end_array(Json *json) {
    end_group(json, ']');
}

void json_string(Json *json, const char *key, const char *value) {
    begin_value(json, key);
    if (value)
        write_quoted(json->file, value);
    else
        fputs("null", json->file);
}

void json_integer(Json *json, const char *key, int64_t value) {
    begin_value(json, key);
    fprintf(json->file, "%" PRId64, value);
}

void json_real(Json *json, const char *key, double value) {
    char text[32] = "null";
    if (isfinite(value))
        snprintf(text, sizeof text, "%.12g", value);
    char *comma = strchr(text, ','); /* from the locale of a program that embeds the library */
    if (comma)
        *comma = '.';
    begin_value(json, key);
    fputs(text, json->file);
}

void json_bool(Json *json, const char *key, bool value) {
    begin_value(json, key);
    fputs(value ? "true" : "false", json->file);
}
