/* Adds up one matrix in two orders. The instructions are the same, and the cache misses are not.
 *
 *     aarch64-linux-gnu-gcc -O2 -static matrix.c -o matrix
 *     tao simulate -- ./matrix rows
 *     tao simulate -- ./matrix columns
 */
#include <stdio.h>
#include <string.h>

enum { SIDE = 512, PASSES = 4 };

static long cells[SIDE * SIDE];

__attribute__((noinline)) static long add_up(int outer_step, int inner_step) {
    long sum = 0;
    for (int outer = 0; outer < SIDE; outer++)
        for (int inner = 0; inner < SIDE; inner++)
            sum += cells[outer * outer_step + inner * inner_step];
    return sum;
}

int main(int argc, char **argv) {
    int by_columns = argc > 1 && strcmp(argv[1], "columns") == 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        cells[i] = i;
    for (int pass = 0; pass < PASSES; pass++)
        cells[0] = by_columns ? add_up(1, SIDE) : add_up(SIDE, 1);
    printf("sum %ld\n", cells[0]);
    return 0;
}
