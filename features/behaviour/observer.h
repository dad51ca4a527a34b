/* Follows a trace and gives each row its values of values.h. It takes about 7 MB. */
#pragma once
#include "features/behaviour/values.h"
#include "functrace/record.h"
#include "uarch/warm_list.h"

typedef struct Observer Observer;

Observer *observer_create(Error *error);
void observer_free(Observer *observer);

void observer_run(Observer *observer, const Slice *slice, RowBehaviour *behaviours);

/* Keeps what is slow to forget true over rows whose values nobody needs. */
void observer_skip_listed(Observer *observer, const WarmList *list);
void observer_touch(Observer *observer, const Touches *touches);
