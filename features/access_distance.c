#include "features/access_distance.h"

#include <math.h>

void access_list(const Features *rows, size_t first, size_t end, uint32_t *addresses) {
    size_t missing = ACCESS_DISTANCES;
    for (size_t i = first; i-- > 0 && missing;)
        if (rows[i].flags & ROW_ACCESSES)
            addresses[--missing] = rows[i].address;
    while (missing)
        addresses[--missing] = ACCESS_NONE;
    size_t count = ACCESS_DISTANCES;
    for (size_t i = first; i < end; i++)
        if (rows[i].flags & ROW_ACCESSES)
            addresses[count++] = rows[i].address;
}

void access_nearness(const uint32_t addresses[ACCESS_DISTANCES + 1],
                     float nearness[ACCESS_DISTANCES]) {
    uint32_t address = addresses[ACCESS_DISTANCES];
    for (int i = 0; i < ACCESS_DISTANCES; i++) {
        float words_apart = fabsf((float)(int32_t)(address - addresses[i]));
        nearness[i] = 1 / sqrtf(1 + words_apart / 8);
    }
}
