/* The man page and bash completion, written to standard output from the commands' own tables. */
#pragma once
#include "cli/command.h"

/* `commands` ends in NULL. */
void manual_print_page(const Command *const *commands);
void manual_print_completion(const Command *const *commands);
