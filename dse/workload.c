#include "dse/workload.h"

#include "base/number.h"
#include "base/util.h"
#include "functrace/format/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bool file_identity(const char *path, uint64_t *identity, Error *error) {
    enum { END_BYTES = 1 << 16 };
    struct stat status;
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool ok = file >= 0 && fstat(file, &status) == 0;
    uLong sum = 0;
    for (int end = 0; ok && end < 2; end++) {
        Bytef bytes[END_BYTES];
        ssize_t got = pread(file, bytes, END_BYTES, end ? MAX(0, status.st_size - END_BYTES) : 0);
        ok = got >= 0;
        sum = crc32_z(sum, bytes, ok ? (size_t)got : 0);
    }
    if (ok)
        *identity = (uint64_t)status.st_size << 32 ^ sum;
    else
        error_set(error, "%s: cannot read: %s", path, strerror(errno));
    if (file >= 0)
        close(file);
    return ok;
}

static bool count_rows(const char *path, uint64_t *rows, Error *error) {
    struct stat status;
    bool piped = strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
    *rows = UINT64_MAX;
    if (!piped) {
        TraceReader *reader = trace_open(path, false, error);
        if (!reader)
            return false;
        *rows = trace_info(reader)->rows;
        trace_close(reader);
    }
    return *rows != UINT64_MAX ||
           FAIL(error,
                "%s: is read many times, so it must be a .trace file, not a pipe or an archive",
                path);
}

bool workload_check(Workload *workload, Error *error) {
    uint64_t rows = 0;
    if (!count_rows(workload->path, &rows, error))
        return false;
    if (workload->skip >= rows || workload->warmup >= rows - workload->skip)
        return FAIL(error, "%s: has %s instructions, which leaves none to simulate%s",
                    workload->path, format_count(rows).text,
                    workload->simpoint >= 0 ? " at one of its SimPoints" : "");
    uint64_t left = rows - workload->skip - workload->warmup;
    workload->count = workload->count ? MIN(workload->count, left) : left;
    return file_identity(workload->path, &workload->identity, error);
}
