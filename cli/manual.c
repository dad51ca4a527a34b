#include "cli/manual.h"

#include "cli/help.h"

#include <string.h>

static const char page_start[] =
    ".TH TAO 1 \"\" \"tao " TAO_VERSION "\"\n"
    ".SH NAME\n"
    "tao \\- a learned CPU performance simulator\n"
    ".SH SYNOPSIS\n"
    ".B tao\n"
    ".I COMMAND\n"
    ".RI [ OPTION ...]\n"
    ".br\n"
    ".B tao\n"
    ".BR \\-\\-help \" | \" \\-\\-version \" | \" \\-\\-man\\-page \" | \" "
    "\\-\\-bash\\-completion\n"
    ".SH DESCRIPTION\n"
    "tao predicts the cycles, branch mispredictions and cache misses of an AArch64 program on an\n"
    "out-of-order CPU design, from a trace of the instructions that it ran.\n"
    ".PP\n"
    "Results go to standard output; progress and warnings go to standard error.\n"
    "Counts may be written as 100000, 100k, 5M or 1e9.\n"
    "An output file appears whole or not at all.\n"
    ".SH COMMANDS\n";

static const char page_end[] =
    ".SH EXIT STATUS\n"
    "0 for success, 1 for a bad input or a failure, and 2 for a wrong call.\n"
    ".SH ENVIRONMENT\n"
    ".TP\n"
    ".B XDG_DATA_HOME\n"
    "Your own models are kept in its folder tao, by default \\(ti/.local/share/tao.\n"
    ".TP\n"
    ".B TAO_KERNELS\n"
    "The widest vector instructions to use: plain, neon, avx2\\-fp32, avx2, avx\\-vnni,\n"
    "avx512, avx512\\-bf16 or avx512\\-vnni.\n"
    ".TP\n"
    ".B TAO_MPI\n"
    "If 0, each rank under mpirun or srun works alone.\n"
    ".TP\n"
    ".B QEMU_LD_PREFIX\n"
    "The default of \\-\\-sysroot.\n"
    ".TP\n"
    ".B TMPDIR\n"
    "The folder for temporary files.\n"
    ".SH SEE ALSO\n"
    "The pages installed in share/doc/tao.\n";

static void print_roff_line(const char *start, const char *text) {
    printf("%s\\&", start);
    for (; *text; text++) {
        if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '\'')
            fputs("\\(aq", stdout);
        else if (*text == '\n')
            fputs("\n\\&", stdout);
        else
            putchar(*text);
    }
    fputs("\\fR\n", stdout);
}

static void print_section(const Command *command, void **table) {
    printf(".SS tao %s\n.B tao %s\n", command->name, command->name);
    print_roff_line("", command->usage);
    print_roff_line(".PP\n", command->summary);
    for (; !help_table_ends(*table); table++) {
        const struct arg_hdr *option = *table;
        if (!option->glossary)
            continue;
        print_roff_line(".TP\n\\fB", help_option_text(option).text);
        print_roff_line("", option->glossary);
    }
    print_roff_line(".PP\nExample:\n\\fB", command->example);
}

void manual_print_page(const Command *const *commands) {
    fputs(page_start, stdout);
    for (; *commands; commands++)
        command_visit_table(*commands, print_section);
    fputs(page_end, stdout);
}

static void print_names(const struct arg_hdr *option) {
    if (option->shortopts)
        printf("-%c%s", option->shortopts[0], option->longopts ? "|" : "");
    if (option->longopts)
        printf("--%s", option->longopts);
}

/* A value described as "a|b|c", in lower case, is a choice. Bash offers files for the rest. */
static bool is_choice(const char *datatype) {
    return datatype && strchr(datatype, '|') &&
           !datatype[strspn(datatype, "abcdefghijklmnopqrstuvwxyz0123456789|-_")];
}

static void print_case(const Command *command, void **table) {
    printf("    %s)\n        options='", command->name);
    for (void **entry = table; !help_table_ends(*entry); entry++) {
        const struct arg_hdr *option = *entry;
        print_names(option);
        putchar('|');
    }
    fputs("'\n        case $previous in\n", stdout);
    for (; !help_table_ends(*table); table++) {
        const struct arg_hdr *option = *table;
        if (!option->longopts || !is_choice(option->datatype))
            continue;
        fputs("        ", stdout);
        print_names(option);
        printf(") words='%s' ;;\n", option->datatype);
    }
    fputs("        esac\n        ;;\n", stdout);
}

void manual_print_completion(const Command *const *commands) {
    fputs("# shellcheck shell=bash\n"
          "_tao() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
          "    local options='' words=''\n"
          "    COMPREPLY=()\n"
          "    # Bash splits --mode=full into three words.\n"
          "    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
          "    [[ $word != = ]] || word=''\n"
          "    [[ \" ${COMP_WORDS[*]:0:COMP_CWORD} \" != *' -- '* ]] || return 0\n"
          "    case ${COMP_WORDS[1]} in\n",
          stdout);
    for (const Command *const *command = commands; *command; command++)
        command_visit_table(*command, print_case);
    fputs("    esac\n"
          "    if ((COMP_CWORD == 1)); then\n"
          "        words='--help|--version",
          stdout);
    for (; *commands; commands++)
        printf("|%s", (*commands)->name);
    fputs("'\n"
          "    elif [[ $word == -* ]]; then\n"
          "        words=$options\n"
          "    fi\n"
          "    mapfile -t COMPREPLY < <(compgen -W \"${words//|/ }\" -- \"$word\")\n"
          "}\n"
          "complete -o default -F _tao tao\n",
          stdout);
}
