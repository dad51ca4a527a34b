/* Linear layers over a tile. The including file supplies the precision of their products:
 *
 *     pack_channels(channels, count, operands)   `count` is a multiple of 8
 *     dense_sums(dense, first, operands, inputs, sums)   OUTPUTS_AT_ONCE outputs, with their biases
 */

typedef enum Ending { STORE, STORE_POSITIVE, ADD } Ending;

INLINE void dense_ending(const Dense *dense, const Operands *operands, size_t inputs,
                         size_t outputs, Ending ending, Tile *restrict channels) {
    for (size_t first = 0; first < outputs; first += OUTPUTS_AT_ONCE) {
        Sums sums;
        dense_sums(dense, first, operands, inputs, sums);
        EACH_SUM {
            Vector *channel = &channels->half[half][first + i], sum = sums[half][i];
            *channel = ending == ADD     ? *channel + sum
                       : ending == STORE ? sum
                                         : (Vector)maximum(sum, splat(0));
        }
    }
}

/* The usual numbers of inputs get loops of known length. */
INLINE void dense_sized(const Dense *dense, const Operands *operands, size_t outputs, Ending ending,
                        Tile *restrict channels) {
    if (SPECIALISED && dense->inputs == MODEL_WIDTH)
        dense_ending(dense, operands, MODEL_WIDTH, outputs, ending, channels);
    else if (SPECIALISED && dense->inputs == GROUP_WIDTH)
        dense_ending(dense, operands, GROUP_WIDTH, outputs, ending, channels);
    else
        dense_ending(dense, operands, dense->inputs, outputs, ending, channels);
}

APART void dense_store(const Dense *dense, const Operands *operands, size_t outputs,
                       Tile *restrict channels) {
    dense_sized(dense, operands, outputs, STORE, channels);
}

APART void dense_add(const Dense *dense, const Operands *operands, size_t outputs,
                     Tile *restrict channels) {
    dense_sized(dense, operands, outputs, ADD, channels);
}

APART void pack_tile(const Tile *channels, size_t count, Operands *restrict operands) {
    if (SPECIALISED && count == MODEL_WIDTH)
        pack_channels(channels, MODEL_WIDTH, operands);
    else if (SPECIALISED && count == GROUP_WIDTH)
        pack_channels(channels, GROUP_WIDTH, operands);
    else
        pack_channels(channels, count, operands);
}

APART void dense_relu(const Dense *dense, const Operands *operands, Operands *restrict packed) {
    Tile channels;
    dense_sized(dense, operands, dense->outputs, STORE_POSITIVE, &channels);
    pack_tile(&channels, dense->outputs, packed);
}

/* The residual stream, in full precision and as the next layer's operands. */
typedef struct Stream {
    Tile channels;
    Operands operands;
} Stream;

INLINE void dense_residual(const Dense *dense, const Operands *operands, Stream *stream) {
    dense_add(dense, operands, MODEL_WIDTH, &stream->channels);
    pack_tile(&stream->channels, MODEL_WIDTH, &stream->operands);
}
