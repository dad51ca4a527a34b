/* Stands in for libFuzzer's main: gives the target every file under the arguments, and its half. */
#include "tests/fuzz/fuzz.h"
#include "tests/support/support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int inputs;

/* A copy of the exact size lets AddressSanitizer see a read past the end. */
static void run(const char *bytes, size_t size) {
    uint8_t *copy = malloc(size ? size : 1);
    assert_non_null(copy);
    LLVMFuzzerTestOneInput(memcpy(copy, bytes, size), size);
    free(copy);
}

static int replay(const char *path, const struct stat *status, int kind) {
    (void)status;
    if (kind != FTW_F)
        return 0;
    puts(path);
    fflush(stdout);
    size_t size;
    char *bytes = read_whole_file(path, &size);
    run(bytes, size);
    run(bytes, size / 2);
    free(bytes);
    inputs++;
    return 0;
}

int main(int argc, char **argv) {
    run("", 0);
    for (int i = 1; i < argc; i++)
        ftw(argv[i], replay, 8);
    printf("%d inputs\n", inputs);
    return inputs ? EXIT_SUCCESS : EXIT_FAILURE;
}
