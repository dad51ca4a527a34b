/* TAGE-SC-L (Seznec, 2016) of 64 KB. */
#include "uarch/branch/predictor.h"
#include "uarch/branch/tage/family.h"

typedef struct Values {
    TageSettings tage;
    BankSettings banks;
    LoopSettings loops;
    CorrectorSettings corrector;
} Values;

static const PluginParameter parameters[] = {
    TAGE_PARAMETERS(6, 3000, 13, 1, 27, 10, 512, 5, 2),
    BANK_PARAMETERS(10, 10, 20, 1),
    LOOP_PARAMETERS(5, 1),
    CORRECTOR_PARAMETERS(8, 256, 10, 8),
    {"path_log", "statistical_corrector.logPnb", 9, 2, 20, "log2 of one indexed by the path"},
    {"second_log", "statistical_corrector.logSnb", 9, 2, 20,
     "log2 of one indexed by a second local history"},
    {"third_log", "statistical_corrector.logTnb", 10, 2, 20, "log2 of one indexed by a third"},
    {"run_history_log", "statistical_corrector.logImnb", 9, 2, 20,
     "log2 of one indexed by the directions seen at that count"},
    {"second_histories", "statistical_corrector.numEntriesSecondLocalHistories", 16, 1, 1 << 16,
     "second local histories"},
    {"third_histories", "statistical_corrector.numEntriesThirdLocalHistories", 16, 1, 1 << 16,
     "third local histories"},
};

_Static_assert(COUNT_OF(parameters) * sizeof(int32_t) == sizeof(Values), "one for each field");

static TageSpec spec_of(const int32_t *values) {
    const Values *all = (const Values *)values;
    return (TageSpec){.kind = TAGE_64KB,
                      .tage = &all->tage,
                      .banks = &all->banks,
                      .loops = &all->loops,
                      .corrector = &all->corrector};
}

TAGE_FAMILY_FUNCTIONS(spec_of)

const Plugin predictor_tage_sc_l_64kb_plugin = {
    .name = "tage_sc_l_64kb",
    .gem5_class = "TAGE_SC_L_64KB",
    .summary = "TAGE with a statistical corrector and a loop predictor, 64 KB",
    .parameters = parameters,
    .parameter_count = COUNT_OF(parameters),
    .gem5_fixed =
        TAGE_SC_L_FIXED "statistical_corrector.bwnb=3; "
                        "statistical_corrector.bwm=40 24 10; "
                        "statistical_corrector.lnb=3; "
                        "statistical_corrector.lm=11 6 3; "
                        "statistical_corrector.pnb=3; "
                        "statistical_corrector.pm=25 16 9; "
                        "statistical_corrector.snb=3; "
                        "statistical_corrector.sm=16 11 6; "
                        "statistical_corrector.tnb=2; "
                        "statistical_corrector.tm=9 4; "
                        "statistical_corrector.imnb=2; "
                        "statistical_corrector.imm=10 4; "
                        "tage.nHistoryTables=36; tage.firstLongTagTable=13; "
                        "tage.noSkip=false false true false false false true false false true true "
                        "true true true true true true true true true true true true false true "
                        "false true false true false false false true false false false true",
    .functions = &functions,
    .objection = objection,
    .storage_bits = storage_bits,
};
