/* Options as text, by their names on the command line. The program and the library both fill
 * these, so that one piece of code reads them. A failure here is a wrong call. */
#pragma once
#include "base/error.h"
#include "functrace/isa/isa.h"

#include <stdint.h>

typedef struct Argument {
    const char *name, *value;
    bool read;
} Argument;

typedef struct ArgumentList {
    Argument *items;
    size_t count;
} ArgumentList;

/* The last value given, or NULL. */
const char *arguments_text(ArgumentList *arguments, const char *name);

/* Every value given, in order. */
bool arguments_list(ArgumentList *arguments, const char *name, const char **values, size_t most,
                    size_t *count, Error *error);

/* Such as 100k or 5M. These leave their result alone if the option is absent. */
bool arguments_count(ArgumentList *arguments, const char *name, uint64_t *count, Error *error);
bool arguments_positive_count(ArgumentList *arguments, const char *name, uint64_t *count,
                              Error *error);

/* The place of the word given, in any case, among `words`: "a|b|c". */
bool arguments_choice(ArgumentList *arguments, const char *name, const char *words, int *place,
                      Error *error);

/* The ISA of a file that cannot say: NULL if the option is absent, and else it lasts for ever. */
bool arguments_isa(ArgumentList *arguments, const char *name, const Isa **isa, Error *error);

/* A number of threads, by default every core. */
bool arguments_threads(ArgumentList *arguments, const char *name, int *threads, Error *error);

/* Refuses an option that nothing has asked for. */
bool arguments_all_read(const ArgumentList *arguments, Error *error);
