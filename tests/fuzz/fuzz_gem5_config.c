#include "tests/fuzz/fuzz.h"
#include "uarch/design/design_file.h"
#include "uarch/design/gem5_config.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    Error error;
    Design design;
    Design again;
    if (text && gem5_config_recognise(text) &&
        gem5_config_read(text, "config.ini", &design, NULL, &error)) {
        /* What is recorded with a trace's labels must read back as the same design. */
        char *yaml = design_format(&design, false, &error);
        if (yaml && !(design_parse(yaml, "yaml", &again, &error) && design_equal(&design, &again)))
            abort();
        free(yaml);
    }
    free(text);
    return 0;
}
