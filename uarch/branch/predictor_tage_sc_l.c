/* TAGE-SC-L (Seznec, 2016) of 8 KB. */
#include "uarch/branch/predictor.h"
#include "uarch/branch/tage/family.h"

typedef struct Values {
    TageSettings tage;
    BankSettings banks;
    LoopSettings loops;
    CorrectorSettings corrector;
} Values;

static const PluginParameter parameters[] = {
    TAGE_PARAMETERS(4, 1000, 12, 2, 27, 10, 512, 5, 2),
    BANK_PARAMETERS(7, 9, 17, 0),
    LOOP_PARAMETERS(3, 1),
    CORRECTOR_PARAMETERS(7, 64, 7, 7),
    {"global_log", "statistical_corrector.logGnb", 7, 2, 20,
     "log2 of one indexed by global history"},
};

_Static_assert(COUNT_OF(parameters) * sizeof(int32_t) == offsetof(Values, corrector.second_log),
               "one for each field");

static TageSpec spec_of(const int32_t *values) {
    const Values *all = (const Values *)values;
    return (TageSpec){.kind = TAGE_8KB,
                      .tage = &all->tage,
                      .banks = &all->banks,
                      .loops = &all->loops,
                      .corrector = &all->corrector};
}

TAGE_FAMILY_FUNCTIONS(spec_of)

const Plugin predictor_tage_sc_l_plugin = {
    .name = "tage_sc_l",
    .gem5_class = "TAGE_SC_L_8KB",
    .summary = "TAGE with a statistical corrector and a loop predictor, 8 KB",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed = TAGE_SC_L_FIXED
    "statistical_corrector.bwnb=2; "
    "statistical_corrector.bwm=16 8; "
    "statistical_corrector.lnb=2; "
    "statistical_corrector.lm=6 3; "
    "statistical_corrector.gnb=2; "
    "statistical_corrector.gm=6 3; "
    "tage.nHistoryTables=30; tage.firstLongTagTable=11; "
    "tage.noSkip=false false true false true false true true true true true true true true true "
    "true true true true true true false true false true false true false true false true",
    .functions = &functions,
    .objection = objection,
    .storage_bits = storage_bits,
};
