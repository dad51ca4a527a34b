/* Asks Linux to back the next allocations with huge pages. In a virtual machine a page fault can
 * take 10 µs, and faults were a third of a short run. It changes how the whole process allocates,
 * so it is for the program and not for the library. */
#pragma once

void huge_heap_prepare(void);
