/* From the last layer's outputs to predictions. With the design context, each head corrects the
 * reference core, and outputs of zero all but repeat it. */
#pragma once
#include "attention/prediction.h"
#include "features/features.h"
#include "uarch/outcome.h"

typedef enum HeadOutput {
    HEAD_SCALE, /* of the core's retire step */
    HEAD_SHIFT, /* cycles added to it */
    HEAD_FETCH, /* these two add to the log_scale of the core's latencies */
    HEAD_EXECUTION,
    HEAD_MISPREDICT, /* the rest are logits, against the event not happening */
    HEAD_DATA_L2,
    HEAD_DATA_MEMORY,
    HEAD_CODE_L2,
    HEAD_CODE_MEMORY,
    HEAD_TLB,
    HEAD_OUTPUTS
} HeadOutput;

/* A logit starts at +HEAD_PRIOR if the core saw the event, and at -HEAD_PRIOR if not. */
enum { HEAD_PRIOR = 7, HEAD_LOGIT_LIMIT = 30 };

/* With no core to correct, a step is softplus(scale) + LONG_STALL sigmoid(shift - STALL_PRIOR). */
enum { LONG_STALL = 200, STALL_PRIOR = 8 };

typedef struct HeadValues {
    /* The retire step; the log_scale of the two latencies; then probabilities, which are zero
     * where the event cannot happen. values[HEAD_SHIFT] is unused. */
    float values[HEAD_OUTPUTS];
    float step_by_scale, step_by_shift; /* derivatives of the retire step */
} HeadValues;

/* `outcome` is NULL without the design context. */
HeadValues heads_forward(const float outputs[HEAD_OUTPUTS], const Features *row,
                         const Outcome *outcome);

/* Takes back the share `shrinkage` of each head's correction to the core, if there is an outcome.
 */
void heads_publish(const HeadValues *heads, const Outcome *outcome,
                   const float shrinkage[MAIN_METRICS], const Predictions *predictions, size_t row);

static inline bool row_may_mispredict(const Features *row) {
    return class_is_branch(row->insn_class);
}

static inline bool row_may_miss_tlb(const Features *row) {
    return row->flags & (ROW_ACCESSES | ROW_NEW_LINE);
}
