/* The keys that a calibration may move. */
#pragma once
#include "uarch/design/design.h"

enum { MAX_TUNABLE_KEYS = 256 };

/* More of a latency is slower, and more of a size faster. */
typedef enum KeyRole { ROLE_NONE, ROLE_LATENCY, ROLE_SIZE } KeyRole;

KeyRole design_key_role(size_t index);

/* The design's keys of one role, from the core table on, that have an effect and can move by one.
 * No two set the same thing. Each starts at design_value, stays within design_tuning_range, and is
 * changed with design_put. Returns their count. */
size_t design_tunable_keys(const Design *design, KeyRole role, size_t keys[MAX_TUNABLE_KEYS]);
KeyRange design_tuning_range(const Design *design, size_t index);

/* Whether a step of the key changes the machine, and leaves it one that can be built. */
bool design_key_can_move(const Design *design, size_t key);
