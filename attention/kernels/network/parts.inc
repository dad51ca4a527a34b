/* A linear layer alone and one head alone, for tests and benchmarks. See Kernel. */

TARGET static void multiply_rows(const Dense *dense, size_t rounding, size_t repeats,
                                 const PartRows *inputs, PartRows *outputs) {
    Tile in, out;
    Operands operands;
    operands.rounding = rounding;
    for (size_t row = 0; row < PART_ROWS; row += TILE_ROWS) {
        for (size_t i = 0; i < dense->inputs; i++)
            EACH_HALF in.half[half][i] = load(&inputs->channel[i][row + half * LANES]);
        for (size_t repeat = 0; repeat < repeats; repeat++) {
            pack_tile(&in, dense->inputs, &operands);
            dense_store(dense, &operands, dense->outputs, &out);
        }
        for (size_t i = 0; i < dense->outputs; i++)
            EACH_HALF store(&outputs->channel[i][row + half * LANES], out.half[half][i]);
    }
}

TARGET static void attend_rows(const uint32_t *lags, const PartRows *inputs, History *history,
                               PartRows *outputs) {
    start_history(history, true);
    for (size_t row = 0; row < PART_ROWS; row += LANES) {
        Vector split[3 * HEAD_WIDTH], output[HEAD_WIDTH];
        for (int i = 0; i < 3 * HEAD_WIDTH; i++)
            split[i] = load(&inputs->channel[i][row]);
        remember(history, row, split + HEAD_WIDTH, split + 2 * HEAD_WIDTH);
        attend(history, lags, row, split, output);
        for (int d = 0; d < HEAD_WIDTH; d++)
            store(&outputs->channel[d][row], output[d]);
    }
}
