/* The whole network. Each tile of rows passes through every layer before the next starts, so only
 * keys and values outlive it. The including file supplies the vectors (kernel_vector.inc) and the
 * precision (kernel_fp32.inc). */
#include "attention/kernels/kernel_dense.inc"

#include "attention/kernels/kernel_cache.inc"
#include "attention/kernels/kernel_context.inc"
#include "attention/kernels/kernel_embed.inc"
#include "attention/kernels/kernel_heads.inc"

typedef struct Pass {
    Stream stream;
    Tile hidden, split;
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
        context_operands(&pass->outcomes[half], pass->hidden.half[half]);
    }
    dense_residual(&pass->folded->context, &pass->hidden, CONTEXT_INPUTS, &pass->stream);
}

TARGET static void start_stream(Pass *pass) {
    Stream *stream = &pass->stream;
    for (int half = 0; half < HALVES; half++)
        for (int column = 0; column < MODEL_WIDTH; column += LANES)
            transpose(&pass->workspace->embedded[pass->in_chunk + half * LANES][column],
                      MODEL_WIDTH, &stream->channels.half[half][column]);
    if (pass->request->outcomes)
        add_context(pass);
    else
        EACH_HALF pack_all(stream->channels.half[half], MODEL_WIDTH, stream->operands.half[half]);
}

/* A feed-forward layer, then the queries, keys and values of the attention after it. */
TARGET static void start_layer(Pass *pass, int index) {
    const FoldedLayer *layer = &pass->folded->layers[index];
    dense_relu(&layer->up, &pass->stream.operands, MODEL_WIDTH, &pass->hidden);
    dense_residual(&layer->down, &pass->hidden, layer->up.outputs, &pass->stream);
    dense_plain(&layer->split, &pass->stream.operands, MODEL_WIDTH, &pass->split);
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
        for (int half = 0; half < HALVES; half++) {
            Vector output[HEAD_WIDTH];
            attend(&pass->workspace->history[index * pass->shape.heads + head], layer->lags[head],
                   pass->in_chunk + half * LANES, &pass->split.half[half][3 * head * HEAD_WIDTH],
                   output);
            pack_all(output, HEAD_WIDTH, &pass->hidden.half[half][head * HEAD_WIDTH / PACK]);
        }
    dense_residual(&layer->merge, &pass->hidden, head_count * HEAD_WIDTH, &pass->stream);
}

TARGET static void finish_tile(Pass *pass) {
    const Folded *folded = pass->folded;
    Vector outputs[HALVES][FOLDED_HEADS];
    size_t wanted = wants_latencies(pass->request) ? FOLDED_EXECUTION + 1 : FOLDED_FETCH;
    dense_relu(&folded->last_up, &pass->stream.operands, MODEL_WIDTH, &pass->hidden);
    for (size_t first = 0; first < wanted; first += OUTPUTS_AT_ONCE) {
        Sums sums;
        dense_sums(&folded->heads_from_hidden, first, &pass->hidden, folded->last_up.outputs, sums);
        add_products(&folded->heads_from_stream, first, &pass->stream.operands, MODEL_WIDTH / PACK,
                     true, sums);
        EACH_SUM outputs[half][first + i] = sums[half][i];
    }
    for (int half = 0; half < HALVES; half++) {
        Vector predicted[PREDICTED_COUNT];
        Words kinds = (Words)load(&pass->workspace->kinds[pass->in_chunk + half * LANES]);
        heads(pass->request, outputs[half], &pass->outcomes[half], kinds, predicted);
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

INLINE void prefetch(const void *start, size_t size) {
    UNROLLED for (size_t at = 0; at < size; at += 64) {
        __builtin_prefetch((const char *)start + at, 0, 2);
    }
}

/* The inputs are read in bursts, too far apart for the hardware to see them coming. */
INLINE void prefetch_inputs(const Request *request, size_t row) {
    size_t end = request->lead + request->count;
    if (row + CHUNK_ROWS + TILE_ROWS <= end)
        prefetch(request->features + row + CHUNK_ROWS, sizeof(Features[TILE_ROWS]));
    if (request->outcomes && row + TILE_ROWS + TILE_ROWS <= end)
        prefetch(request->outcomes + row + TILE_ROWS, sizeof(Outcome[TILE_ROWS]));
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
TARGET static void start_history(Workspace *workspace, Shape shape, bool fresh) {
    for (int head = 0; head < shape.layers * shape.heads; head++)
        for (int d = 0; d < HEAD_WIDTH / PACK; d++) {
            uint32_t *keys = workspace->history[head].keys[d];
            uint32_t *values = workspace->history[head].values[d];
            for (int t = 0; t < CONTEXT; t += LANES) {
                store(keys + t, fresh ? splat(0) : load(keys + CHUNK_ROWS + t));
                store(values + t, fresh ? splat(0) : load(values + CHUNK_ROWS + t));
            }
        }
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
    for (size_t chunk = first; chunk < end; chunk += CHUNK_ROWS) {
        size_t count = MIN(end - chunk, CHUNK_ROWS);
        start_history(workspace, shape, chunk == first);
        embed(folded, workspace, &embedder, request->features + chunk, count);
        for (pass.in_chunk = 0; pass.in_chunk < count; pass.in_chunk += TILE_ROWS) {
            pass.row = chunk + pass.in_chunk;
            prefetch_inputs(request, pass.row);
            prefetch_outputs(request, pass.row);
            run_tile(&pass);
        }
    }
}
