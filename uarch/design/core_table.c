#include "uarch/design/core_table.h"

#include <string.h>

static int32_t stored_value(CoreParameterKind kind, int32_t value, const char *yaml,
                            const char *key) {
    return kind == CORE_SWITCH && !strstr(yaml, key) ? 0 : value;
}

void core_table_turn_off_unnamed(CoreTable *table, const char *yaml) {
#define X(name, kind, ...) table->name = stored_value(kind, table->name, yaml, " " #name ":");
    CORE_PARAMETERS(X)
#undef X
}
