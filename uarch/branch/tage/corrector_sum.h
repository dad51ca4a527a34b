/* The statistical corrector's tables that are indexed by a history, with a lane for each. */
#pragma once
#include <stdint.h>

/* Tables come in groups that share a history. The last three exist only at 64 KB, where the global
 * history is TAGE's path. */
typedef enum CorrectorGroup {
    GROUP_BIAS,
    GROUP_BACKWARD,
    GROUP_LOCAL,
    GROUP_RUN, /* the count of backward branches taken */
    GROUP_GLOBAL,
    GROUP_SECOND_LOCAL,
    GROUP_THIRD_LOCAL,
    GROUP_RUN_HISTORY, /* the directions seen at that count */
    CORRECTOR_GROUPS
} CorrectorGroup;

enum { CORRECTOR_LANES = 24 };

/* A kernel reads the word that ends at a counter, so that many bytes must precede the first. */
enum { COUNTER_PADDING = 3 };

/* A spare lane is all zeros. */
typedef struct CorrectorGeometry {
    uint32_t group[CORRECTOR_LANES], history_mask[CORRECTOR_LANES];
    uint32_t stride[CORRECTOR_LANES]; /* the history is folded by so many bits */
    uint32_t row_mask[CORRECTOR_LANES], first_counter[CORRECTOR_LANES];
    int count;
} CorrectorGeometry;

typedef struct CorrectorQuery {
    const uint32_t *histories; /* by group */
    uint32_t pc, backward_pc;
    uint32_t doubled; /* a bit for each group that counts double */
} CorrectorQuery;

/* Returns the weighted sum of the tables' votes, and in `indices` where each lies. */
typedef int CorrectorSum(const CorrectorGeometry *geometry, const int8_t *counters,
                         const CorrectorQuery *query, uint32_t indices[CORRECTOR_LANES]);

CorrectorSum corrector_sum_plain, corrector_sum_avx2;
