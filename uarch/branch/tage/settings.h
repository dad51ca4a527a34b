/* The parameters of TAGE's parts. Each macro lists a struct's fields in order, so a plugin's values
 * are those structs laid end to end. */
#pragma once
#include "uarch/branch/tage/tage_hash.h"

#include <stddef.h>

typedef enum TageKind { TAGE_PLAIN, TAGE_8KB, TAGE_64KB } TageKind;

typedef struct TageSettings {
    int32_t min_history, max_history, bimodal_log, hysteresis_share_log, counter_bits, useful_bits;
    int32_t path_bits, ageing_log, ageing_start, distrust_bits, allocations;
} TageSettings;

/* Of plain TAGE. */
typedef struct TableSettings {
    int32_t count;
    struct {
        int32_t rows_log, tag_bits;
    } tables[TAGE_LANES];
} TableSettings;

/* Of TAGE-SC-L. */
typedef struct BankSettings {
    int32_t rows_log, short_banks, long_banks, short_tag_bits, long_tag_bits, truncate_path;
} BankSettings;

typedef struct LoopSettings {
    int32_t entries_log, ways_log, age_bits, confidence_bits, tag_bits, trip_bits, trust_bits;
    int32_t either_direction, skewed, sparing, first_trip, first_age, age_resets;
} LoopSettings;

typedef struct CorrectorSettings {
    int32_t bias_log, thresholds_log, counter_bits, local_histories;
    int32_t backward_log, local_log, run_log, global_log;
    /* At 64 KB only. */
    int32_t second_log, third_log, run_history_log, second_histories, third_histories;
} CorrectorSettings;

/* A predictor of the family. It has no loop predictor, or no corrector, if that is NULL. */
typedef struct TageSpec {
    TageKind kind;
    const TageSettings *tage;
    const TableSettings *tables;
    const BankSettings *banks;
    const LoopSettings *loops;
    const CorrectorSettings *corrector;
} TageSpec;

/* clang-format off */
#define TAGE_PARAMETERS(least, most, bimodal, useful, path, ageing, start, distrust, allocations) \
    {"min_history", "tage.minHist", least, 1, 1024, "bits of the shortest history"}, \
    {"max_history", "tage.maxHist", most, 1, 16384, "bits of the longest"}, \
    {"bimodal_log", "tage.logTagTableSizes[0]", bimodal, 1, 24, "log2 of the bimodal counters"}, \
    {"hysteresis_share_log", "tage.logRatioBiModalHystEntries", 2, 0, 8, "log2 of those that share a low bit"}, \
    {"counter_bits", "tage.tagTableCounterBits", 3, 2, 8, "bits of a tagged counter"}, \
    {"useful_bits", "tage.tagTableUBits", useful, 1, 8, "bits of an entry's usefulness"}, \
    {"path_bits", "tage.pathHistBits", path, 0, 31, "bits of path history"}, \
    {"ageing_log", "tage.logUResetPeriod", ageing, 4, 30, "log2 of the count at which usefulness decays"}, \
    {"ageing_start", "tage.initialTCounterValue", start, 0, 1 << 30, "that count at the start"}, \
    {"distrust_bits", "tage.useAltOnNaBits", distrust, 1, 8, "bits of the distrust of new entries"}, \
    {"allocations", "tage.maxNumAlloc", allocations, 1, 16, "entries taken after a misprediction"}

#define TABLE_COUNT_PARAMETER(count) \
    {"tables", "tage.nHistoryTables", count, 2, TAGE_LANES, "tagged tables"}

#define TABLE_PARAMETERS(n, rows_log, tag_bits) \
    {"rows_log_" #n, "tage.logTagTableSizes[" #n "]", rows_log, 3, 20, "log2 of the entries of table " #n}, \
    {"tag_bits_" #n, "tage.tagTableTagWidths[" #n "]", tag_bits, 4, 16, "bits of its tags"}

#define BANK_PARAMETERS(rows_log, short_banks, long_banks, truncate) \
    {"rows_log", "tage.logTagTableSize", rows_log, 3, 16, "log2 of the entries of a bank"}, \
    {"short_banks", "tage.shortTagsTageFactor", short_banks, 1, 64, "banks with short tags"}, \
    {"long_banks", "tage.longTagsTageFactor", long_banks, 1, 64, "banks with long tags"}, \
    {"short_tag_bits", "tage.shortTagsSize", 8, 4, 16, "bits of a short tag"}, \
    {"long_tag_bits", "tage.longTagsSize", 12, 4, 16, "bits of a long tag"}, \
    {"truncate_path", "tage.truncatePathHist", truncate, 0, 1, "the path keeps only path_bits"}

/* `newer` is 1 for TAGE-SC-L's loop predictor, and 0 for L-TAGE's. */
#define LOOP_PARAMETERS(entries_log, newer) \
    {"loop_entries_log", "loop_predictor.logSizeLoopPred", entries_log, 0, 16, "log2 of the loops that are counted"}, \
    {"loop_ways_log", "loop_predictor.logLoopTableAssoc", 2, 0, 4, "log2 of their ways"}, \
    {"loop_age_bits", "loop_predictor.loopTableAgeBits", (newer) ? 4 : 8, 1, 8, "bits of a loop's age"}, \
    {"loop_confidence_bits", "loop_predictor.loopTableConfidenceBits", (newer) ? 4 : 2, 1, 8, "bits of its confidence"}, \
    {"loop_tag_bits", "loop_predictor.loopTableTagBits", (newer) ? 10 : 14, 2, 16, "bits of its tag"}, \
    {"loop_trip_bits", "loop_predictor.loopTableIterBits", (newer) ? 10 : 14, 2, 16, "bits of its count of trips"}, \
    {"loop_trust_bits", "loop_predictor.withLoopBits", 7, 1, 8, "bits of the trust in the loop predictor"}, \
    {"loop_either_direction", "loop_predictor.useDirectionBit", newer, 0, 1, "a loop may go on by falling through"}, \
    {"loop_skewed", "loop_predictor.useHashing", newer, 0, 1, "each way has its own index"}, \
    {"loop_sparing", "loop_predictor.restrictAllocation", newer, 0, 1, "a new loop seldom gets an entry"}, \
    {"loop_first_trip", "loop_predictor.initialLoopIter", !(newer), 0, 255, "a new loop's count"}, \
    {"loop_first_age", "loop_predictor.initialLoopAge", (newer) ? 7 : 255, 0, 255, "a new loop's age"}, \
    {"loop_age_resets", "loop_predictor.optionalAgeReset", !(newer), 0, 1, "a loop that changes length loses its age"}

#define CORRECTOR_PARAMETERS(bias, histories, tables, run) \
    {"bias_log", "statistical_corrector.logBias", bias, 2, 20, "log2 of the counters of a bias table"}, \
    {"thresholds_log", "statistical_corrector.logSizeUp", 6, 0, 16, "log2 of the corrector's thresholds"}, \
    {"corrector_bits", "statistical_corrector.scCountersWidth", 6, 6, 8, "bits of its counters"}, \
    {"local_histories", "statistical_corrector.numEntriesFirstLocalHistories", histories, 1, 1 << 16, "its local histories"}, \
    {"backward_log", "statistical_corrector.logBwnb", tables, 2, 20, "log2 of a table indexed by backward branches"}, \
    {"local_log", "statistical_corrector.logLnb", tables, 2, 20, "log2 of one indexed by local history"}, \
    {"run_log", "statistical_corrector.logInb", run, 2, 20, "log2 of one indexed by the count of backward branches"}

/* What these predictors take as given. */
#define TAGE_FIXED "tage.histBufferSize; "
#define PLAIN_TAGE_FIXED TAGE_FIXED "tage.noSkip=; tage.numUseAltOnNa"
#define LOOP_FIXED "loop_predictor.useSpeculation=false"
#define TAGE_SC_L_FIXED \
    TAGE_FIXED LOOP_FIXED "; tage.tagTableTagWidths; tage.numUseAltOnNa=16; " \
    "statistical_corrector.bwWeightInitValue; statistical_corrector.lWeightInitValue; " \
    "statistical_corrector.iWeightInitValue; statistical_corrector.initialUpdateThresholdValue; " \
    "statistical_corrector.chooserConfWidth=7; statistical_corrector.extraWeightsWidth=6; " \
    "statistical_corrector.updateThresholdWidth=12; statistical_corrector.pUpdateThresholdWidth=8; " \
    "statistical_corrector.inb=1; statistical_corrector.im=8; "
/* clang-format on */
