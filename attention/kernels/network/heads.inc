/* attention/heads.c, for LANES rows at once. */

INLINE Vector clamp(Vector x, float low, float high) {
    return minimum(maximum(x, splat(low)), splat(high));
}

INLINE Vector odds_of(Vector logit) {
    return power_of_two(clamp(logit, -HEAD_LOGIT_LIMIT, HEAD_LOGIT_LIMIT) * (float)M_LOG2E);
}

INLINE Vector sigmoid(Vector logit) {
    Vector chance = odds_of(logit);
    return chance / (1 + chance);
}

INLINE Vector prior(Ints seen) {
    return only_where(seen, splat(2 * HEAD_PRIOR)) - (float)HEAD_PRIOR;
}

/* log(1 + x) for x in [0, 1], as 2 atanh(x / (2 + x)). */
INLINE Vector log_one_plus(Vector x) {
    Vector z = x / (2 + x), square = z * z, sum = {0};
    UNROLLED for (int power = 11; power > 0; power -= 2) {
        sum = sum * square + 2 / (float)power;
    }
    return z * sum;
}

INLINE Vector corrected_step(const Vector *outputs, Vector core_step) {
    Vector root = 1 + 0.75F * outputs[FOLDED_SCALE] / (1 + absolute(outputs[FOLDED_SCALE]));
    return core_step * root * root + outputs[FOLDED_SHIFT];
}

INLINE Vector outright_step(const Vector *outputs) {
    Vector scale = outputs[FOLDED_SCALE];
    return maximum(scale, splat(0)) + log_one_plus(odds_of(-absolute(scale))) +
           (float)LONG_STALL * sigmoid(outputs[FOLDED_SHIFT] - (float)STALL_PRIOR);
}

typedef struct Misses {
    Vector l1, l2;
} Misses;

INLINE Misses misses(const Vector *logits, Ints core_level, Ints possible) {
    Vector l2 = odds_of(logits[0] + prior(core_level == LEVEL_L2));
    Vector memory = odds_of(logits[1] + prior(core_level == LEVEL_MEMORY));
    Vector share = only_where(possible, 1 / (1 + l2 + memory));
    return (Misses){(l2 + memory) * share, memory * share};
}

INLINE Vector corrected_latency(Vector output, Vector core_latency) {
    Vector scaled = clamp(output + log_scales(core_latency), 0, 32);
    return (Vector)(__builtin_convertvector(scaled * 0x1p23F, Ints) + 0x3f800000) - 1;
}

static bool wants_latencies(const Request *request) {
    return request->predictions.column[PREDICTED_FETCH_LATENCY] ||
           request->predictions.column[PREDICTED_EXECUTION_LATENCY];
}

INLINE void take_back(const float *shrinkage, const Outcomes *core, Vector *predicted) {
    const Vector expected[PREDICTED_COUNT] = {
        [PREDICTED_CYCLES] = STEP(core, retire_step),
        [PREDICTED_MISPREDICT] = one_if(FIELD(core, mispredict) != 0),
        [PREDICTED_L1D_MISS] = one_if(FIELD(core, dlevel) >= LEVEL_L2),
        [PREDICTED_L2_MISS] = one_if(FIELD(core, dlevel) == LEVEL_MEMORY),
        [PREDICTED_L1I_MISS] = one_if(FIELD(core, ilevel) >= LEVEL_L2),
    };
    UNROLLED for (int i = 0; i < MAIN_METRICS; i++) {
        Predicted column = metric_column((Metric)i);
        predicted[column] += shrinkage[i] * (expected[column] - predicted[column]);
    }
}

/* Without the design context, `core` is zeros. */
INLINE void heads(const Request *request, const Vector *outputs, const Outcomes *core, Words kinds,
                  Vector predicted[PREDICTED_COUNT]) {
    Ints flags = (Ints)(kinds >> FLAGS_SHIFT), insn_class = (Ints)(kinds >> CLASS_SHIFT & 0xff);
    Ints accesses = (flags & ROW_ACCESSES) != 0, new_line = (flags & ROW_NEW_LINE) != 0;
    Misses data = misses(outputs + FOLDED_DATA_L2, FIELD(core, dlevel), accesses);
    predicted[PREDICTED_CYCLES] = request->outcomes
                                      ? corrected_step(outputs, STEP(core, retire_step))
                                      : outright_step(outputs);
    predicted[PREDICTED_MISPREDICT] =
        only_where(insn_class >= CLASS_BRANCH_CONDITIONAL,
                   sigmoid(outputs[FOLDED_MISPREDICT] + prior(FIELD(core, mispredict) != 0)));
    predicted[PREDICTED_L1D_MISS] = data.l1;
    predicted[PREDICTED_L2_MISS] = data.l2;
    predicted[PREDICTED_L1I_MISS] =
        misses(outputs + FOLDED_CODE_L2, FIELD(core, ilevel), new_line).l1;
    if (request->outcomes)
        take_back(request->shrinkage, core, predicted);
    if (request->predictions.column[PREDICTED_TLB_MISS])
        predicted[PREDICTED_TLB_MISS] = only_where(
            accesses | new_line,
            sigmoid(outputs[FOLDED_TLB] + prior((FIELD(core, miss_bits) & OUTCOME_TLB_MISS) != 0)));
    if (wants_latencies(request)) {
        predicted[PREDICTED_FETCH_LATENCY] =
            corrected_latency(outputs[FOLDED_FETCH], STEP(core, fetch_step));
        predicted[PREDICTED_EXECUTION_LATENCY] =
            corrected_latency(outputs[FOLDED_EXECUTION], AMOUNT(core, latency));
    }
}

/* Writes those of the LANES rows from `row` that were asked for. */
INLINE void publish(const Request *request, size_t row, const Vector predicted[PREDICTED_COUNT]) {
    size_t from = MAX(row, request->lead), to = MIN(row + LANES, request->lead + request->count);
    for (int i = 0; i < PREDICTED_COUNT && from < to; i++) {
        float *column = request->predictions.column[i];
        if (column && to - from == LANES)
            store(column + (from - request->lead), predicted[i]);
        else if (column)
            memcpy(column + (from - request->lead), (const float *)&predicted[i] + (from - row),
                   (to - from) * sizeof(float));
    }
}
