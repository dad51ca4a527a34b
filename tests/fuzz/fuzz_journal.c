#include "dse/study/journal.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

/* Whatever a journal holds, a result added to it is there afterwards. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *path = fuzz_file(data, size);
    Error error;
    Metrics metrics = {{1, 2, 3, 4, 5}};
    Journal *journal = journal_open(path, 0xab, &error);
    bool added = journal && journal_add(journal, (Point){1, 1}, &metrics, &error);
    journal_close(journal, false);
    if (!added)
        return 0;
    journal = journal_open(path, 0xab, &error);
    if (!journal || !journal_find(journal, (Point){1, 1}, &metrics))
        abort();
    journal_close(journal, false);
    return 0;
}
