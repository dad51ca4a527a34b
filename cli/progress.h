/* One line on standard error, if that is a terminal: a bar, the time left and a detail. */
#pragma once

/* Cheap enough to call often, from any thread. A negative share draws no bar, for work of unknown
 * length. `detail` may be NULL. */
void progress_show(const char *task, double share_done, const char *detail);
void progress_clear(void);

/* For a callback whose context is the task's name. */
void progress_of_task(void *task, double share_done);
