#include "tests/fuzz/fuzz.h"
#include "uarch/design/space.h"

#include <stdlib.h>
#include <string.h>

/* The text is tried as a space file and as an option of --vary. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    Space space = {.base = design_default()};
    Error error;
    if (text && (space_parse(text, "space", &space, &error) || space_vary(&space, text, &error))) {
        uint64_t last = space_size(&space) - 1;
        size_t positions[SPACE_MAX_AXES];
        space_positions(&space, last, positions);
        if (last >> 53 || space_index(&space, positions) != last)
            abort();
        Design design = space_design(&space, last);
        design_check(&design, &error);
    }
    free(text);
    return 0;
}
