/* TAGE-SC-L's statistical corrector sums small counters, and overrules the other parts where they
 * are biased. A group of tables that has proved itself counts double. */
#pragma once
#include "uarch/branch/tage/corrector_sum.h"
#include "uarch/branch/tage/tage.h"

enum { LONGEST_RUN = 255, LOCAL_KINDS = 3, BIAS_TABLES = 3 };

typedef struct LocalHistories {
    size_t at;
    uint32_t mask;
    unsigned hash_shift;
} LocalHistories;

typedef struct Corrector {
    CorrectorGeometry geometry;
    CorrectorSum *sum;
    bool large;
    unsigned shift, bias_log;
    int counter_bits;
    uint32_t threshold_mask, weight_mask;
    size_t counters_at, thresholds_at, weights_at;
    LocalHistories locals[LOCAL_KINDS];

    int threshold;
    uint32_t trainings;              /* a sum stays right until this changes */
    int8_t trust_medium, trust_high; /* in the other parts, by TAGE's strength */
    uint32_t backward, run, global;
    uint32_t run_histories[LONGEST_RUN + 1];
} Corrector;

typedef struct CorrectorLookup {
    uint32_t histories[CORRECTOR_GROUPS];
    /* Places. Those of the local histories are found with the histories, and the others with the
     * first sum. */
    uint32_t locals[LOCAL_KINDS], biases[BIAS_TABLES], hash;
    uint32_t trainings; /* when it was summed */
    int16_t sum, threshold;
    bool proposed, taken;
} CorrectorLookup;

uint64_t corrector_counter_count(const TageSpec *spec);

/* `corrector` is zeros. */
void corrector_lay_out(Corrector *corrector, const TageSpec *spec, unsigned shift, Room *room);
void corrector_start(Corrector *corrector);

/* Between the corrector and a lookup's `histories`. */
void corrector_note_histories(const Corrector *corrector, uint64_t pc, CorrectorLookup *lookup);
void corrector_restore_histories(Corrector *corrector, const CorrectorLookup *lookup);

/* For a conditional branch whose histories have been noted. */
void corrector_extend_histories(Corrector *corrector, const Branch *branch,
                                const CorrectorLookup *lookup);
void corrector_extend_histories_over(Corrector *corrector, const Branch *branches, size_t count);

/* After every branch, with TAGE's path. */
static inline void corrector_copy_path(Corrector *corrector, uint32_t path) {
    if (corrector->large)
        corrector->global = path;
}

/* Fills the rest of a lookup from its `histories` and `proposed`. */
void corrector_predict(const Corrector *corrector, uint64_t pc, const TageLookup *tage,
                       CorrectorLookup *lookup);

/* Brings that lookup's `sum` and `threshold` up to date. */
void corrector_sum_again(const Corrector *corrector, uint64_t pc, CorrectorLookup *lookup);

/* Whether corrector_learn will read the lookup's `histories`. */
static inline bool corrector_will_train(const CorrectorLookup *lookup, bool taken) {
    int margin = lookup->sum < 0 ? -lookup->sum : lookup->sum;
    return (lookup->sum >= 0) != taken || margin < lookup->threshold;
}

void corrector_learn(Corrector *corrector, const Branch *branch, const TageLookup *tage,
                     const CorrectorLookup *lookup);
