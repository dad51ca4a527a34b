/* Numbers as people type them. A failure gives the cause; the caller adds the place. */
#pragma once
#include "base/error.h"

#include <stdint.h>

/* 100000, 100k, 5M, 1e9: powers of ten. */
bool parse_count(const char *text, uint64_t *count, Error *error);

/* 32768, 32K, 32kB, 32 KiB: powers of two, as in gem5. */
bool parse_size(const char *text, uint64_t *bytes, Error *error);

/* A finite decimal number. */
bool parse_real(const char *text, double *value, Error *error);

typedef struct ShortText {
    char text[32];
} ShortText;

ShortText format_size(uint64_t bytes);  /* 32KiB */
ShortText format_count(uint64_t count); /* 3,000,000 */
