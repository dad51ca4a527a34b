#include "attention/folded.h"

#include "base/util.h"
#include "features/dependences.h"

enum { MAX_OUTPUTS = MAX_HIDDEN };
_Static_assert(3 * MAX_HEADS * HEAD_WIDTH <= MAX_OUTPUTS, "no layer is wider than a hidden one");

/* c[m x n] += a[m x k] b[k x n]. These are too few and too small to be worth loading BLAS. */
static void add_product(size_t m, size_t n, size_t k, const float *a, const float *b,
                        float *restrict c) {
    for (size_t i = 0; i < m; i++)
        for (size_t l = 0; l < k; l++)
            for (size_t j = 0; j < n; j++)
                c[i * n + j] += a[i * k + l] * b[l * n + j];
}

static uint32_t bits_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint32_t nearest_bf16(float value) {
    uint32_t bits = bits_of(value);
    return (bits + 0x7fff + (bits >> 16 & 1)) >> 16;
}

static uint32_t *pack_floats(Precision precision, const float *weights, size_t inputs,
                             size_t outputs, uint32_t *word) {
    for (size_t block = 0; block < outputs; block += OUTPUT_BLOCK)
        for (size_t input = 0; input < inputs; input += precision == PRECISION_BF16 ? 2 : 1)
            for (size_t i = 0; i < OUTPUT_BLOCK; i++) {
                const float *weight = &weights[input * outputs + block + i];
                *word++ = precision == PRECISION_BF16
                              ? nearest_bf16(*weight) | nearest_bf16(weight[outputs]) << 16
                              : bits_of(*weight);
            }
    return word;
}

Dense dense_pack(Precision precision, const float *weights, const float *bias, size_t inputs,
                 size_t outputs, uint32_t **room) {
    float *biases = (float *)*room, *units = biases + outputs;
    uint32_t *words = (uint32_t *)units + ROUND_UP(outputs / OUTPUT_BLOCK, OUTPUT_BLOCK);
    for (size_t i = 0; i < outputs; i++)
        biases[i] = bias ? bias[i] : 0;
    *room = precision >= PRECISION_INT8
                ? byte_weights_pack(weights, inputs, outputs, precision == PRECISION_INT8_NARROW,
                                    words, units)
                : pack_floats(precision, weights, inputs, outputs, words);
    return (Dense){words, biases, units, inputs, outputs};
}

static Dense pack(Folded *folded, const float *weights, const float *bias, size_t inputs,
                  size_t outputs) {
    return dense_pack(folded->precision, weights, bias, inputs, outputs, &folded->room);
}

static Dense pack_linear(Folded *folded, const Linear *layer) {
    return pack(folded, folded->parameters + layer->weights, folded->parameters + layer->bias,
                layer->inputs, layer->outputs);
}

/* From a group, through the embedding's second level and the adapter, to the residual stream. */
static void spread_group(const Folded *folded, Group group, float *spread) {
    const float *combine = folded->parameters + folded->backbone->embedding.combine.weights;
    add_product(GROUP_WIDTH, MODEL_WIDTH, EMBEDDING_WIDTH,
                combine + (size_t)group * GROUP_WIDTH * EMBEDDING_WIDTH,
                folded->parameters + folded->backbone->adapter.embedding, spread);
}

static FoldedGroup fold_group(Folded *folded, const Linear *layer, Group group) {
    float spread[GROUP_WIDTH * MODEL_WIDTH] = {0};
    spread_group(folded, group, spread);
    FoldedGroup result = {.group = pack_linear(folded, layer)};
    result.spread = pack(folded, spread, NULL, GROUP_WIDTH, MODEL_WIDTH);
    return result;
}

static void fold_looked_up(Folded *folded, const float design[DESIGN_INPUTS]) {
    static const Group groups[LOOKED_UP] = {GROUP_OPCODE, GROUP_REGISTERS, GROUP_DEPENDENCES};
    const float *parameters = folded->parameters;
    const Adapter *adapter = &folded->backbone->adapter;
    float spread[LOOKED_UP * GROUP_WIDTH * MODEL_WIDTH] = {0}, bias[MODEL_WIDTH];
    for (size_t i = 0; i < LOOKED_UP; i++)
        spread_group(folded, groups[i], spread + i * GROUP_WIDTH * MODEL_WIDTH);
    memcpy(bias, parameters + adapter->design.bias, sizeof bias);
    add_product(1, MODEL_WIDTH, DESIGN_INPUTS, design, parameters + adapter->design.weights, bias);
    add_product(1, MODEL_WIDTH, EMBEDDING_WIDTH,
                parameters + folded->backbone->embedding.combine.bias,
                parameters + adapter->embedding, bias);
    folded->looked_up = dense_pack(PRECISION_FP32, spread, bias, (size_t)LOOKED_UP * GROUP_WIDTH,
                                   MODEL_WIDTH, &folded->room);
    for (int p = 0; p < PRODUCERS; p++)
        for (unsigned distance = 0; distance <= UINT8_MAX; distance++)
            folded->buckets[p][distance] = (uint64_t)(1 + distance_bucket(distance))
                                           << (BUCKET_SHIFT + 8 * p);
}

static void fold_inputs(Folded *folded, const float design[DESIGN_INPUTS]) {
    const float *parameters = folded->parameters;
    const Embedding *embedding = &folded->backbone->embedding;
    const Adapter *adapter = &folded->backbone->adapter;
    fold_looked_up(folded, design);
    folded->branch = fold_group(folded, &embedding->branch, GROUP_BRANCH);
    folded->access = fold_group(folded, &embedding->access, GROUP_ACCESS);
    folded->context =
        pack(folded, parameters + adapter->context, NULL, CONTEXT_INPUTS, MODEL_WIDTH);
}

static uint32_t integer_bias(Precision precision, const float *bias, size_t lag) {
    float score = lag < LAGS ? bias[lag] : 0;
    if (precision != PRECISION_BF16)
        return (uint32_t)lrintf(0x8000 + SCORE_UNIT * CLAMP(score, -LARGEST_BIAS, LARGEST_BIAS));
    return (uint16_t)lrintf(
        CLAMP(INT16_MAX + SCORE_UNIT * (score - SCORE_LIMIT), INT16_MIN, INT16_MAX));
}

/* A 16-bit kernel takes two keys at a time, so each word also holds the next key's lag. */
void fold_lags(Precision precision, const float *bias, uint32_t table[LAG_TABLE]) {
    for (size_t lag = 0; lag <= LAGS; lag++)
        if (precision != PRECISION_FP32)
            table[MAX_LANES + lag] =
                integer_bias(precision, bias, lag) | integer_bias(precision, bias, lag - 1) << 16;
        else if (lag < LAGS)
            table[MAX_LANES + lag] = bits_of(bias[lag]);
}

static void fold_layer(Folded *folded, int index) {
    const Attention *attention = &folded->backbone->attention[index];
    FoldedLayer *layer = &folded->layers[index];
    layer->up = pack_linear(folded, &folded->backbone->feed_forward[index].up);
    layer->down = pack_linear(folded, &folded->backbone->feed_forward[index].down);
    layer->split = pack_linear(folded, &attention->split);
    layer->merge = pack_linear(folded, &attention->merge);
    for (size_t head = 0; head < attention->heads; head++)
        fold_lags(folded->precision, folded->parameters + attention->bias + head * LAGS,
                  layer->lags[head]);
}

static void reorder_heads(const float *from, float to[FOLDED_HEADS]) {
    static const FoldedHead place[HEAD_OUTPUTS] = {
        [HEAD_SCALE] = FOLDED_SCALE,
        [HEAD_SHIFT] = FOLDED_SHIFT,
        [HEAD_FETCH] = FOLDED_FETCH,
        [HEAD_EXECUTION] = FOLDED_EXECUTION,
        [HEAD_MISPREDICT] = FOLDED_MISPREDICT,
        [HEAD_DATA_L2] = FOLDED_DATA_L2,
        [HEAD_DATA_MEMORY] = FOLDED_DATA_MEMORY,
        [HEAD_CODE_L2] = FOLDED_CODE_L2,
        [HEAD_CODE_MEMORY] = FOLDED_CODE_MEMORY,
        [HEAD_TLB] = FOLDED_TLB,
    };
    for (int head = 0; head < HEAD_OUTPUTS; head++)
        to[place[head]] = from[head];
}

/* Bytes share a unit among a block of outputs, and the heads' weights differ greatly in size. */
static void level_heads(Folded *folded, float *from_stream, float *from_hidden, size_t hidden,
                        float *bias) {
    for (size_t head = 0; head < FOLDED_HEADS; head++) {
        float unit = 1e-15F;
        for (size_t i = 0; i < MODEL_WIDTH; i++)
            unit = fmaxf(unit, fabsf(from_stream[i * FOLDED_HEADS + head]));
        unit = folded->head_units[head] = folded->precision >= PRECISION_INT8 ? unit : 1;
        for (size_t i = 0; i < MODEL_WIDTH; i++)
            from_stream[i * FOLDED_HEADS + head] /= unit;
        for (size_t i = 0; i < hidden; i++)
            from_hidden[i * FOLDED_HEADS + head] /= unit;
        bias[head] /= unit;
    }
}

static void fold_heads(Folded *folded) {
    const float *parameters = folded->parameters;
    const Linear *heads = &folded->backbone->heads;
    const FeedForward *last = &folded->backbone->feed_forward[folded->backbone->shape.layers];
    float from_stream[MODEL_WIDTH * FOLDED_HEADS] = {0};
    float from_hidden[MAX_HIDDEN * FOLDED_HEADS] = {0}, bias[FOLDED_HEADS] = {0};
    for (size_t i = 0; i < MODEL_WIDTH; i++)
        reorder_heads(parameters + heads->weights + i * HEAD_OUTPUTS,
                      from_stream + i * FOLDED_HEADS);
    reorder_heads(parameters + heads->bias, bias);
    add_product(1, FOLDED_HEADS, MODEL_WIDTH, parameters + last->down.bias, from_stream, bias);
    add_product(last->down.inputs, FOLDED_HEADS, MODEL_WIDTH, parameters + last->down.weights,
                from_stream, from_hidden);
    level_heads(folded, from_stream, from_hidden, last->down.inputs, bias);
    folded->last_up = pack_linear(folded, &last->up);
    folded->heads_from_hidden = pack(folded, from_hidden, bias, last->down.inputs, FOLDED_HEADS);
    folded->heads_from_stream = pack(folded, from_stream, NULL, MODEL_WIDTH, FOLDED_HEADS);
}

Folded *folded_create(const Backbone *backbone, const float *parameters, unsigned features,
                      const float design[DESIGN_INPUTS], Precision precision, Error *error) {
    /* The opcodes' table stays where it is, and folding never needs more room than the other
     * parameters had. A rounding to bytes needs at most 3 words for 8 weights. */
    size_t words = backbone->layout.size - (size_t)OPCODE_LIMIT * GROUP_WIDTH;
    Folded *folded =
        allocate(1,
                 sizeof *folded + (precision >= PRECISION_INT8 ? 3 * ROUNDINGS / 8 : 1) * words *
                                      sizeof(uint32_t),
                 error);
    if (!folded)
        return NULL;
    folded->room = folded->words;
    folded->backbone = backbone;
    folded->parameters = parameters;
    folded->features = features;
    folded->precision = precision;
    fold_inputs(folded, design);
    for (int i = 0; i < backbone->shape.layers; i++)
        fold_layer(folded, i);
    fold_heads(folded);
    return folded;
}
