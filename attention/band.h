/* One head of banded attention: each row attends to itself and the CONTEXT rows before it.
 *
 *     score(t, lag) = query(t) . key(t - lag) + bias(lag), clamped to +-SCORE_LIMIT
 *     output(t) = sum of 2^score(t, lag) value(t - lag) / sum of 2^score(t, lag)
 *
 * The clamp spares softmax its search for the largest score. */
#pragma once
#include "base/cpu.h"
#include "embed/embedding.h"

enum { CONTEXT = 128, LAGS = CONTEXT + 1, HEAD_WIDTH = 8, SCORE_LIMIT = 40 };

/* Row t is at [CONTEXT + t], with zeros on both sides, so that a lag is only an offset. */
enum { BAND_STRIDE = CONTEXT + PASS_ROWS + CONTEXT + 16 };
typedef float Channels[HEAD_WIDTH][BAND_STRIDE];

typedef struct Band {
    Channels query, key, value, output;
    Channels d_query, d_key, d_value, d_output;
    float share[BAND_STRIDE];    /* 1 / sum of 2^score */
    float baseline[BAND_STRIDE]; /* d_output . output */
} Band;

/* `count` is a multiple of 16. d_output must be zero from there on. */
void band_forward(CpuLevel level, Band *band, const float bias[LAGS], size_t count);
void band_backward(CpuLevel level, Band *band, const float bias[LAGS], size_t count,
                   float d_bias[LAGS]);
