#pragma once
#include <stdbool.h>
#include <stdint.h>

/* The length of the well-formed UTF-8 sequence of two bytes or more at `c`, or 0. */
static inline int utf8_sequence_length(const unsigned char *c) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*c < 0xc0 || *c > 0xf4)
        return 0;
    int length = 2 + (*c >= 0xe0) + (*c >= 0xf0);
    uint32_t point = *c & (0x7fU >> length);
    for (int i = 1; i < length; i++) {
        if ((c[i] & 0xc0) != 0x80)
            return 0;
        point = point << 6 | (c[i] & 0x3fU);
    }
    bool surrogate = point >= 0xd800 && point <= 0xdfff;
    return point >= least[length] && point <= 0x10ffff && !surrogate ? length : 0;
}
