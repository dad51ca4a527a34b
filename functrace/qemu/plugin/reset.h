/* Once a marker has been replaced, QEMU's translation of it stays until the thread that replaced
 * it has stopped all the others. They must not get there first. */
#pragma once

void reset_begin(void);
void reset_end(void);

/* Holds any other thread back, once for each reset. It cannot wait for the end, since QEMU waits
 * for it, so it waits long enough to have been told to stop. */
void reset_give_way(void);
