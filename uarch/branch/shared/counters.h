/* Saturating counters, and how sure they are. */
#pragma once
#include "uarch/branch/shared/branch.h"

/* An unsigned counter of `bits` bits says taken in the upper half of its range. The usual width is
 * looked up, since the host would often mispredict a test. */
static inline void counter_learn_if(bool learns, uint8_t *counter, int bits, bool taken) {
    static const uint8_t next[2][2][4] = {{{0, 1, 2, 3}, {0, 1, 2, 3}},
                                          {{0, 0, 1, 2}, {1, 2, 3, 3}}};
    if (bits == 2)
        *counter = next[learns][taken][*counter];
    else if (learns)
        *counter = (uint8_t)(*counter + (taken ? *counter < (1 << bits) - 1 : -(*counter > 0)));
}

static inline void counter_learn(uint8_t *counter, int bits, bool taken) {
    counter_learn_if(true, counter, bits, taken);
}

/* As two bits: 0 and 1 say not taken, 2 and 3 taken, and only 0 and 3 are saturated. */
static inline uint8_t counter_vote(uint8_t counter, int bits) {
    if (bits == 2 || counter == 0)
        return counter;
    return (uint8_t)(counter == (1 << bits) - 1 ? 3 : 1 + (counter >> (bits - 1)));
}

static inline Direction vote_direction(uint8_t vote) {
    static const Direction directions[4] = {{false, 255}, {false, 64}, {true, 64}, {true, 255}};
    return directions[vote];
}

/* A chooser picked `vote` from two tables, and is less sure if the `other` disagrees. */
static inline Direction chosen_direction(uint8_t vote, uint8_t other, uint8_t chooser) {
    static const uint8_t confidences[2][4][4] = {
        {{255, 64, 64, 255}, {255, 64, 64, 255}, {255, 64, 64, 255}, {255, 64, 64, 255}},
        {{191, 48, 48, 191}, {48, 12, 12, 48}, {48, 12, 12, 48}, {191, 48, 48, 191}}};
    return (Direction){vote >> 1, confidences[(vote ^ other) >> 1][chooser][vote]};
}

/* A signed counter of `bits` bits. */
static inline int8_t saturate(int counter, bool up, int bits) {
    int limit = 1 << (bits - 1);
    return (int8_t)(counter + (up ? counter < limit - 1 : -(counter > -limit)));
}

/* For counts below 32. */
static inline uint32_t low_bits(unsigned count) {
    return (1U << count) - 1;
}

static inline bool is_power_of_two(int32_t count) {
    return count > 0 && !(count & (count - 1));
}
