/* The whole network. Each tile of rows passes through every layer before the next starts, so only
 * keys and values outlive it. The including file supplies the vectors (vectors/vector.inc) and the
 * arithmetic (such as arithmetic/fp32.inc). */
#include "attention/kernels/network/dense.inc"

#include "attention/kernels/network/cache.inc"
#include "attention/kernels/network/context.inc"
#include "attention/kernels/network/embed.inc"
#include "attention/kernels/network/heads.inc"

typedef struct Pass {
    Stream stream;
    Operands hidden;
    Tile scratch, split;
    Outcomes outcomes[HALVES];
    const Folded *folded;
    Shape shape;
    Workspace *workspace;
    const Request *request;
    size_t row, in_chunk; /* where the tile starts */
} Pass;

TARGET static void add_context(Pass *pass) {
    const Outcome *rows = pass->request->outcomes + pass->row;
    size_t left = pass->request->lead + pass->request->count - pass->row;
    Outcome padded[TILE_ROWS];
    if (left < TILE_ROWS) {
        memset(padded, 0, sizeof padded);
        rows = memcpy(padded, rows, left * sizeof *rows);
    }
    for (int half = 0; half < HALVES; half++) {
        load_outcomes(rows + half * LANES, &pass->outcomes[half]);
        unfold_outcomes(&pass->outcomes[half], pass->scratch.half[half]);
    }
    pack_tile(&pass->scratch, CONTEXT_INPUTS, &pass->hidden);
    dense_residual(&pass->folded->context, &pass->hidden, &pass->stream);
}

APART void start_stream(Pass *pass) {
    Stream *stream = &pass->stream;
    for (int half = 0; half < HALVES; half++)
        for (int column = 0; column < MODEL_WIDTH; column += LANES)
            transpose_rows(&pass->workspace->embedded[pass->in_chunk + half * LANES], column,
                           &stream->channels.half[half][column]);
    if (pass->request->outcomes)
        add_context(pass);
    else
        pack_tile(&stream->channels, MODEL_WIDTH, &stream->operands);
}

/* A feed-forward layer, then the queries, keys and values of the attention after it. */
APART void start_layer(Pass *pass, int index) {
    const FoldedLayer *layer = &pass->folded->layers[index];
    dense_relu(&layer->up, &pass->stream.operands, &pass->hidden);
    dense_residual(&layer->down, &pass->hidden, &pass->stream);
    dense_store(&layer->split, &pass->stream.operands, layer->split.outputs, &pass->split);
    for (int head = 0; head < pass->shape.heads; head++)
        for (int half = 0; half < HALVES; half++) {
            const Vector *keys = &pass->split.half[half][(3 * head + 1) * HEAD_WIDTH];
            remember(&pass->workspace->history[index * pass->shape.heads + head],
                     pass->in_chunk + half * LANES, keys, keys + HEAD_WIDTH);
        }
}

TARGET static void finish_layer(Pass *pass, int index) {
    const FoldedLayer *layer = &pass->folded->layers[index];
    size_t head_count = (size_t)pass->shape.heads;
    for (size_t head = 0; head < head_count; head++)
        for (int half = 0; half < HALVES; half++)
            attend(&pass->workspace->history[index * pass->shape.heads + head], layer->lags[head],
                   pass->in_chunk + half * LANES, &pass->split.half[half][3 * head * HEAD_WIDTH],
                   &pass->scratch.half[half][head * HEAD_WIDTH]);
    pack_tile(&pass->scratch, layer->merge.inputs, &pass->hidden);
    dense_residual(&layer->merge, &pass->hidden, &pass->stream);
}

APART void finish_tile(Pass *pass) {
    const Folded *folded = pass->folded;
    size_t wanted = wants_latencies(pass->request) ? FOLDED_EXECUTION + 1 : FOLDED_FETCH;
    dense_relu(&folded->last_up, &pass->stream.operands, &pass->hidden);
    dense_store(&folded->heads_from_hidden, &pass->hidden, wanted, &pass->scratch);
    dense_add(&folded->heads_from_stream, &pass->stream.operands, wanted, &pass->scratch);
    for (int half = 0; half < HALVES; half++) {
        Vector predicted[PREDICTED_COUNT];
        for (size_t head = 0; head < wanted; head++)
            pass->scratch.half[half][head] *= folded->head_units[head];
        Words kinds = (Words)load(&pass->workspace->kinds[pass->in_chunk + half * LANES]);
        heads(pass->request, pass->scratch.half[half], &pass->outcomes[half], kinds, predicted);
        publish(pass->request, pass->row + half * LANES, predicted);
    }
}

/* A tile of the lead goes only as far as the keys and values that later rows need of it. */
TARGET static void run_tile(Pass *pass) {
    int layers = pass->shape.layers;
    start_stream(pass);
    for (int index = 0; index < layers; index++) {
        start_layer(pass, index);
        size_t reach = (size_t)(layers - 1 - index) * CONTEXT;
        if (pass->row + TILE_ROWS + reach <= pass->request->lead)
            return;
        finish_layer(pass, index);
    }
    finish_tile(pass);
}

/* The inputs are read in bursts, too far apart for the hardware to see them coming. */
INLINE void prefetch_inputs(const Request *request, size_t row) {
    size_t end = request->lead + request->count;
    if (row + CHUNK_ROWS + TILE_ROWS <= end)
        prefetch(request->features + row + CHUNK_ROWS, sizeof(Features[TILE_ROWS]));
    if (request->outcomes && row + 4 * TILE_ROWS <= end)
        prefetch(request->outcomes + row + 3 * TILE_ROWS, sizeof(Outcome[TILE_ROWS]));
}

/* Another thread may have had them last. */
INLINE void prefetch_outputs(const Request *request, size_t row) {
    if (row < request->lead || row + TILE_ROWS > request->lead + request->count)
        return;
    for (int i = 0; i < PREDICTED_COUNT; i++) {
        const float *column = request->predictions.column[i];
        for (size_t at = 0; column && at < TILE_ROWS; at += 64 / sizeof *column)
            prefetch_to_write(column + row - request->lead + at);
    }
}

/* A call starts with zeros before it, and each later chunk with the end of the one before. */
TARGET static void start_history(History *history, bool fresh) {
    if (fresh)
        history->key_range = history->value_range = 0x1p-8F;
    for (int d = 0; d < HISTORY_CHANNELS; d++)
        for (int t = 0; t < CONTEXT; t += LANES) {
            store(&history->keys[d][t], fresh ? NO_KEYS : load(&history->keys[d][CHUNK_ROWS + t]));
            store(&history->values[d][t],
                  fresh ? splat(0) : load(&history->values[d][CHUNK_ROWS + t]));
        }
}

/* Short calls would otherwise all meet the same roundings. It depends on the call alone. */
static size_t first_turn(const Request *request) {
    uint64_t sum = 0;
    for (size_t row = request->lead; row < request->lead + MIN(request->count, 64); row++)
        sum = 3 * sum + request->features[row].address + request->features[row].branch_history;
    return hash_mix(sum) % ROUNDINGS;
}

TARGET static void predict(const Folded *folded, Workspace *workspace, const Request *request) {
    Shape shape = folded->backbone->shape;
    size_t first = request->lead - MIN(request->lead, (size_t)shape.layers * CONTEXT);
    size_t end = request->lead + request->count;
    Embedder embedder;
    embedder_start(&embedder, request->features, first);
    Pass pass;
    pass.folded = folded;
    pass.shape = shape;
    pass.workspace = workspace;
    pass.request = request;
    memset(pass.outcomes, 0, sizeof pass.outcomes);
    size_t turn = first_turn(request);
    for (size_t chunk = first; chunk < end; chunk += CHUNK_ROWS) {
        size_t count = MIN(end - chunk, CHUNK_ROWS);
        workspace->rounding = pass.hidden.rounding = pass.stream.operands.rounding =
            turn++ % ROUNDINGS;
        for (int head = 0; head < shape.layers * shape.heads; head++)
            start_history(&workspace->history[head], chunk == first);
        embed(folded, workspace, &embedder, request->features + chunk, count);
        for (pass.in_chunk = 0; pass.in_chunk < count; pass.in_chunk += TILE_ROWS) {
            pass.row = chunk + pass.in_chunk;
            prefetch_inputs(request, pass.row);
            prefetch_outputs(request, pass.row);
            run_tile(&pass);
        }
    }
}

#include "attention/kernels/network/parts.inc"
