/* L-TAGE (Seznec, 2007), by default at 256 kilobits. */
#include "uarch/branch/predictor.h"
#include "uarch/branch/tage/family.h"

typedef struct Values {
    TageSettings tage;
    TableSettings tables;
    LoopSettings loops;
} Values;

static const PluginParameter parameters[] = {
    TAGE_PARAMETERS(4, 640, 14, 2, 16, 19, 1 << 17, 4, 1),
    TABLE_COUNT_PARAMETER(12),
    TABLE_PARAMETERS(1, 10, 7),
    TABLE_PARAMETERS(2, 10, 7),
    TABLE_PARAMETERS(3, 11, 8),
    TABLE_PARAMETERS(4, 11, 8),
    TABLE_PARAMETERS(5, 11, 9),
    TABLE_PARAMETERS(6, 11, 10),
    TABLE_PARAMETERS(7, 10, 11),
    TABLE_PARAMETERS(8, 10, 12),
    TABLE_PARAMETERS(9, 10, 12),
    TABLE_PARAMETERS(10, 10, 13),
    TABLE_PARAMETERS(11, 9, 14),
    TABLE_PARAMETERS(12, 9, 15),
    TABLE_PARAMETERS(13, 9, 15),
    TABLE_PARAMETERS(14, 9, 15),
    TABLE_PARAMETERS(15, 9, 15),
    TABLE_PARAMETERS(16, 9, 15),
    LOOP_PARAMETERS(8, 0),
};

_Static_assert(COUNT_OF(parameters) * sizeof(int32_t) == sizeof(Values), "one for each field");

static TageSpec spec_of(const int32_t *values) {
    const Values *all = (const Values *)values;
    return (TageSpec){
        .kind = TAGE_PLAIN, .tage = &all->tage, .tables = &all->tables, .loops = &all->loops};
}

TAGE_FAMILY_FUNCTIONS(spec_of)

const Plugin predictor_ltage_plugin = {
    .name = "ltage",
    .gem5_class = "LTAGE",
    .summary = "TAGE with a loop predictor",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = PLAIN_TAGE_FIXED "; " LOOP_FIXED,
    .functions = &functions,
    .objection = objection,
    .storage_bits = storage_bits,
};
