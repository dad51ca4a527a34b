#include "simulate/totals/spool.h"

#include "base/number.h"
#include "base/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { IN_MEMORY = 1024 };

struct Spool {
    uint64_t count;
    FILE *file;
    uint64_t next_read; /* the interval at the file's position, once reading has begun */
    Interval first[IN_MEMORY];
};

Spool *spool_create(Error *error) {
    return allocate(1, sizeof(Spool), error);
}

void spool_free(Spool *spool) {
    if (spool && spool->file)
        fclose(spool->file);
    free(spool);
}

static bool file_failed(Error *error) {
    return FAIL(error, "%s: the temporary file of intervals: %s", path_temporary_folder(),
                strerror(errno));
}

/* Not tmpfile, which ignores $TMPDIR. */
static bool open_file(Spool *spool, Error *error) {
    Path path;
    if (!path_format(&path, error, "%s/tao-XXXXXX", path_temporary_folder()))
        return false;
    int descriptor = mkostemp(path.text, O_CLOEXEC);
    if (descriptor < 0)
        return file_failed(error);
    unlink(path.text);
    spool->file = fdopen(descriptor, "w+");
    if (spool->file)
        return true;
    file_failed(error);
    close(descriptor);
    return false;
}

bool spool_add(Spool *spool, const Interval *interval, Error *error) {
    if (spool->count < IN_MEMORY) {
        spool->first[spool->count++] = *interval;
        return true;
    }
    if (spool->count == MAX_INTERVALS)
        return FAIL(error, "more than %s intervals; choose a longer --interval",
                    format_count(MAX_INTERVALS).text);
    if (!spool->file && !open_file(spool, error))
        return false;
    if (fwrite(interval, sizeof *interval, 1, spool->file) != 1)
        return file_failed(error);
    spool->count++;
    return true;
}

bool spool_get(Spool *spool, uint64_t index, Interval *interval, Error *error) {
    if (index < IN_MEMORY) {
        *interval = spool->first[index];
        return true;
    }
    off_t offset = (off_t)((index - IN_MEMORY) * sizeof *interval);
    if (index != spool->next_read && fseeko(spool->file, offset, SEEK_SET) != 0)
        return file_failed(error);
    spool->next_read = index + 1;
    return fread(interval, sizeof *interval, 1, spool->file) == 1 || file_failed(error);
}

uint64_t spool_count(const Spool *spool) {
    return spool->count;
}
