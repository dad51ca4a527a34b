/* Whatever may overrule the cycle core's caches and predictor on the right path, such as heads that
 * have learnt a teacher's events. The clock then runs on what it decides. */
#pragma once
#include "uarch/memory/placement.h"
#include "uarch/outcome.h"
#include "uarch/warm_list.h"

enum { ADVISED_SLICE = 2048 }; /* the most rows of one `prepare` */

typedef struct Advisor Advisor;

/* Rows are numbered by the core. It may ask about one more than once, and out of order. */
struct Advisor {
    /* Before and after the core runs a slice. Rows ahead of it come again, unless `skip` is next.
     */
    void (*prepare)(Advisor *self, const Slice *slice, uint64_t first_row);
    void (*revise)(Advisor *self, uint64_t first_row, size_t count, Outcome *outcomes);
    void (*skip)(Advisor *self, const WarmList *list); /* it may have only branches */
    void (*touch)(Advisor *self, const Touches *touches);

    /* Of a conditional or indirect branch, given how the core's own predictor did. */
    bool (*mispredicts)(Advisor *self, uint64_t row, bool wrong, uint8_t confidence);
    /* Where the row's code or data is to be found, given where it is. */
    LineSource (*finds)(Advisor *self, uint64_t row, Port side, Placement placement);
    void (*free)(Advisor *self);
};
