#include "tests/support/registers.h"

#include "functrace/isa/microops.h"
#include "tests/support/support.h"

#include <stdio.h>
#include <string.h>

void line_add(Line *line, const char *text) {
    size_t length = strlen(line->text);
    snprintf(line->text + length, sizeof line->text - length, "%s", text);
}

void line_add_registers(Line *line, const uint8_t *registers, size_t count) {
    for (size_t i = 0; i < count && registers[i] < UOP_REG_NEVER_WRITTEN; i++) {
        int reg = registers[i];
        char name[16];
        if (reg == REG_SP || reg == REG_FLAGS)
            snprintf(name, sizeof name, " %s", reg == REG_SP ? "sp" : "flags");
        else if (reg >= REG_COUNT)
            snprintf(name, sizeof name, " t%d", reg - REG_COUNT);
        else
            snprintf(name, sizeof name, " %c%d", reg < REG_V0 ? 'x' : 'v', reg % 32);
        line_add(line, name);
    }
}

void assert_line(const Line *line, const char *expected, const char *what) {
    if (strcmp(line->text, expected) != 0)
        fail_test(__FILE__, __LINE__, "%s: '%s' is not '%s'", what, line->text, expected);
}
