#include "cli/help.h"

#include <string.h>

enum { OPTION_COLUMN = 26, LINE_WIDTH = 100 };

bool help_table_ends(const void *entry) {
    return ((const struct arg_hdr *)entry)->flag & ARG_TERMINATOR;
}

OptionText help_option_text(const struct arg_hdr *option) {
    char letter[8] = "", word[64] = "";
    if (option->shortopts)
        snprintf(letter, sizeof letter, "-%c%s", option->shortopts[0],
                 option->longopts ? ", " : "");
    if (option->longopts)
        snprintf(word, sizeof word, "--%s", option->longopts);
    bool named = *letter || *word, valued = option->datatype && *option->datatype;
    OptionText result;
    snprintf(result.text, sizeof result.text, "%s%s%s%s", letter, word, named && valued ? " " : "",
             valued ? option->datatype : "");
    return result;
}

static void print_option(const struct arg_hdr *option) {
    int column = printf("  %s", help_option_text(option).text);
    if (column + 2 > OPTION_COLUMN)
        column = LINE_WIDTH;
    for (const char *word = option->glossary; *word; word += strspn(word, " \n")) {
        int length = (int)strcspn(word, " \n");
        if (column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", column < OPTION_COLUMN ? OPTION_COLUMN - column : 1, "", length,
                         word);
        word += length;
    }
    putchar('\n');
}

void help_print(const Command *command, void **table) {
    printf("Usage: tao %s %s\n\n%s\n\n", command->name, command->usage, command->summary);
    for (; !help_table_ends(*table); table++)
        if (((const struct arg_hdr *)*table)->glossary)
            print_option(*table);
    printf("\nExample:\n  %s\n", command->example);
}
