/* Text made from the commands' option tables. */
#pragma once
#include "cli/command.h"

typedef struct OptionText {
    char text[128];
} OptionText;

bool help_table_ends(const void *entry);

/* "-o, --output FILE", "--json" or "TRACE". */
OptionText help_option_text(const struct arg_hdr *option);

/* `tao NAME --help`. */
void help_print(const Command *command, void **table);
