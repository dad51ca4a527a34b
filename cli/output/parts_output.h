/* What a model has learnt of a design's unknown parts. Both say nothing if it has learnt nothing.
 */
#pragma once
#include "attention/parts/learnt_parts.h"
#include "base/json.h"

/* Adds `stand_ins` and `event_heads` to the open object. */
void learnt_parts_json(Json *json, const LearntParts *parts);
void learnt_parts_print(const LearntParts *parts);
