#include "embed/layout.h"

#include "base/util.h"

#include <assert.h>
#include <stdio.h>

size_t layout_add(Layout *layout, const char *group, const char *name, size_t rows, size_t columns,
                  float spread) {
    assert(layout->count < MAX_TENSORS);
    Tensor *tensor = &layout->tensors[layout->count++];
    *tensor = (Tensor){.offset = layout->size, .rows = rows, .columns = columns, .spread = spread};
    snprintf(tensor->name, sizeof tensor->name, "%s/%s", group, name);
    layout->size += ROUND_UP(rows * columns, 16);
    return tensor->offset;
}

void layout_randomise(const Layout *layout, Random *random, float *parameters) {
    for (const Tensor *tensor = layout->tensors; tensor < layout->tensors + layout->count; tensor++)
        for (size_t i = 0; i < tensor->rows * tensor->columns; i++)
            parameters[tensor->offset + i] = tensor->spread * (float)random_normal(random);
}
