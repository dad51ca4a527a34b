/* One line on standard error, if that is a terminal: a bar, the time left and a detail. */
#pragma once
#include "base/watcher.h"

/* Cheap enough to call often, from any thread. A negative share draws no bar, for work of unknown
 * length. `detail` may be NULL. */
void progress_show(const char *task, double share_done, const char *detail);
void progress_clear(void);

/* Shows a task's progress, and never stops it. */
extern const Watcher progress_watcher;
