/* What fine-tuning has learnt of the parts that a design does not name: tao's own parts that stand
 * in for them, as changes to the design's keys, and heads that correct the stand-ins' events. */
#pragma once
#include "attention/parts/event_advisor.h"
#include "base/h5.h"

enum { MAX_STAND_IN_KEYS = 128 };

typedef struct LearntParts {
    size_t key_count;
    KeyValue keys[MAX_STAND_IN_KEYS]; /* none is of the core table, which a model holds whole */
    EventHeads events;
} LearntParts;

/* Nothing learnt. */
void learnt_parts_init(LearntParts *parts);
bool learnt_parts_are_empty(const LearntParts *parts);

/* Replaces the keys by those in which `fitted` differs from `named`. */
bool learnt_parts_set_keys(LearntParts *parts, const Design *named, const Design *fitted,
                           Error *error);

/* `design` may be a neighbour of `named`, and keeps any of the keys in which it differs. It then
 * points to `parts`. */
void learnt_parts_apply(const LearntParts *parts, const Design *named, Design *design);

typedef struct StandInText {
    char text[MAX_STAND_IN_KEYS * 64];
} StandInText;

/* "KEY=VALUE", with spaces between. */
StandInText learnt_parts_format(const LearntParts *parts);

/* Writes or reads them. A file that lacks them has none. */
void learnt_parts_describe(H5File *file, LearntParts *parts);
