#include "base/number.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size);
    Error error;
    uint64_t count, bytes, again;
    double real;
    if (!text)
        return 0;
    if (parse_size(text, &bytes, &error) &&
        !(parse_size(format_size(bytes).text, &again, &error) && again == bytes))
        abort();
    /* Where both can read a text, the exact parser agrees with the C library's. */
    if (parse_real(text, &real, &error) && parse_count(text, &count, &error) &&
        fabs(real - (double)count) > 1e-15 * real)
        abort();
    free(text);
    return 0;
}
