/* Streams JSON to a file. `key` is NULL for the top value and inside arrays. */
#pragma once
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct Json {
    FILE *file;
    int depth;
    bool needs_comma;
} Json;

void json_begin_object(Json *json, const char *key);
void json_end_object(Json *json);
void json_begin_array(Json *json, const char *key);
void json_end_array(Json *json);
void json_string(Json *json, const char *key, const char *value); /* NULL gives null */
void json_integer(Json *json, const char *key, int64_t value);
void json_real(Json *json, const char *key, double value); /* null unless finite */
void json_bool(Json *json, const char *key, bool value);
