#include "cli/huge_heap.h"

#include "base/util.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

void huge_heap_prepare(void) {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    enum { PAGE = 1 << 16, RESERVE = 30 << 20 };
    /* One heap for every thread and size, which keeps what is freed. */
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, RESERVE + PAGE);
    mallopt(M_TRIM_THRESHOLD, 4 * RESERVE);
    char *block = malloc(RESERVE);
    if (!block)
        return;
    size_t to_page = ROUND_UP((uintptr_t)block, PAGE) - (uintptr_t)block;
    madvise(block + to_page, RESERVE - PAGE, MADV_HUGEPAGE);
    free(block);
#endif
}
