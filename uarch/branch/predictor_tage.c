/* TAGE (Seznec and Michaud, 2006), by default at 64 kilobits. */
#include "uarch/branch/predictor.h"
#include "uarch/branch/tage/family.h"

typedef struct Values {
    TageSettings tage;
    TableSettings tables;
} Values;

static const PluginParameter parameters[] = {
    TAGE_PARAMETERS(5, 130, 13, 2, 16, 18, 1 << 17, 4, 1),
    TABLE_COUNT_PARAMETER(7),
    TABLE_PARAMETERS(1, 9, 9),
    TABLE_PARAMETERS(2, 9, 9),
    TABLE_PARAMETERS(3, 9, 10),
    TABLE_PARAMETERS(4, 9, 10),
    TABLE_PARAMETERS(5, 9, 11),
    TABLE_PARAMETERS(6, 9, 11),
    TABLE_PARAMETERS(7, 9, 12),
    TABLE_PARAMETERS(8, 9, 12),
    TABLE_PARAMETERS(9, 9, 12),
    TABLE_PARAMETERS(10, 9, 12),
    TABLE_PARAMETERS(11, 9, 12),
    TABLE_PARAMETERS(12, 9, 12),
    TABLE_PARAMETERS(13, 9, 12),
    TABLE_PARAMETERS(14, 9, 12),
    TABLE_PARAMETERS(15, 9, 12),
    TABLE_PARAMETERS(16, 9, 12),
};

_Static_assert(COUNT_OF(parameters) * sizeof(int32_t) == sizeof(Values), "one for each field");

static TageSpec spec_of(const int32_t *values) {
    const Values *all = (const Values *)values;
    return (TageSpec){.kind = TAGE_PLAIN, .tage = &all->tage, .tables = &all->tables};
}

TAGE_FAMILY_FUNCTIONS(spec_of)

const Plugin predictor_tage_plugin = {
    .name = "tage",
    .gem5_class = "TAGE",
    .summary = "tagged tables of geometric history lengths",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = PLAIN_TAGE_FIXED,
    .functions = &functions,
    .objection = objection,
    .storage_bits = storage_bits,
};
