/* Where each tensor lies in a model's one array of parameters. Gradients use the same places. */
#pragma once
#include "base/random.h"

#include <stdbool.h>
#include <stddef.h>

enum { MAX_TENSORS = 64, MAX_WIDTH = 128 };

typedef struct Tensor {
    char name[48];
    size_t offset, rows, columns;
    float spread; /* of its random starting values; a bias has none, and does not decay */
} Tensor;

typedef struct Layout {
    Tensor tensors[MAX_TENSORS];
    size_t count, size;
} Layout;

/* Adds the tensor GROUP/NAME, on a 64-byte boundary, and returns its offset. */
size_t layout_add(Layout *layout, const char *group, const char *name, size_t rows, size_t columns,
                  float spread);

void layout_randomise(const Layout *layout, Random *random, float *parameters);
