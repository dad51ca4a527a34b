/* What `import` and `align` share: the output, and what is recorded with the labels. */
#pragma once
#include "cli/command.h"
#include "functrace/import/import.h"

typedef struct LabelOptions {
    struct arg_str *output, *uarch, *teacher;
} LabelOptions;

LabelOptions label_options(void);

/* Refuses an output that would replace `input`, or go to a terminal. */
bool label_output_allowed(const LabelOptions *options, const char *input, Error *error);

/* The design of --uarch as YAML for free(), or NULL without that option. */
bool label_design(const LabelOptions *options, char **yaml, Error *error);

/* `yaml` is from label_design. The format is left to be detected. */
ImportOptions label_import_options(const LabelOptions *options, const char *yaml);
