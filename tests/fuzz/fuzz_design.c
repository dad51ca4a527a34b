#include "tests/fuzz/fuzz.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>
#include <string.h>

/* Whatever is read can be built, and reads back from what is written. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Design design;
    Design again;
    Error error;
    if (!design_load(fuzz_file(data, size), &design, NULL, &error))
        return 0;
    char *yaml = design_format(&design, size % 2, &error);
    if (!yaml || !design_check(&design, &error) || !design_parse(yaml, "again", &again, &error) ||
        !design_equal(&design, &again) || strcmp(design.name, again.name) != 0)
        abort();
    free(yaml);
    return 0;
}
