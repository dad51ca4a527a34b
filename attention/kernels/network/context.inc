/* features/design_context.c, for LANES rows at once. */

enum { OUTCOME_WORDS = sizeof(Outcome) / sizeof(uint32_t) };

typedef struct Outcomes {
    Vector words[OUTCOME_WORDS];
} Outcomes;

INLINE void load_outcomes(const Outcome *rows, Outcomes *outcomes) {
    Vector quads[OUTCOME_WORDS];
    UNROLLED for (int i = 0; i < OUTCOME_WORDS; i++) {
        quads[i] = load((const char *)rows + i * sizeof(Vector));
    }
    deal_quads(quads, OUTCOME_WORDS);
    turn_quads(quads[0], quads[2], quads[4], quads[6], outcomes->words);
    turn_quads(quads[1], quads[3], quads[5], quads[7], outcomes->words + 4);
}

INLINE Ints bytes_at(const Outcomes *outcomes, size_t offset, size_t size) {
    Words word = (Words)outcomes->words[offset / 4];
    return (Ints)(word >> (offset % 4 * 8) & UINT32_MAX >> (32 - 8 * size));
}

#define FIELD(outcomes, name)                                                                      \
    bytes_at(outcomes, offsetof(Outcome, name), sizeof((Outcome *)NULL)->name)
#define AMOUNT(outcomes, name) to_floats(FIELD(outcomes, name))

/* The steps fill their words. */
#define STEP(outcomes, name) __builtin_convertvector((Words)FIELD(outcomes, name), Vector)

INLINE Vector log_scales(Vector x) {
    return to_floats((Ints)(1 + x) - 0x3f800000) * 0x1p-23F;
}

INLINE Vector one_if(Ints mask) {
    return only_where(mask, splat(1));
}

INLINE void unfold_outcomes(const Outcomes *outcomes, Vector *restrict channels) {
    Vector retire = minimum(STEP(outcomes, retire_step), splat(1023));
    Vector fetch = minimum(STEP(outcomes, fetch_step), splat(1023));
    Ints dlevel = FIELD(outcomes, dlevel), ilevel = FIELD(outcomes, ilevel);
    Ints cause = FIELD(outcomes, cause);
    Vector inputs[CONTEXT_INPUTS] = {
        log_scales(retire) / 2,
        log_scales(fetch) / 2,
        log_scales(AMOUNT(outcomes, latency)) / 2 - 2,
        log_scales(AMOUNT(outcomes, queue_wait)) / 4,
        log_scales(AMOUNT(outcomes, operand_wait)) / 4,
        log_scales(AMOUNT(outcomes, unit_wait)) / 4,
        log_scales(AMOUNT(outcomes, execution)) / 4,
        minimum(retire, splat(1)),
        minimum(fetch, splat(1)),
        retire / 128,
        fetch / 128,
        minimum(retire, splat(16)) / 8,
        one_if(FIELD(outcomes, mispredict) != 0),
        one_if(dlevel >= LEVEL_L2),
        one_if(dlevel == LEVEL_MEMORY),
        one_if(ilevel >= LEVEL_L2),
        one_if(ilevel == LEVEL_MEMORY),
        one_if((FIELD(outcomes, miss_bits) & OUTCOME_TLB_MISS) != 0),
        one_if(cause == CAUSE_DEPENDENCES),
        one_if(cause == CAUSE_BRANCH),
        one_if(cause == CAUSE_ICACHE),
        one_if(cause == CAUSE_L2),
        one_if(cause == CAUSE_MEMORY),
    };
    UNROLLED for (int i = 0; i < OUTCOME_HINTS; i++) {
        Vector hint = to_floats(bytes_at(outcomes, offsetof(Outcome, hints) + i, 1));
        inputs[CONTEXT_INPUTS - OUTCOME_HINTS + i] =
            hint * inverse_root(maximum(hint, splat(1))) / 8;
    }
    UNROLLED for (int i = 0; i < CONTEXT_INPUTS; i++) {
        channels[i] = inputs[i];
    }
}
