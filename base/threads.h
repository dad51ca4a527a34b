#pragma once

enum { MAX_THREADS = 256 };

/* The cores that this process may run on. */
int threads_available(void);

/* Calls work(context, 0 .. count - 1) at once and waits for all. The caller runs index 0, and
 * afterwards any index whose thread could not start. */
void threads_run(int count, void (*work)(void *context, int index), void *context);

/* Seconds on a monotonic clock. */
double seconds_now(void);
